-- Throwing and catching, and the exceptions that GHC's own libraries throw.

-- A value of any exception type: CHF's `Exception`, with a constructor for each type that is used.
data Packet

foreign import prim "packet" packet :: e -> Packet
foreign import prim "throw" raise :: SomeException -> a
foreign import prim "catch" catchAll :: IO a -> (SomeException -> IO a) -> IO a

-- For what is only passed on, and so gives no cause to guard against exceptions.
foreign import prim "throw" rethrow :: SomeException -> a

-- "each f" applies f to the content of its last operand, at the type that this has.
foreign import prim "each shownBefore" showsPacket :: Int -> String -> Packet -> String
foreign import prim "each displayException" displayPacket :: Packet -> String
foreign import prim "each toException" packetToException :: Packet -> SomeException

shownBefore :: Show e => Int -> String -> e -> String
shownBefore d rest e = showsPrec d e rest

instance Show Packet where
  showsPrec d e rest = showsPacket d rest e

instance Exception Packet where
  toException e = packetToException e
  displayException e = displayPacket e

-- Every type is known once the program is specialised.
class Typeable a
instance Typeable a

newtype TypeRep = TypeRep String deriving (Eq, Ord)

instance Show TypeRep where
  showsPrec _ (TypeRep name) = showString name

foreign import prim "cast" cast :: (Typeable a, Typeable b) => a -> Maybe b
foreign import prim "typeOf" typeOf :: Typeable a => a -> TypeRep

class (Typeable e, Show e) => Exception e where
  toException :: e -> SomeException
  fromException :: SomeException -> Maybe e
  displayException :: e -> String
  toException e = SomeException e
  fromException (SomeException e) = cast e
  displayException e = show e

data SomeException = forall e. Exception e => SomeException e

instance Show SomeException where
  showsPrec d (SomeException e) = showsPrec d e

instance Exception SomeException where
  toException e = e
  fromException e = Just e
  displayException (SomeException e) = displayException e

throw :: Exception e => e -> a
throw e = raise (toException e)

-- An action is evaluated only when it is run, since CHF has no seq at IO types.
throwIO :: Exception e => e -> IO a
throwIO e = raise (toException e)

assert :: Bool -> a -> a
assert holds x = if holds then x else throw (AssertionFailed "Assertion failed")

-- Handlers

catch :: Exception e => IO a -> (e -> IO a) -> IO a
catch action handler = catchAll action (\e -> maybe (rethrow e) handler (fromException e))

handle :: Exception e => (e -> IO a) -> IO a -> IO a
handle handler action = catch action handler

catchJust :: Exception e => (e -> Maybe b) -> IO a -> (b -> IO a) -> IO a
catchJust select action handler = catchAll action (\e -> maybe (rethrow e) handler (fromException e >>= select))

handleJust :: Exception e => (e -> Maybe b) -> (b -> IO a) -> IO a -> IO a
handleJust select handler action = catchJust select action handler

try :: Exception e => IO a -> IO (Either e a)
try action = catchAll (fmap Right action) (\e -> maybe (rethrow e) (return . Left) (fromException e))

tryJust :: Exception e => (e -> Maybe b) -> IO a -> IO (Either b a)
tryJust select action = catchJust select (fmap Right action) (return . Left)

newtype Handler a = Handler (SomeException -> Maybe (IO a))

-- What the constructor stands for in an expression.
build'Handler :: Exception e => (e -> IO a) -> Handler a
build'Handler handler = same (fmap handler . fromException)

catches :: IO a -> [Handler a] -> IO a
catches action handlers = catchAll action (\e -> foldr (\(Handler h) next -> fromMaybe next (h e)) (rethrow e) handlers)

