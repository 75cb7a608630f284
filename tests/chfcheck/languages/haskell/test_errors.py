"""What is refused, where, and in which words."""

import pytest

from tests.chfcheck.languages.haskell import ghc
from tests.chfcheck.languages.haskell.helpers import load, output, refusal, saved
from tests.commands import chfcheck

MAIN = "\nmain = return ()\n"

# In each, ¡ marks the place of the error.
WRONG = {
    "f = not ¡'a'": "this character has type `Char`, but `Bool` is expected",
    "f = if ¡'a' then 1 else 2": "has type `Char`, but `Bool` is expected",
    "f :: Int\nf = ¡'a' 1": "is applied to 1 argument(s)",
    "f :: a -> a\nf _ = ¡True": "by its signature, `a` may be any type",
    "f x = x ¡x": "the type would have to be infinite",
    "f :: a -> String\nf x = ¡show x": "no instance `Show a`, which `show` needs; add it to the",
    "f = ¡print not": "no instance `Show (Bool -> Bool)`, which `print` needs; is an argument",
    "f = True && ¡1": "no instance `Num Bool`",
    "f :: Int\nf = ¡1.5": "no instance `Fractional Int`",
    "f :: String\nf = ¡show []": "nothing decides the type",
    'f = do\n  putStrLn "a"\n  ¡Just 1': "`Maybe t0`, but `IO t1` is expected",
    "f g = (g 'a', g ¡True)": "`True` has type `Bool`, but `Char` is expected",
    "n = 1\nf = (n :: Int, ¡n :: Double)": "`n` has type `Int`, but `Double` is expected",
    "f x = let g :: a\n          g = ¡x in g": "may be any type",
    'import Data.IORef\nf = do\n  r <- newIORef []\n  writeIORef r "a"\n  writeIORef r [¡()]': (
        "`()` has type `()`, but `Char` is expected"
    ),
    "f :: Bool -> Int\nf ¡Nothing = 1": "this pattern has type `Maybe t0`",
    "f (¡Just a b) = a": "`Just` has 1 field(s), but this pattern gives it 2",
    "f (x, ¡x) = x": "`x` is bound twice",
    "f :: Maybe; ¡f = f": "`Maybe` has kind `* -> *`, but `*` is expected",
    "¡type T = Int Bool": "`Int` has kind `*`",
    "data T = T ¡a": "the type variable `a` is not in scope",
    "¡type T = [T]": "`T` is defined in terms of itself",
    "data T = T (Int -> Int) deriving ¡Eq": "no instance `Eq (Int -> Int)`",
    "data T = T deriving ¡Ord": "no instance `Eq T`",
    "data T = T Int deriving ¡Foldable": "which has no parameter",
    "data Sum = Sum\nf :: Sum\nf = ¡read []": "type error: there is no instance `Read Sum`",
    "f = \\λi -> λi && ¡'a'": "this character has type `Char`",
    "data T = T Int deriving ¡Enum": "not an enumeration",
    "data T = T\ninstance Eq T; ¡instance Eq T": "there already is an instance `Eq T`",
    "class C a\ninstance C Int where ¡m = 1": "`m` is not a method of `C`",
    "data T = T\ninstance Eq T where ¡m = 1": "`m`",
    "data T = T {a :: Int}\nf = T {¡b = 1}": "has no field `b`",
    "data T = T {a :: !Int}\nf = ¡T {}": "the strict field `a` of `T` is missing",
    "f = ¡forkIO": "`forkIO` is not in scope; Control.Concurrent exports it",
    'import Data.List (nub)\nf = ¡sort "a"': "`sort` is not in scope",
    'import qualified Data.List\nf = ¡sort "a"': "`sort` is not in scope",
    "f :: ¡Strng\nf = f": "`Strng` is not in scope",
    "id = 1\nf = ¡id": "`id` is ambiguous: this file and Prelude each define it",
    "import Data.Map\nf = ¡filter": "`filter` is ambiguous: Prelude and Data.Map each define it",
    "f = 1\ng = 2\n¡f = 3": "`f` is defined more than once",
    "f 1 = 1; ¡f = 2": "different numbers of arguments",
    "¡f :: Int": "has a signature, but no definition",
    "f = 1 == 2 ¡== 3": "cannot mix `==` and `==` without parentheses",
    "f = 1 + ¡-2": "a negation after `+` needs parentheses",
    "f = ¡(* 1 + 2)": "the operand of this section needs parentheses",
    "f = do\n  ¡x <- f": "the last statement of a `do` block must be an expression",
    "f = do\n  x ¡= 1\n  f": "syntax error: unexpected `=`",
    "f = do\n    ¡f\n      x <- f\n    f": "this is no pattern",
    "f = if True then 1\n¡g = 2": "unexpected `g`; is the line before it unfinished",
    "f = (1, [2¡)]": "unexpected `)`; the `[` on line 1 is still open",
    "f = [x|x<-¡,]": "syntax error: unexpected `,`",
    'f = ¡"open': "this string is never closed",
    'f = ¡"\\q"': "is not an escape",
    "¡{- open": "this comment is never closed",
    "{-# LANGUAGE CPP #-}\n¡#if 1": "this `#if` is never closed",
    "{-# LANGUAGE CPP #-}\n¡#else": "this `#else` has no `#if`",
    "import Control.Exception\nf :: IO ()\nf = f ¡`catch` \\_ -> f": "nothing decides the type",
    "import Control.Exception\nf = ¡throwIO 'a'": "no instance `Exception Char`",
    "import Control.Concurrent.STM\nf = atomically (¡print 1)": "`STM t0` is expected",
    "{-# LANGUAGE RecursiveDo #-}\nf = mdo { x <- f; ¡x <- f; f }": "`x` is bound twice",
    "¡print 1": "an expression cannot stand at the top level",
}


