-- Control.Concurrent.Async. A thread's last act is to fill an MVar with its outcome.

type Outcome a = Either SomeException a

-- The thread, how to wait for its outcome, and how to look for it.
data Async a = Async ThreadId (IO (Outcome a)) (IO (Maybe (Outcome a)))

instance Eq (Async a) where
  a == b = asyncThreadId a == asyncThreadId b

instance Ord (Async a) where
  compare a b = compareAsyncs a b

instance Functor Async where
  fmap f (Async thread await look) = Async thread (fmap (fmap f) await) (fmap (fmap (fmap f)) look)

asyncThreadId :: Async a -> ThreadId
asyncThreadId (Async thread _ _) = thread

compareAsyncs :: Async a -> Async b -> Ordering
compareAsyncs a b = compare (asyncThreadId a) (asyncThreadId b)

data AsyncCancelled = AsyncCancelled deriving (Eq, Show)

instance Exception AsyncCancelled where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

-- Starting. The caller of `spawn` is masked, so that the thread cannot die without an outcome.

spawn :: Restore -> IO a -> IO (Async a)
spawn restore action = do
  outcome <- newEmptyMVar
  thread <- forkIO (attempted (restore action) >>= putMVar outcome)
  return (Async thread (readMVar outcome) (lookingInto outcome))

foreign import prim "absent" absent :: a

lookingInto, poll'lookingInto :: MVar a -> IO (Maybe a)
lookingInto _ = absent
poll'lookingInto mvar = tryReadMVar mvar

attempted, safe'attempted :: IO a -> IO (Outcome a)
attempted action = fmap Right action
safe'attempted action = catchAll (fmap Right action) (return . Left)

async, asyncBound :: IO a -> IO (Async a)
async action = mask $ \restore -> spawn restore action
asyncBound action = async action

asyncOn :: Int -> IO a -> IO (Async a)
asyncOn _ action = async action

asyncWithUnmask :: (Restore -> IO a) -> IO (Async a)
asyncWithUnmask body = async (body (Restore 0))

asyncOnWithUnmask :: Int -> (Restore -> IO a) -> IO (Async a)
asyncOnWithUnmask _ body = asyncWithUnmask body

withAsync, withAsyncBound :: IO a -> (Async a -> IO b) -> IO b
withAsync action use = mask $ \restore -> do
  job <- spawn restore action
  result <- restore (use job) `onException` uninterruptibleCancel job
  uninterruptibleCancel job
  return result
withAsyncBound action use = withAsync action use

withAsyncOn :: Int -> IO a -> (Async a -> IO b) -> IO b
withAsyncOn _ action use = withAsync action use

withAsyncWithUnmask :: (Restore -> IO a) -> (Async a -> IO b) -> IO b
withAsyncWithUnmask body use = withAsync (body (Restore 0)) use

withAsyncOnWithUnmask :: Int -> (Restore -> IO a) -> (Async a -> IO b) -> IO b
withAsyncOnWithUnmask _ body use = withAsyncWithUnmask body use

-- Cancelling

cancel, uninterruptibleCancel :: Async a -> IO ()
cancel job = cancelWith job AsyncCancelled
uninterruptibleCancel job = uninterruptibleMask_ (cancel job)

cancelWith :: Exception e => Async a -> e -> IO ()
cancelWith (Async thread await _) e = throwTo thread e >> await >> return ()

interrupt :: Async a -> IO ()
interrupt job = throwTo (asyncThreadId job) AsyncCancelled

-- Waiting

delivered, safe'delivered :: Monad m => Outcome a -> m a
delivered outcome = either (const absent) return outcome
safe'delivered outcome = either rethrow return outcome

