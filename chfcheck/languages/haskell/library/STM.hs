-- Transactions. A TVar is an MVar that is full whenever another thread can look.

newtype STM a = STM (IO a) deriving newtype (Functor, Applicative, Monad)
newtype TVar a = TVar (MVar a)

instance Eq (TVar a) where
  TVar a == TVar b = a == b

foreign import prim "atomically" isolated :: IO a -> IO a

unisolated :: STM a -> IO a
unisolated (STM body) = body

-- A transaction that blocks is no step, and so is tried afresh in every later state.
blocked :: IO a
blocked = newEmptyMVar >>= takeMVar

-- Only `orElse` needs to notice a retry, so only then is it an exception.
data Retry = Retry deriving Show

instance Exception Retry

isRetry :: SomeException -> Bool
isRetry e = case fromException e of { Just Retry -> True; Nothing -> False }

foreign import prim "atomically" atomically :: STM a -> IO a

{-# INLINE choice'atomically #-}
choice'atomically :: STM a -> IO a
choice'atomically (STM body) = isolated (catchAll body (\e -> if isRetry e then blocked else rethrow e))

retry, choice'retry :: STM a
retry = STM blocked
choice'retry = rethrow (toException Retry)

orElse :: STM a -> STM a -> STM a
orElse (STM first) (STM second) = STM (catchAll (isolated first) (\e -> if isRetry e then second else rethrow e))

check :: Bool -> STM ()
check holds = if holds then return () else retry

throwSTM :: Exception e => e -> STM a
throwSTM e = throw e

catchSTM, choice'catchSTM :: Exception e => STM a -> (e -> STM a) -> STM a
catchSTM (STM body) handler = STM (catch (isolated body) (unisolated . handler))
choice'catchSTM (STM body) handler = STM $ catchAll (isolated body) $ \e ->
  if isRetry e then rethrow e else maybe (rethrow e) (unisolated . handler) (fromException e)

instance Alternative STM where
  empty = retry
  a <|> b = orElse a b

instance MonadPlus STM

-- TVar

foreign import prim "newMVar" newTVar :: a -> STM (TVar a)
foreign import prim "newMVar" newTVarIO :: a -> IO (TVar a)
foreign import prim "readMVar" readTVar :: TVar a -> STM a
foreign import prim "readMVar" readTVarIO :: TVar a -> IO a

writeTVar :: TVar a -> a -> STM ()
writeTVar (TVar var) new = STM (takeMVar var >> putMVar var new)

modifyTVar, modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar (TVar var) change = STM (takeMVar var >>= \old -> putMVar var (change old))
modifyTVar' (TVar var) change = STM (takeMVar var >>= \old -> putMVar var $! change old)

stateTVar :: TVar s -> (s -> (a, s)) -> STM a
stateTVar var change = do
  old <- readTVar var
  let both = change old
  writeTVar var (snd both)
  return (fst both)

swapTVar :: TVar a -> a -> STM a
swapTVar var new = readTVar var >>= \old -> writeTVar var new >> return old

registerDelay :: Int -> IO (TVar Bool)
registerDelay microseconds = do
  var <- newTVarIO False
  forkIO (threadDelay microseconds >> atomically (writeTVar var True))
  return var

-- TMVar

newtype TMVar a = TMVar (TVar (Maybe a))

instance Eq (TMVar a) where
  TMVar a == TMVar b = a == b

newTMVar :: a -> STM (TMVar a)
newTMVar content = same (newTVar (Just content))

newTMVarIO :: a -> IO (TMVar a)
newTMVarIO content = same (newTVar (Just content))

newEmptyTMVar :: forall a. STM (TMVar a)
newEmptyTMVar = same (newTVar (Nothing :: Maybe a))

newEmptyTMVarIO :: forall a. IO (TMVar a)
newEmptyTMVarIO = same (newTVar (Nothing :: Maybe a))

-- Waits for what the transaction may not find.
{-# INLINE awaited #-}
awaited :: STM (Maybe a) -> STM a
awaited attempt = attempt >>= maybe retry return

takeTMVar, readTMVar :: TMVar a -> STM a
takeTMVar (TMVar var) = readTVar var >>= maybe retry (\content -> writeTVar var Nothing >> return content)
readTMVar (TMVar var) = awaited (readTVar var)

tryTakeTMVar, tryReadTMVar :: TMVar a -> STM (Maybe a)
tryTakeTMVar (TMVar var) = swapTVar var Nothing
tryReadTMVar (TMVar var) = readTVar var

putTMVar :: TMVar a -> a -> STM ()
putTMVar (TMVar var) new = readTVar var >>= maybe (writeTVar var (Just new)) (const retry)

tryPutTMVar :: TMVar a -> a -> STM Bool
tryPutTMVar (TMVar var) new = readTVar var >>= maybe (True <$ writeTVar var (Just new)) (const (return False))

swapTMVar :: TMVar a -> a -> STM a
swapTMVar box new = takeTMVar box >>= \old -> putTMVar box new >> return old

isEmptyTMVar :: TMVar a -> STM Bool
isEmptyTMVar (TMVar var) = readTVar var >>= \content -> return $! isNothing content

-- A TChan is a list with a TVar for each tail, so that its copies share what is written.

data TChan a = TChan (TVar (TVar (TList a))) (TVar (TVar (TList a)))
data TList a = TNil | TCons a (TVar (TList a))

instance Eq (TChan a) where
  TChan a _ == TChan b _ = a == b

newTChan, newBroadcastTChan :: STM (TChan a)
newTChan = newTVar TNil >>= \hole -> liftA2 TChan (newTVar hole) (newTVar hole)
newBroadcastTChan = broadcasting "newBroadcastTChan"

broadcasting :: String -> STM (TChan a)
broadcasting maker = newTVar TNil >>= \hole -> liftA2 TChan (newTVar unreadable) (newTVar hole)
  where unreadable = error ("reading from a TChan created by " ++ maker ++ "; use dupTChan first")

newTChanIO, newBroadcastTChanIO :: IO (TChan a)
newTChanIO = unisolated newTChan
newBroadcastTChanIO = unisolated (broadcasting "newBroadcastTChanIO")

dupTChan, cloneTChan :: TChan a -> STM (TChan a)
dupTChan (TChan _ back) = readTVar back >>= newTVar >>= \front -> return (TChan front back)
cloneTChan (TChan old back) = readTVar old >>= newTVar >>= \front -> return (TChan front back)

writeTChan, unGetTChan :: TChan a -> a -> STM ()
writeTChan (TChan _ back) item = do
  hole <- newTVar TNil
  end <- swapTVar back hole
  writeTVar end (TCons item hole)
unGetTChan (TChan front _) item = readTVar front >>= newTVar . TCons item >>= writeTVar front

tryReadTChan, tryPeekTChan :: TChan a -> STM (Maybe a)
tryReadTChan (TChan front _) = readTVar front >>= readTVar >>= \items -> case items of
  TNil -> return Nothing
  TCons item rest -> writeTVar front rest >> return (Just item)
tryPeekTChan (TChan front _) = readTVar front >>= readTVar >>= \items -> case items of
  TNil -> return Nothing
  TCons item _ -> return (Just item)

readTChan, peekTChan :: TChan a -> STM a
readTChan channel = awaited (tryReadTChan channel)
peekTChan channel = awaited (tryPeekTChan channel)

isEmptyTChan :: TChan a -> STM Bool
isEmptyTChan channel = tryPeekTChan channel >>= \item -> return $! isNothing item

-- A queue is one list whose spine is evaluated, so that equal contents are equal states.

newtype TQueue a = TQueue (TVar [a])

instance Eq (TQueue a) where
  TQueue a == TQueue b = a == b

newTQueue :: forall a. STM (TQueue a)
newTQueue = same (newTVar ([] :: [a]))

newTQueueIO :: forall a. IO (TQueue a)
newTQueueIO = same (newTVar ([] :: [a]))

writeTQueue, unGetTQueue :: TQueue a -> a -> STM ()
writeTQueue (TQueue var) item = modifyTVar' var (endingIn item)
unGetTQueue (TQueue var) item = readTVar var >>= \items -> writeTVar var (item : items)

endingIn :: a -> [a] -> [a]
endingIn item [] = [item]
endingIn item (x : xs) = (x :) $! endingIn item xs

tryReadTQueue, tryPeekTQueue :: TQueue a -> STM (Maybe a)
tryReadTQueue (TQueue var) = readTVar var >>= \items -> case items of
  [] -> return Nothing
  item : rest -> writeTVar var rest >> return (Just item)
tryPeekTQueue (TQueue var) = readTVar var >>= \items -> return $! listToMaybe items

readTQueue, peekTQueue :: TQueue a -> STM a
readTQueue queue = awaited (tryReadTQueue queue)
peekTQueue queue = awaited (tryPeekTQueue queue)

flushTQueue :: TQueue a -> STM [a]
flushTQueue (TQueue var) = swapTVar var []

isEmptyTQueue :: TQueue a -> STM Bool
isEmptyTQueue (TQueue var) = readTVar var >>= \items -> return $! null items

data TBQueue a = TBQueue !Natural (TQueue a)

instance Eq (TBQueue a) where
  TBQueue _ a == TBQueue _ b = a == b

newTBQueue :: Natural -> STM (TBQueue a)
newTBQueue bound = newTQueue >>= \queue -> return $! TBQueue bound queue

newTBQueueIO :: Natural -> IO (TBQueue a)
newTBQueueIO bound = unisolated (newTBQueue bound)

unbounded :: TBQueue a -> TQueue a
unbounded (TBQueue _ queue) = queue

writeTBQueue, unGetTBQueue :: TBQueue a -> a -> STM ()
writeTBQueue queue item = isFullTBQueue queue >>= check . not >> writeTQueue (unbounded queue) item
unGetTBQueue queue item = isFullTBQueue queue >>= check . not >> unGetTQueue (unbounded queue) item

readTBQueue, peekTBQueue :: TBQueue a -> STM a
readTBQueue queue = readTQueue (unbounded queue)
peekTBQueue queue = peekTQueue (unbounded queue)

tryReadTBQueue, tryPeekTBQueue :: TBQueue a -> STM (Maybe a)
tryReadTBQueue queue = tryReadTQueue (unbounded queue)
tryPeekTBQueue queue = tryPeekTQueue (unbounded queue)

flushTBQueue :: TBQueue a -> STM [a]
flushTBQueue queue = flushTQueue (unbounded queue)

lengthTBQueue :: TBQueue a -> STM Natural
lengthTBQueue (TBQueue _ (TQueue var)) = readTVar var >>= \items -> return $! same (length items)

isEmptyTBQueue, isFullTBQueue :: TBQueue a -> STM Bool
isEmptyTBQueue queue = isEmptyTQueue (unbounded queue)
isFullTBQueue queue@(TBQueue bound _) = lengthTBQueue queue >>= \size -> return $! size >= bound

-- TSem

newtype TSem = TSem (TVar Integer) deriving newtype Eq

newTSem :: Integer -> STM TSem
newTSem units = same (newTVar $! units)

waitTSem, signalTSem :: TSem -> STM ()
waitTSem (TSem var) = readTVar var >>= \units -> check (units > 0) >> (writeTVar var $! units - 1)
signalTSem (TSem var) = modifyTVar' var (+ 1)

signalTSemN :: Natural -> TSem -> STM ()
signalTSemN units (TSem var) = modifyTVar' var (+ toInteger units)