def unmarked(text):
    before = text[: text.index("¡")].split("\n")
    return text.replace("¡", ""), (len(before), len(before[-1]) + 1)


@pytest.mark.parametrize("marked", WRONG)
def test_an_error_has_its_place_and_haskells_terms(marked):
    text, place = unmarked(marked)
    error = refusal(text + MAIN)
    assert WRONG[marked] in error.message
    assert error.place[:2] == place


def test_ghc_refuses_the_same_programs_on_the_same_lines(tmp_path):
    texts, places = zip(*[unmarked(marked) for marked in WRONG], strict=True)
    found = ghc.lines_at_fault(saved(tmp_path, [text + MAIN for text in texts]))
    cases = zip(texts, places, found, strict=True)
    assert [text for text, (line, _), lines in cases if line not in lines] == []


def pragma(name):
    return f"{{-# LANGUAGE {name} #-}}\n"


UNSUPPORTED = {
    "import System.IO\nmain = ¡print utf8": "the instance `Show TextEncoding`",
    "main = print (¡mconcat [] :: ((), (), (), (), ()))": "the instance `Monoid ((), (), ()",
    "import Data.Int\nclass C a\ninstance C Int\n¡instance C Int64\nmain = print 1": "`Int64`",
    'main = ¡readFile "a"': "`readFile`, from Prelude",
    "import GHC.Conc\nmain = myThreadId >>= ¡threadStatus": "`threadStatus`",
    "import System.IO.Unsafe\nmain = print (¡unsafePerformIO (return 1))": "a top-level `x",
    "import System.IO.Unsafe\nx = ¡unsafePerformIO (print 1)\nmain = print x": "`unsafePerformIO`",
    "import Data.IORef; import System.IO.Unsafe\nnewtype R = R (IORef R)\n"
    "¡x = unsafePerformIO (newIORef (R x))\nmain = readIORef x": "a top-level variable that holds",
    "import Data.IORef; import System.IO.Unsafe\n¡x = unsafePerformIO (newIORef [])\n"
    "main = writeIORef x [1] >> readIORef x >>= print . length": "at two types",
    "import Control.Concurrent.STM; import System.IO.Unsafe\n"
    "x = ¡unsafePerformIO (atomically (newTVar 1))\nmain = readTVarIO x": "`unsafePerformIO`",
    "import Control.Exception\nf (¡Handler _) = 1\nmain = print (f undefined)": "`Handler` in a",
    pragma("ExistentialQuantification")
    + "data T = ¡forall a. Show a => T a\nmain = T 1 `seq` return ()": "an existential type",
    pragma("RankNTypes")
    + "f :: (forall a. IO a -> IO a) -> IO ()\nf g = g (print 1)\nmain = f ¡id": "from a mask",
    "import Data.Array\nmain = print (¡listArray (1, 1) [1])": "`listArray`, which may be from",
    'import Text.Printf\nmain = ¡printf (reverse "a") :: IO ()': "`printf` without a literal",
    "import Data.Complex\nf :: ¡Complex Float\nf = 1\nmain = print f": "`Complex`",
    pragma("GADTs") + "data T where ¡T :: T\nmain = T `seq` return ()": "GADT syntax",
    pragma("RankNTypes") + "f :: (¡forall a. a -> a) -> ()\nf g = g ()\nmain = print (f id)": (
        "a type of higher rank"
    ),
    pragma("QualifiedDo") + "main = ¡Prelude.do { return () }": "a qualified `do`",
    "¡" + pragma("Strict") + "main = return ()": "the language extension Strict",
    pragma("ExtendedDefaultRules") + "main = ¡print []": "extension ExtendedDefaultRules",
    pragma("HexFloatLiterals") + "main = print ¡0x1.8p1": "extension HexFloatLiterals",
    pragma("ConstraintKinds") + "type C a = (¡Show a, Eq a)\nmain = print 1": "ConstraintKinds",
    pragma("DuplicateRecordFields")
    + "data A = A {x :: ()}\ndata B = B {x :: ¡()}\nmain = print 1": "`x` is defined more",
    pragma("CPP") + "¡#define A 1\nmain = return ()": "`#define`, of the C preprocessor",
    pragma("CPP") + "¡#if 1 + 1\nmain = return ()\n#endif": "this condition",
}


