-- Throwing to other threads, masks, and timeouts. Without kills, a mask does nothing.

foreign import prim "throwTo" raiseIn :: ThreadId -> SomeException -> IO ()
foreign import prim "maskLevel" maskLevel :: IO Int
foreign import prim "unmasked" unmasked :: IO a -> IO a
foreign import prim "masked" masked :: IO a -> IO a
foreign import prim "uninterruptible" uninterruptible :: IO a -> IO a

-- For work on MVars that no thread may be killed in, or be seen to wait for.
foreign import prim "same" indivisibly :: IO a -> IO a
foreign import prim "atomically" kill'indivisibly :: IO a -> IO a

data SomeAsyncException = forall e. Exception e => SomeAsyncException e

instance Show SomeAsyncException where
  showsPrec d (SomeAsyncException e) = showsPrec d e

instance Exception SomeAsyncException

asyncExceptionToException :: Exception e => e -> SomeException
asyncExceptionToException e = toException (SomeAsyncException e)

asyncExceptionFromException :: Exception e => SomeException -> Maybe e
asyncExceptionFromException e = fromException e >>= \(SomeAsyncException inner) -> cast inner

data AsyncException = StackOverflow | HeapOverflow | ThreadKilled | UserInterrupt deriving (Eq, Ord)

instance Show AsyncException where
  showsPrec _ e = showString $ case e of
    StackOverflow -> "stack overflow"
    HeapOverflow -> "heap overflow"
    ThreadKilled -> "thread killed"
    UserInterrupt -> "user interrupt"

instance Exception AsyncException where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

{-# INLINE throwTo #-}
throwTo :: Exception e => ThreadId -> e -> IO ()
throwTo thread e = raiseIn thread (toException e)

{-# INLINE killThread #-}
killThread :: ThreadId -> IO ()
killThread thread = throwTo thread ThreadKilled

-- Masks

data MaskingState = Unmasked | MaskedInterruptible | MaskedUninterruptible deriving (Eq, Show)

getMaskingState :: IO MaskingState
getMaskingState = maskLevel >>= \level ->
  return $! if level == 0 then Unmasked else if level == 1 then MaskedInterruptible else MaskedUninterruptible

-- The type `forall a. IO a -> IO a`, of which the only values are the `restore`s that a mask gives.
-- Each is a level of masking. Where one is used as a function, inference puts `restoring` in.
newtype Restore = Restore Int

restoring, kill'restoring :: Restore -> IO a -> IO a
restoring _ action = action
kill'restoring (Restore level) action
  | level == 0 = unmasked action
  | level == 1 = masked action
  | otherwise = uninterruptible action

mask, kill'mask, uninterruptibleMask, kill'uninterruptibleMask :: (Restore -> IO b) -> IO b
mask body = body (Restore 0)
kill'mask body = maskLevel >>= \level ->
  let action = body (Restore level) in if level == 0 then masked action else action
uninterruptibleMask body = body (Restore 0)
kill'uninterruptibleMask body = maskLevel >>= \level -> uninterruptible (body (Restore level))

mask_, kill'mask_ :: IO a -> IO a
mask_ action = action
kill'mask_ action = maskLevel >>= \level -> if level == 0 then masked action else action

foreign import prim "same" uninterruptibleMask_ :: IO a -> IO a
foreign import prim "uninterruptible" kill'uninterruptibleMask_ :: IO a -> IO a

interruptible, kill'interruptible :: IO a -> IO a
interruptible action = action
kill'interruptible action = maskLevel >>= \level -> if level == 1 then unmasked action else action

allowInterrupt :: IO ()
allowInterrupt = interruptible (return ())

-- Forks

forkIOWithUnmask, forkOSWithUnmask :: (Restore -> IO ()) -> IO ThreadId
forkIOWithUnmask body = forkIO (body (Restore 0))
forkOSWithUnmask body = forkIOWithUnmask body

forkOnWithUnmask :: Int -> (Restore -> IO ()) -> IO ThreadId
forkOnWithUnmask _ body = forkIOWithUnmask body

forkFinally :: IO a -> (Either SomeException a -> IO ()) -> IO ThreadId
forkFinally action finish = mask $ \restore -> forkIO (try (restore action) >>= finish)

-- System.Timeout. The MVar tells one timeout from another.

data Timeout = Timeout (MVar ()) deriving Eq

instance Show Timeout where
  show _ = "<<timeout>>"

instance Exception Timeout where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

timeout :: Int -> IO a -> IO (Maybe a)
timeout microseconds action
  | microseconds < 0 = fmap Just action
  | microseconds == 0 = return Nothing
  | otherwise = mask $ \restore -> do
      me <- myThreadId
      token <- newMVar ()
      timer <- forkIO (unmasked (throwTo me (Timeout token)))
      let stop = uninterruptible (killThread timer)
          expired e = case fromException e of
            Just (Timeout other) | other == token -> return Nothing
            _ -> stop >> rethrow e
      catchAll (restore action >>= \result -> stop >> return (Just result)) expired
