"""What the translation keeps, and where the model parts from GHC."""

import pytest

import chfcheck
from calculus.terms import Future, NewMVar, PutStr, TakeMVar
from chfcheck.languages.haskell.checking.constraints import check_instance, implementation
from chfcheck.languages.haskell.checking.modules import checked_body
from chfcheck.languages.haskell.entities import Binding, Method
from chfcheck.languages.haskell.reading.modules import library
from tests.chfcheck.languages.haskell.helpers import IMPORTS, load, output, saved
from tests.commands import check, verdicts
from tests.commands import chfcheck as command


def test_all_of_the_library_is_well_typed():
    top = library()
    values = [top.values.get(name) for name in top.values]
    bindings = [value.default if isinstance(value, Method) else value for value in values]
    for instance in [i for name in top.instance_readers for i in top.own_instances(name)]:
        check_instance(top, instance)
        bindings += [implementation(instance, instance.of.method(m)) for m in instance.readers]
    assert all(checked_body(top, b) for b in bindings if isinstance(b, Binding))
    assert top.refusals == []


def core(text):
    return command("translate", "-", "--language", "hs", "--to", "core", stdin=text).out


def test_only_what_main_reaches_is_translated():
    assert core('unused = reverse "a"\nmain = putStrLn "hi"') == 'putStr "hi\\n"\n'


def test_a_definition_has_a_copy_for_each_type():
    text = "size [] = 0\nsize (_ : xs) = 1 + size xs\nmain = print (size [()] + size [True])"
    assert core(text).count("= \\xs.") == 2


def test_places_and_names_survive():
    text = f"""{IMPORTS}main = do
  lock <- newMVar ()
  worker <- forkIO (takeMVar lock)
  channel <- newChan
  writeChan channel 1
  putStr "last"
"""
    nodes = list(load(text).program.module.process.components["main"].walk())
    places = {type(node): node.place for node in nodes if node.place}
    assert places[NewMVar] == (3, 11, "lock")
    assert places[Future] == (4, 13, "worker")
    assert places[TakeMVar] == (4, 21, "lock")
    assert places[PutStr] == (7, 3, 'putStr "last"')
    assert (6, 3, "writeChan channel") in [node.place for node in nodes]


MAY, SHOULD, NEVER = (True, False), (True, True), (False, False)


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        # readMVar is atomic: a take and a put would let the other thread fill the MVar between.
        ("m <- newMVar 1; forkIO (putMVar m 2); readMVar m", SHOULD),
        ("m <- newMVar 1; forkIO (putMVar m 2); takeMVar m >>= putMVar m", MAY),
        ("m <- newMVar 1; forkIO (void (takeMVar m)); yield; takeMVar m", MAY),
        ("m <- newEmptyMVar; takeMVar m :: IO ()", NEVER),
        ('forkIO (error "in another thread"); return ()', SHOULD),
        ('m <- newMVar (); forkIO (withMVar m (error "put back")); takeMVar m', SHOULD),
        ("x <- future (return 1); print x", SHOULD),
        ("m <- newEmptyMVar; forkOS (putMVar m ()); takeMVar m", SHOULD),
        ("forever (return ())", NEVER),
        ("m <- fixIO (\\m -> newMVar () <* forkIO (takeMVar m)); putMVar m ()", SHOULD),
        ("fixIO (\\n -> print (n + 1) >> return n)", NEVER),
    ],
)
def test_verdicts(body, verdict, tmp_path):
    [report] = check(*saved(tmp_path, [f"{IMPORTS}main = do {{ {body} }}"]))[1]
    assert verdicts(report) == [verdict, verdict]


@pytest.mark.parametrize("sleep", ["threadDelay 1000", "(C.threadDelay $ 10 ^ 6)", "mapM_ nap [1]"])
def test_a_bad_run_that_passes_a_sleep_is_pointed_out(sleep, tmp_path):
    text = f"""import Control.Concurrent as C
nap n = threadDelay n
main = do {{ m <- newMVar (); forkIO ({sleep} >> takeMVar m); takeMVar m }}"""
    assert "relies on sleeping" in str(check(*saved(tmp_path, [text]))[1])


def test_a_bang_at_an_mvar_does_not_force_and_says_so():
    text = f"{IMPORTS}f :: MVar () -> IO ()\nf !m = print 1\nmain = f undefined"
    [warning] = load(text).warnings
    assert (warning.place.line, output(text)) == (3, "1\n")
    assert "CHF has no seq at MVar types" in warning.message


def test_both_semantics_run_a_program_with_thread_numbers():
    text = f"{IMPORTS}main = myThreadId >>= print >> forkIO (return ()) >>= print"
    assert output(text, on="chf") == output(text) == "ThreadId 1\nThreadId 2\n"


PLAIN = "main = do\n        x <- return 1\n        mapM_ (\\y -> print (x - y)) [2]\n"


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("Bom.hs", PLAIN.encode("utf-8-sig")),
        ("Wide.hs", PLAIN.encode("utf-16")),
        ("Latin.hs", f"-- café\n{PLAIN}".encode("latin-1")),
        ("Windows.hs", PLAIN.replace("\n", "\r\n").encode()),
        ("Tabs.hs", PLAIN.replace("        x", "  \tx").encode()),
        ("UPPER.HS", PLAIN.rstrip().encode()),
        ("Spaces.hs", PLAIN.replace(" ", "\xa0").encode()),
        ("Script.hs", f"#!/usr/bin/env runghc\n{PLAIN}".encode()),
        ("Bird.lhs", ('Prose "with {- marks.\n\n> ' + PLAIN.replace("\n", "\n> ")).encode()),
        ("First.lhs", ("> import Data.List\n> " + PLAIN.replace("\n", "\n> ")).encode()),
        ("Latex.lhs", f"> \n% prose\n\\begin{{code}}\n{PLAIN}\\end{{code}}\nmore".encode()),
        (
            "Pasted.hs",
            "main = return 1 ≫= λx → do { y ← return 2; (print ∘ id) (x ‘div‘ 1 − y) }".encode(),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_as_people_save_them(name, data, tmp_path):
    (tmp_path / name).write_bytes(data)
    assert command("run", tmp_path / name)[:2] == (0, "-1\n")


def test_an_error_in_a_literate_file_has_the_line_of_the_file():
    with pytest.raises(chfcheck.InputError) as caught:
        load("Prose.\n\n> main = print missing\n", "Main.lhs")
    assert caught.value.place[:2] == (3, 16)