{-# NOINLINE wait #-}
wait :: Async a -> IO a
wait (Async _ await _) = await >>= delivered

{-# NOINLINE waitCatch #-}
waitCatch :: Async a -> IO (Outcome a)
waitCatch (Async _ await _) = await

{-# NOINLINE poll #-}
poll :: Async a -> IO (Maybe (Outcome a))
poll (Async _ _ look) = look

pollSTM :: Async a -> STM (Maybe (Outcome a))
pollSTM (Async _ _ look) = STM look

waitCatchSTM :: Async a -> STM (Outcome a)
waitCatchSTM job = awaited (pollSTM job)

waitSTM :: Async a -> STM a
waitSTM job = waitCatchSTM job >>= delivered

waitEitherCatchSTM :: Async a -> Async b -> STM (Either (Outcome a) (Outcome b))
waitEitherCatchSTM a b = pollSTM a >>= maybe (fmap Right (waitCatchSTM b)) (return . Left)

waitEitherSTM :: Async a -> Async b -> STM (Either a b)
waitEitherSTM a b = pollSTM a >>= maybe (fmap Right (waitSTM b)) (fmap Left . delivered)

waitEitherSTM_ :: Async a -> Async b -> STM ()
waitEitherSTM_ a b = void (waitEitherSTM a b)

-- A failure of either ends the wait.
waitBothSTM :: Async a -> Async b -> STM (a, b)
waitBothSTM a b = pollSTM a >>= maybe (waitSTM b >> retry) (\first -> liftA2 (,) (delivered first) (waitSTM b))

waitAnyCatchSTM :: [Async a] -> STM (Async a, Outcome a)
waitAnyCatchSTM [] = retry
waitAnyCatchSTM (job : others) = pollSTM job >>= maybe (waitAnyCatchSTM others) (\outcome -> return (job, outcome))

waitAnySTM :: [Async a] -> STM (Async a, a)
waitAnySTM jobs = waitAnyCatchSTM jobs >>= \(job, outcome) -> fmap ((,) job) (delivered outcome)

waitEitherCatch, waitEitherCatchCancel :: Async a -> Async b -> IO (Either (Outcome a) (Outcome b))
waitEitherCatch a b = atomically (waitEitherCatchSTM a b)
waitEitherCatchCancel a b = waitEitherCatch a b `finally` (cancel a >> cancel b)

waitEither, waitEitherCancel :: Async a -> Async b -> IO (Either a b)
waitEither a b = atomically (waitEitherSTM a b)
waitEitherCancel a b = waitEither a b `finally` (cancel a >> cancel b)

waitEither_ :: Async a -> Async b -> IO ()
waitEither_ a b = atomically (waitEitherSTM_ a b)

waitBoth :: Async a -> Async b -> IO (a, b)
waitBoth a b = atomically (waitBothSTM a b)

waitAnyCatch, waitAnyCatchCancel :: [Async a] -> IO (Async a, Outcome a)
waitAnyCatch jobs = atomically (waitAnyCatchSTM jobs)
waitAnyCatchCancel jobs = waitAnyCatch jobs `finally` mapM_ cancel jobs

waitAny, waitAnyCancel :: [Async a] -> IO (Async a, a)
waitAny jobs = atomically (waitAnySTM jobs)
waitAnyCancel jobs = waitAny jobs `finally` mapM_ cancel jobs

-- Side by side. Where nothing can throw, there is never a thread to cancel.

stopBoth :: Async a -> Async b -> IO ()
stopBoth a b = uninterruptible (interrupt b >> interrupt a >> waitCatch a >> waitCatch b >> return ())

race :: IO a -> IO b -> IO (Either a b)
race left right = mask $ \restore -> do
  a <- spawn restore left
  b <- spawn restore right
  winner <- waitEither a b `onException` stopBoth a b
  either (\_ -> uninterruptibleCancel b) (\_ -> uninterruptibleCancel a) winner
  return winner

race_ :: IO a -> IO b -> IO ()
race_ left right = void (race left right)

concurrently, safe'concurrently :: IO a -> IO b -> IO (a, b)
concurrently left right = do
  a <- async left
  b <- async right
  liftA2 (,) (wait a) (wait b)
safe'concurrently left right = mask $ \restore -> do
  a <- spawn restore left
  b <- spawn restore right
  waitBoth a b `onException` stopBoth a b

concurrently_ :: IO a -> IO b -> IO ()
concurrently_ left right = void (concurrently left right)

mapConcurrently, safe'mapConcurrently :: Traversable t => (a -> IO b) -> t a -> IO (t b)
mapConcurrently f xs = traverse (async . f) xs >>= traverse wait
safe'mapConcurrently f xs = mask $ \restore -> do
  jobs <- traverse (spawn restore . f) xs
  let failures = mapM_ (\job -> pollSTM job >>= mapM_ delivered) jobs
      -- In any order, as with a tree of `concurrently`s.
      stopAll = uninterruptible (mapM_ (forkIO . interrupt) jobs >> mapM_ waitCatch jobs)
  atomically (failures >> traverse waitSTM jobs) `onException` stopAll

forConcurrently :: Traversable t => t a -> (a -> IO b) -> IO (t b)
forConcurrently xs f = mapConcurrently f xs

mapConcurrently_ :: Foldable t => (a -> IO b) -> t a -> IO ()
mapConcurrently_ f xs = void (mapConcurrently (void . f) (toList xs))

forConcurrently_ :: Foldable t => t a -> (a -> IO b) -> IO ()
forConcurrently_ xs f = mapConcurrently_ f xs

replicateConcurrently :: Int -> IO a -> IO [a]
replicateConcurrently count action = mapConcurrently id (replicate count action)

replicateConcurrently_ :: Int -> IO a -> IO ()
replicateConcurrently_ count action = mapConcurrently_ id (replicate count action)

newtype Concurrently a = Concurrently { runConcurrently :: IO a } deriving newtype Functor

instance Applicative Concurrently where
  pure x = Concurrently (return x)
  Concurrently f <*> Concurrently x = Concurrently (concurrently f x >>= \(g, y) -> return (g y))

instance Alternative Concurrently where
  empty = Concurrently (forever (threadDelay maxBound))
  Concurrently a <|> Concurrently b = Concurrently (fmap (either id id) (race a b))

instance Semigroup a => Semigroup (Concurrently a) where
  a <> b = liftA2 (<>) a b

instance Monoid a => Monoid (Concurrently a) where
  mempty = pure mempty

-- Links

data ExceptionInLinkedThread = ExceptionInLinkedThread (Async ()) SomeException

instance Show ExceptionInLinkedThread where
  showsPrec d (ExceptionInLinkedThread job e) = showParen (d > 10) $
    showString "ExceptionInLinkedThread " . showsPrec 11 (asyncThreadId job) . showChar ' ' . showsPrec 11 e

instance Exception ExceptionInLinkedThread where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

isNoCancellation :: SomeException -> Bool
isNoCancellation e = case fromException e of { Just AsyncCancelled -> False; Nothing -> True }

passOn :: (SomeException -> Bool) -> Async a -> ThreadId -> Outcome a -> IO ()
passOn matters job target (Left e) | matters e = throwTo target (ExceptionInLinkedThread (void job) e)
passOn _ _ _ _ = return ()

link :: Async a -> IO ()
link job = linkOnly isNoCancellation job

linkOnly :: (SomeException -> Bool) -> Async a -> IO ()
linkOnly matters job = myThreadId >>= \me -> void (forkIO (waitCatch job >>= passOn matters job me))

link2 :: Async a -> Async b -> IO ()
link2 a b = link2Only isNoCancellation a b

link2Only :: (SomeException -> Bool) -> Async a -> Async b -> IO ()
link2Only matters a b = void $ forkIO $
  waitEitherCatch a b >>= either (passOn matters a (asyncThreadId b)) (passOn matters b (asyncThreadId a))