@pytest.mark.parametrize("marked", UNSUPPORTED)
def test_what_is_outside_the_subset_is_named(marked):
    text, place = unmarked(marked)
    error = refusal(text)
    assert error.message.startswith("unsupported: ")
    assert UNSUPPORTED[marked] in error.message
    assert error.place[:2] == place


def test_ghc_accepts_what_is_called_unsupported(tmp_path):
    paths = saved(tmp_path, [unmarked(marked)[0] + "\n" for marked in UNSUPPORTED])
    assert ghc.lines_at_fault(paths) == [set()] * len(paths)


def test_what_main_does_not_reach_does_no_harm():
    text = """import No.Such.Module
import Control.Concurrent.STM
data Shared = Shared (TArray Int Int)
foreign import ccall "sin" sine :: Double -> Double
ask = readFile "a"
main = print 1
"""
    assert output(text) == "1\n"
    assert [warning.place.line for warning in load(text).warnings] == [3, 4, 5]


def test_something_unsupported_does_not_hide_a_type_error():
    assert refusal("ask = readFile []\nmain = putStrLn 'a'").place.line == 2
    assert refusal("ask = readFile []\nmain = print not").place.line == 2


@pytest.mark.parametrize(
    ("text", "words"), [("f = 1", "does not define `main`"), ("main = 'a'", "`IO t0` is expected")]
)
def test_a_program_needs_a_main_action(text, words):
    assert words in refusal(text).message


def test_a_pasted_file_gets_the_error_that_it_would_have_in_ascii():
    assert refusal("main = (λx → print (1 − x)) 1 --→ 0\nf = not 'a'").place[:2] == (2, 9)


def test_the_command_line_shows_the_line_and_exits_with_2(tmp_path):
    [path] = saved(tmp_path, ["main = do\n\tputStrLn 1.5e0 'a'\n"])
    result = chfcheck("run", path)
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith(f"{path}:2:2: type error: `putStrLn` has type `String -> IO ()`")
    assert "putStrLn 1.5e0 'a'" in result.err
