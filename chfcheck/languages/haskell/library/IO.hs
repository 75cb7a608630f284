-- The IO monad, and output.

data IO a

foreign import prim "return" returnIO :: a -> IO a
foreign import prim ">>=" bindIO :: IO a -> (a -> IO b) -> IO b
foreign import prim ">>" thenIO :: IO a -> IO b -> IO b
foreign import prim "putStr" write :: Packed -> IO ()

{-# INLINE liftA2 #-}

instance Functor IO where
  fmap f m = m >>= \x -> return (f x)
  x <$ m = m >> return x

instance Applicative IO where
  pure = returnIO
  (*>) = thenIO
  liftA2 f m n = do { x <- m; y <- n; return (f x y) }

instance Monad IO where
  (>>=) = bindIO
  (>>) = thenIO
  return = returnIO

instance MonadFail IO where
  fail message = failing message (userError message)

instance Semigroup a => Semigroup (IO a) where
  m <> n = liftA2 (<>) m n

instance Monoid a => Monoid (IO a) where
  mempty = return mempty

instance Alternative IO where
  empty = fail "mzero"
  m <|> n = catchIOError m (const n)

instance MonadPlus IO

class Monad m => MonadIO m where
  liftIO :: IO a -> m a

instance MonadIO IO where
  liftIO = same

evaluate :: a -> IO a
evaluate x = x `seq` return x

-- The result is a future, since only that can be named before it is there.
fixIO :: (a -> IO a) -> IO a
fixIO f = do
  outcome <- newEmptyMVar
  result <- future (readMVar outcome) >>= f
  putMVar outcome result
  return result

instance MonadFix IO where
  mfix f = fixIO f

-- Output

data Handle = Stdin | Stdout | Stderr deriving Eq

instance Show Handle where
  show handle = "{handle: <std" ++ (case handle of { Stdin -> "in"; Stdout -> "out"; Stderr -> "err" }) ++ ">}"

data BufferMode = NoBuffering | LineBuffering | BlockBuffering (Maybe Int) deriving (Eq, Ord, Show, Read)

-- What one step writes. The translation chooses the first that is right for the program.
data OutputSteps = WholeStrings | Characters | AsLastSet

foreign import prim "outputSteps" outputSteps :: OutputSteps
foreign import prim "isUnbuffered" isUnbuffered :: MVar Bool

stdin, stdout, stderr :: Handle
stdin = Stdin
stdout = Stdout
stderr = Stderr

putChar :: Char -> IO ()
putChar c = write (packChar c)

putStr, putStrLn :: String -> IO ()
putStr text = case outputSteps of
  WholeStrings -> write (pack text)
  Characters -> mapM_ putChar text
  AsLastSet -> do
    oneByOne <- readMVar isUnbuffered
    if oneByOne then mapM_ putChar text else write (pack text)
putStrLn text = putStr (text ++ "\n")

print :: Show a => a -> IO ()
print x = putStrLn (show x)

-- Standard error is no part of a program's output, but what goes there is still evaluated.
{-# INLINE hPutStr #-}
hPutStr, hPutStrLn :: Handle -> String -> IO ()
hPutStr Stdout text = putStr text
hPutStr Stderr text = pack text `seq` return ()
hPutStr Stdin _ = failing "hPutStr: stdin is not open for writing" $
  IOError IllegalOperation "hPutStr" "handle is not open for writing" (Just "<stdin>")

{-# INLINE hPutStrLn #-}
hPutStrLn handle text = hPutStr handle (text ++ "\n")

hPutChar :: Handle -> Char -> IO ()
hPutChar handle c = hPutStr handle [c]

{-# INLINE hPrint #-}
hPrint :: Show a => Handle -> a -> IO ()
hPrint handle x = hPutStrLn handle (show x)

-- Output is text, not bytes.
data TextEncoding = Utf8

utf8 :: TextEncoding
utf8 = Utf8

hSetEncoding :: Handle -> TextEncoding -> IO ()
hSetEncoding _ _ = return ()

hFlush :: Handle -> IO ()
hFlush _ = return ()

hSetBuffering :: Handle -> BufferMode -> IO ()
hSetBuffering handle mode = case (outputSteps, handle) of
  (AsLastSet, Stdout) -> indivisibly $ do
    _ <- takeMVar isUnbuffered
    putMVar isUnbuffered $! case mode of { NoBuffering -> True; _ -> False }
  _ -> return ()