{-# INLINE onException #-}
onException :: IO a -> IO b -> IO a
onException action cleanup = catchAll action (\e -> cleanup >> rethrow e)

finally :: IO a -> IO b -> IO a
finally action cleanup = mask $ \restore -> do
  result <- restore action `onException` cleanup
  cleanup
  return result

bracket, bracketOnError :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracket acquire release use = mask $ \restore -> do
  resource <- acquire
  result <- restore (use resource) `onException` release resource
  release resource
  return result
bracketOnError acquire release use = mask $ \restore ->
  acquire >>= \resource -> restore (use resource) `onException` release resource

bracket_ :: IO a -> IO b -> IO c -> IO c
bracket_ before after action = bracket before (const after) (const action)

-- What pure code throws. Until a program looks into an exception, any failure is CHF's own.

data ErrorCall = ErrorCall String deriving (Eq, Ord)
data AssertionFailed = AssertionFailed String
data PatternMatchFail = PatternMatchFail String
data RecSelError = RecSelError String
data RecConError = RecConError String
data RecUpdError = RecUpdError String
data NoMethodError = NoMethodError String

instance Show ErrorCall where showsPrec _ (ErrorCall text) = showString text
instance Show AssertionFailed where showsPrec _ (AssertionFailed text) = showString text
instance Show PatternMatchFail where showsPrec _ (PatternMatchFail text) = showString text
instance Show RecSelError where showsPrec _ (RecSelError text) = showString text
instance Show RecConError where showsPrec _ (RecConError text) = showString text
instance Show RecUpdError where showsPrec _ (RecUpdError text) = showString text
instance Show NoMethodError where showsPrec _ (NoMethodError text) = showString text

instance Exception ErrorCall
instance Exception AssertionFailed
instance Exception PatternMatchFail
instance Exception RecSelError
instance Exception RecConError
instance Exception RecUpdError
instance Exception NoMethodError

typed'error :: String -> a
typed'error message = throw (ErrorCall message)

-- Stops with the text, or throws the exception if the program could tell.
failing, typed'failing :: Exception e => String -> e -> a
failing text _ = error text
typed'failing _ e = throw e

worded, typed'worded :: String -> String -> String
worded text _ = text
typed'worded _ message = message

data ArithException = Overflow | Underflow | LossOfPrecision | DivideByZero | Denormal | RatioZeroDenominator
  deriving (Eq, Ord)

instance Show ArithException where
  showsPrec _ e = showString $ case e of
    Overflow -> "arithmetic overflow"
    Underflow -> "arithmetic underflow"
    LossOfPrecision -> "loss of precision"
    DivideByZero -> "divide by zero"
    Denormal -> "denormal"
    RatioZeroDenominator -> "Ratio has zero denominator"

instance Exception ArithException

-- What the text of CHF's `Failure` stands for. Only the operators that divide are left to throw one.
arithmeticFailure :: Packed -> ArithException
arithmeticFailure why = if equal why (pack "divide by zero") then DivideByZero else Overflow

data ArrayException = IndexOutOfBounds String | UndefinedElement String deriving (Eq, Ord)

instance Show ArrayException where
  showsPrec _ (IndexOutOfBounds text) = showString ("array index out of range" ++ detail text)
  showsPrec _ (UndefinedElement text) = showString ("undefined array element" ++ detail text)

instance Exception ArrayException

detail :: String -> String
detail text = if null text then "" else ": " ++ text

-- What GHC's runtime throws at a thread that is stuck. Here only the program itself can.

data BlockedIndefinitelyOnMVar = BlockedIndefinitelyOnMVar
data BlockedIndefinitelyOnSTM = BlockedIndefinitelyOnSTM
data Deadlock = Deadlock
data NonTermination = NonTermination

instance Show BlockedIndefinitelyOnMVar where show _ = "thread blocked indefinitely in an MVar operation"
instance Show BlockedIndefinitelyOnSTM where show _ = "thread blocked indefinitely in an STM transaction"
instance Show Deadlock where show _ = "no threads to run:  infinite loop or deadlock?"
instance Show NonTermination where show _ = "<<loop>>"

instance Exception BlockedIndefinitelyOnMVar
instance Exception BlockedIndefinitelyOnSTM
instance Exception Deadlock
instance Exception NonTermination

-- System.Exit

data ExitCode = ExitSuccess | ExitFailure Int deriving (Eq, Ord, Show, Read)

instance Exception ExitCode

exitWith :: ExitCode -> IO a
exitWith (ExitFailure 0) = ioError (IOError InvalidArgument "exitWith" "ExitFailure 0" Nothing)
exitWith code = throwIO code

exitSuccess, exitFailure :: IO a
exitSuccess = throwIO ExitSuccess
exitFailure = throwIO (ExitFailure 1)

die :: String -> IO a
die message = hPutStrLn stderr message >> exitFailure

-- It stands around the main of a program that may throw ExitSuccess.
{-# INLINE untilExit #-}
untilExit :: IO a -> IO ()
untilExit program = catchAll (program >> return ()) $ \e -> case fromException e of
  Just ExitSuccess -> return ()
  _ -> rethrow e
