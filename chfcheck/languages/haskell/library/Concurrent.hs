-- Threads, MVars, and what is built from them.

data MVar a

-- A number if the program can tell threads apart, and otherwise the future of the thread.
data ThreadId

foreign import prim "future" future :: IO a -> IO a
foreign import prim "forkIO" forkIO :: IO () -> IO ThreadId
foreign import prim "forkIO" forkOS :: IO () -> IO ThreadId
foreign import prim "threadDelay" threadDelay :: Int -> IO ()
foreign import prim "myThreadId" myThreadId :: IO ThreadId
foreign import prim "threadNumber" threadNumber :: ThreadId -> Integer
foreign import prim "lastThread" lastThread :: MVar Integer

forkOn :: Int -> IO () -> IO ThreadId
forkOn _ action = forkIO action

yield :: IO ()
yield = return ()

nextThread :: IO Integer
nextThread = do
  previous <- takeMVar lastThread
  let !number = previous + 1
  putMVar lastThread number
  return number

instance Eq ThreadId where
  a == b = threadNumber a == threadNumber b

instance Ord ThreadId where
  compare a b = compare (threadNumber a) (threadNumber b)

instance Show ThreadId where
  showsPrec _ thread rest = "ThreadId " ++ show (threadNumber thread) ++ rest
  show thread = "ThreadId " ++ show (threadNumber thread)

-- MVars

foreign import prim "newMVar" newMVar :: a -> IO (MVar a)
foreign import prim "newEmptyMVar" newEmptyMVar :: IO (MVar a)
foreign import prim "takeMVar" takeMVar :: MVar a -> IO a
foreign import prim "putMVar" putMVar :: MVar a -> a -> IO ()
foreign import prim "readMVar" readMVar :: MVar a -> IO a
foreign import prim "unsupported comparing MVars, IORefs or channels" sameMVar :: MVar a -> MVar a -> Bool

instance Eq (MVar a) where
  (==) = sameMVar

swapMVar :: MVar a -> a -> IO a
swapMVar mvar new = do
  old <- takeMVar mvar
  putMVar mvar new
  return old

withMVar, withMVarMasked :: MVar a -> (a -> IO b) -> IO b
withMVar mvar use = do
  content <- takeMVar mvar
  result <- use content
  putMVar mvar content
  return result
withMVarMasked mvar use = withMVar mvar use

modifyMVar_, modifyMVarMasked_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVar_ mvar change = takeMVar mvar >>= change >>= putMVar mvar
modifyMVarMasked_ mvar change = modifyMVar_ mvar change

modifyMVar, modifyMVarMasked :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVar mvar change = do
  old <- takeMVar mvar
  (new, result) <- change old
  putMVar mvar new
  return result
modifyMVarMasked mvar change = modifyMVar mvar change

-- An IORef is an MVar that is empty only in the middle of a write.

newtype IORef a = IORef (MVar a) deriving newtype Eq

newIORef :: a -> IO (IORef a)
newIORef content = same (newMVar content)

readIORef :: IORef a -> IO a
readIORef (IORef ref) = readMVar ref

writeIORef, atomicWriteIORef :: IORef a -> a -> IO ()
writeIORef (IORef ref) new = takeMVar ref >> putMVar ref new
atomicWriteIORef ref new = writeIORef ref new

modifyIORef, modifyIORef' :: IORef a -> (a -> a) -> IO ()
modifyIORef ref change = readIORef ref >>= \old -> writeIORef ref (change old)
modifyIORef' ref change = readIORef ref >>= \old -> writeIORef ref $! change old

atomicModifyIORef, atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef (IORef ref) change = do
  old <- takeMVar ref
  let both = change old
  putMVar ref (fst both)
  case both of (_, result) -> return result
atomicModifyIORef' (IORef ref) change = do
  old <- takeMVar ref
  let both = change old
      new = fst both
  putMVar ref new
  case both of (_, result) -> new `seq` result `seq` return result

-- A channel is a list with an MVar for each tail. Its last is empty, and a writer fills it.

data Chan a = Chan (MVar (MVar (ChanItem a))) (MVar (MVar (ChanItem a)))
data ChanItem a = ChanItem a (MVar (ChanItem a))

instance Eq (Chan a) where
  Chan a _ == Chan b _ = a == b

newChan :: IO (Chan a)
newChan = do
  hole <- newEmptyMVar
  readEnd <- newMVar hole
  writeEnd <- newMVar hole
  return (Chan readEnd writeEnd)

writeChan :: Chan a -> a -> IO ()
writeChan (Chan _ writeEnd) item = do
  hole <- newEmptyMVar
  end <- takeMVar writeEnd
  putMVar end (ChanItem item hole)
  putMVar writeEnd hole

readChan :: Chan a -> IO a
readChan (Chan readEnd _) = do
  front <- takeMVar readEnd
  ChanItem item rest <- readMVar front
  putMVar readEnd rest
  return item

dupChan :: Chan a -> IO (Chan a)
dupChan (Chan _ writeEnd) = do
  hole <- readMVar writeEnd
  readEnd <- newMVar hole
  return (Chan readEnd writeEnd)

writeList2Chan :: Chan a -> [a] -> IO ()
writeList2Chan channel items = mapM_ (writeChan channel) items

-- A negative count says how many threads wait at the gate.

data QSem = QSem (MVar Int) (MVar ())

newQSem :: Int -> IO QSem
newQSem units
  | units < 0 = error "newQSem: the initial quantity is negative"
  | otherwise = do
      count <- newMVar units
      gate <- newEmptyMVar
      return (QSem count gate)

waitQSem, signalQSem :: QSem -> IO ()
waitQSem (QSem count gate) = do
  units <- takeMVar count
  putMVar count $! units - 1
  when (units <= 0) (takeMVar gate)
signalQSem (QSem count gate) = do
  units <- takeMVar count
  putMVar count $! units + 1
  when (units < 0) (putMVar gate ())

-- Here the order of waiting shows: as in GHC, the first in the queue holds up those behind it.

newtype QSemN = QSemN (MVar Stock)
data Stock = Stock !Int !Waiters
data Waiters = Nobody | Waiter Int (MVar ()) !Waiters

newQSemN :: Int -> IO QSemN
newQSemN units
  | units < 0 = error "newQSemN: the initial quantity is negative"
  | otherwise = same (newMVar (Stock units Nobody))

waitQSemN, signalQSemN :: QSemN -> Int -> IO ()
waitQSemN (QSemN stock) wanted = do
  Stock units waiters <- takeMVar stock
  if wanted <= units
    then putMVar stock $! Stock (units - wanted) waiters
    else do
      gate <- newEmptyMVar
      let joined Nobody = Waiter wanted gate Nobody
          joined (Waiter n other rest) = Waiter n other (joined rest)
      putMVar stock $! Stock units (joined waiters)
      takeMVar gate
signalQSemN (QSemN stock) given = takeMVar stock >>= \(Stock units waiters) -> serve (units + given) waiters
  where
    serve units (Waiter wanted gate rest) | wanted <= units = putMVar gate () >> serve (units - wanted) rest
    serve units waiters = putMVar stock $! Stock units waiters
