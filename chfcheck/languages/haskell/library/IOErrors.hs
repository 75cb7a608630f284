-- System.IO.Error. There are no files, so no error has a handle.

-- Its kind, where it arose, what happened, and the file.
data IOException = IOError IOErrorType String String (Maybe FilePath) deriving Eq

type IOError = IOException

data IOErrorType
  = AlreadyExists | NoSuchThing | ResourceBusy | ResourceExhausted | EndOfFile | IllegalOperation
  | PermissionDenied | UserError | InvalidArgument | ResourceVanished
  deriving Eq

instance Show IOErrorType where
  showsPrec _ kind = showString $ case kind of
    AlreadyExists -> "already exists"
    NoSuchThing -> "does not exist"
    ResourceBusy -> "resource busy"
    ResourceExhausted -> "resource exhausted"
    EndOfFile -> "end of file"
    IllegalOperation -> "illegal operation"
    PermissionDenied -> "permission denied"
    UserError -> "user error"
    InvalidArgument -> "invalid argument"
    ResourceVanished -> "resource vanished"

instance Show IOException where
  showsPrec _ (IOError kind location text file) rest =
    maybe "" (++ ": ") file ++ (if null location then "" else location ++ ": ")
      ++ shows kind (if null text then rest else " (" ++ text ++ ")" ++ rest)

instance Exception IOException

userError :: String -> IOError
userError text = IOError UserError "" text Nothing

mkIOError :: IOErrorType -> String -> Maybe Handle -> Maybe FilePath -> IOError
mkIOError kind location _ file = IOError kind location "" file

annotateIOError :: IOError -> String -> Maybe Handle -> Maybe FilePath -> IOError
annotateIOError (IOError kind _ text old) location _ new = IOError kind location text (new <|> old)

ioError :: IOError -> IO a
ioError e = throwIO e

catchIOError :: IO a -> (IOError -> IO a) -> IO a
catchIOError action handler = catch action handler

tryIOError :: IO a -> IO (Either IOError a)
tryIOError action = try action

modifyIOError :: (IOError -> IOError) -> IO a -> IO a
modifyIOError change action = catch action (ioError . change)

ioeGetErrorType :: IOError -> IOErrorType
ioeGetErrorType (IOError kind _ _ _) = kind

ioeGetErrorString, ioeGetLocation :: IOError -> String
ioeGetErrorString (IOError kind _ text _) = if kind == UserError then text else show kind
ioeGetLocation (IOError _ location _ _) = location

ioeGetFileName :: IOError -> Maybe FilePath
ioeGetFileName (IOError _ _ _ file) = file

ioeSetErrorType :: IOError -> IOErrorType -> IOError
ioeSetErrorType (IOError _ location text file) kind = IOError kind location text file

ioeSetErrorString, ioeSetLocation, ioeSetFileName :: IOError -> String -> IOError
ioeSetErrorString (IOError kind location _ file) text = IOError kind location text file
ioeSetLocation (IOError kind _ text file) location = IOError kind location text file
ioeSetFileName (IOError kind location text _) file = IOError kind location text (Just file)

alreadyExistsErrorType, doesNotExistErrorType, alreadyInUseErrorType, fullErrorType, eofErrorType,
  illegalOperationErrorType, permissionErrorType, userErrorType, resourceVanishedErrorType :: IOErrorType
alreadyExistsErrorType = AlreadyExists
doesNotExistErrorType = NoSuchThing
alreadyInUseErrorType = ResourceBusy
fullErrorType = ResourceExhausted
eofErrorType = EndOfFile
illegalOperationErrorType = IllegalOperation
permissionErrorType = PermissionDenied
userErrorType = UserError
resourceVanishedErrorType = ResourceVanished

isAlreadyExistsError, isDoesNotExistError, isAlreadyInUseError, isFullError, isEOFError,
  isIllegalOperation, isPermissionError, isUserError, isResourceVanishedError :: IOError -> Bool
isAlreadyExistsError e = ioeGetErrorType e == AlreadyExists
isDoesNotExistError e = ioeGetErrorType e == NoSuchThing
isAlreadyInUseError e = ioeGetErrorType e == ResourceBusy
isFullError e = ioeGetErrorType e == ResourceExhausted
isEOFError e = ioeGetErrorType e == EndOfFile
isIllegalOperation e = ioeGetErrorType e == IllegalOperation
isPermissionError e = ioeGetErrorType e == PermissionDenied
isUserError e = ioeGetErrorType e == UserError
isResourceVanishedError e = ioeGetErrorType e == ResourceVanished
