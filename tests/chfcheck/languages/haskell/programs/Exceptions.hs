{-# LANGUAGE DeriveAnyClass, DeriveDataTypeable, DerivingStrategies, ExistentialQuantification #-}
{-# LANGUAGE ScopedTypeVariables, TypeApplications #-}
import Control.Applicative
import Control.Exception
import Control.Monad
import Data.Char
import Data.List
import Data.Maybe
import Data.Ratio
import Data.Typeable
import Numeric.Natural
import System.Exit
import System.IO.Error

data Empty = Empty deriving (Show, Typeable)
instance Exception Empty

data Wrong a = Wrong a deriving stock Show deriving anyclass Exception

newtype Failure = Failure String deriving Show
instance Exception Failure where
  displayException (Failure why) = "failed: " ++ why

-- A hierarchy.
data Fault = forall e. Exception e => Fault e
instance Show Fault where show (Fault e) = "fault " ++ show e
instance Exception Fault

data Leak = Leak Int deriving Show
instance Exception Leak where
  toException = toException . Fault
  fromException e = do { Fault inner <- fromException e; cast inner }

data Shape = Dot | Box {side :: Int, depth :: Int}
class Sized a where size :: a -> Int
instance Sized Bool

-- GHC adds a call stack, on further lines.
tell :: IO a -> IO ()
tell action = (action >> putStrLn "fine") `catch` \(SomeException e) ->
  putStrLn (show (typeOf e) ++ ": " ++ takeWhile (/= '\n') (displayException e))

-- Its message starts with a place in the file.
mismatch :: Int -> IO ()
mismatch x = void (evaluate x) `catch` \(SomeException e) ->
  putStr (show (typeOf e) ++ dropWhile (/= ' ') (dropWhile (/= ':') (show e)))

main :: IO ()
main = do
  let none = [] :: [Int]
      one 1 = 1
  mapM_ (tell . evaluate)
    [ head none, none !! 1, maximum none, fromJust Nothing, undefined, error "divide by zero", 1 `div` 0
    , 1 `rem` 0, minBound `div` (-1), 2 ^ (-1), ord (chr (-1)), numerator (1 % 0), side Dot, read "x"
    , fromIntegral (1 - 2 :: Natural), assert False 1, assert True 1, throw Empty, length [throw Empty] ]
  mapM_ mismatch
    [ one 2, (\(Just x) -> x) Nothing, case none of [x] -> x, let [x] = none in x, size True
    , depth (Box {side = 1}), side ((id Dot) {side = 1}) ]
  mapM_ tell
    [ throwIO (Failure "no"), throwIO (Wrong 'x'), throwIO (Leak 1), fail "text", mzero, exitFailure
    , exitSuccess, exitWith (ExitFailure 3), exitWith (ExitFailure 0), die "to standard error"
    , throwIO (IndexOutOfBounds "i"), throwIO ThreadKilled, throwIO (toException Denormal), return () ]
  try (do { Just x <- return (Nothing :: Maybe ()); return x })
    >>= putStrLn . either (take 50 . show @IOException) show

  try @Leak (throwIO (Leak 2)) >>= print @(Either _ ())
  try @Fault (throwIO (Leak 3)) >>= print @(Either _ ())
  tell (try @(Wrong Int) (throwIO (Wrong True)))
  tell (throwIO (Leak 4) `catch` \(Fault e) -> print (typeOf e) >> throwIO e)
  print (cast 'a' :: Maybe Char, cast 'a' :: Maybe Int, typeOf (Just "a", [()]))
  print (asyncExceptionFromException (asyncExceptionToException Empty) :: Maybe Empty)
  print (fromException (toException UserInterrupt) :: Maybe SomeAsyncException)

  handle (\Empty -> putStrLn "outer") $ handle (\(ErrorCall s) -> putStrLn s >> throwIO Empty) (error "inner")
  let overflow e = guard (e == Overflow)
  forM_ [Overflow, Underflow] $ \e -> do
    tell (catchJust overflow (throwIO e) print)
    tell (handleJust overflow print (throwIO e))
    tell (tryJust overflow (throwIO e) >>= print @(Either _ ()))
  forM_ [throwIO Empty, print (1 `mod` 0), ioError (userError "passes")] $ \action ->
    tell $ action `catches` [Handler (\Empty -> putStrLn "empty"), Handler (\(e :: ArithException) -> print e)]
  forM_ [return (), throwIO Empty] $ \action -> do
    tell (action `finally` putStrLn "finally")
    tell (action `onException` putStrLn "onException")
    tell (bracket (return 1) print (\n -> print (n + 1) >> action))
    tell (bracket_ (putStrLn "before") (putStrLn "after") action)
    tell (bracketOnError (return 3) print (const action))
  (fail "first" <|> putStrLn "second") >> optional (fail "none") >>= print @(Maybe ())
  tell (throwIO Empty `mplus` return ())

  let kinds = [ alreadyExistsErrorType, doesNotExistErrorType, alreadyInUseErrorType, fullErrorType, eofErrorType
              , illegalOperationErrorType, permissionErrorType, userErrorType, resourceVanishedErrorType ]
      tests = [ isAlreadyExistsError, isDoesNotExistError, isAlreadyInUseError, isFullError, isEOFError
              , isIllegalOperation, isPermissionError, isUserError, isResourceVanishedError ]
      e = mkIOError eofErrorType "here" Nothing (Just "file")
  forM_ kinds $ \kind -> print (kind, findIndices ($ ioeSetErrorType e kind) tests)
  print (e, ioeGetErrorType e, ioeGetErrorString e, ioeGetLocation e, ioeGetFileName e, e == userError "")
  print (e `ioeSetErrorString` "why" `ioeSetLocation` "there" `ioeSetFileName` "other")
  tryIOError (modifyIOError (\x -> annotateIOError x "at" Nothing (Just "f")) (fail "x")) >>= print @(Either _ ())
  fail "caught" `catchIOError` (putStrLn . ioeGetErrorString)
