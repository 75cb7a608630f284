-- Threads, MVars, and what is built from them.

data MVar a

-- With kills it is CHF's ThreadId, and without them the future of the thread. If the program can
-- tell threads apart, a number goes with the first, or takes the place of the second.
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

yield, performGC, performMajorGC, performMinorGC :: IO ()
yield = return ()
performGC = return ()
performMajorGC = return ()
performMinorGC = return ()

labelThread :: ThreadId -> String -> IO ()
labelThread _ _ = return ()

-- Every order of steps is explored, whatever the number of cores.
numCapabilities :: Int
numCapabilities = 1

getNumCapabilities, getNumProcessors :: IO Int
getNumCapabilities = return 1
getNumProcessors = return 1

setNumCapabilities :: Int -> IO ()
setNumCapabilities _ = return ()

rtsSupportsBoundThreads :: Bool
rtsSupportsBoundThreads = True

runInBoundThread, runInUnboundThread :: IO a -> IO a
runInBoundThread action = action
runInUnboundThread action = action

infixr 0 `par`, `pseq`

foreign import prim "seq" pseq :: a -> b -> b

par :: a -> b -> b
par _ y = y

-- A top-level definition `x = unsafePerformIO (newMVar e)`, or the like, never comes to this.
foreign import prim "unsupported `unsafePerformIO`, other than as a top-level `x = unsafePerformIO (new… e)`" unsafePerformIO :: IO a -> a

nextThread :: IO Integer
nextThread = indivisibly $ do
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
foreign import prim "tryTakeMVar" tryTakeMVar :: MVar a -> IO (Maybe a)
foreign import prim "tryPutMVar" tryPutMVar :: MVar a -> a -> IO Bool
foreign import prim "tryReadMVar" tryReadMVar :: MVar a -> IO (Maybe a)
foreign import prim "sameMVar" sameMVar :: MVar a -> MVar a -> Bool

instance Eq (MVar a) where
  (==) = sameMVar

isEmptyMVar :: MVar a -> IO Bool
isEmptyMVar mvar = tryReadMVar mvar >>= \content -> return $! isNothing content

swapMVar :: MVar a -> a -> IO a
swapMVar mvar new = mask_ $ do
  old <- takeMVar mvar
  putMVar mvar new
  return old

withMVar, withMVarMasked :: MVar a -> (a -> IO b) -> IO b
withMVar mvar use = do
  content <- takeMVar mvar
  result <- use content
  putMVar mvar content
  return result
withMVarMasked mvar use = mask_ (withMVar mvar use)

safe'withMVar :: MVar a -> (a -> IO b) -> IO b
safe'withMVar mvar use = mask $ \restore -> do
  content <- takeMVar mvar
  result <- restore (use content) `onException` putMVar mvar content
  putMVar mvar content
  return result

modifyMVar_, modifyMVarMasked_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVar_ mvar change = takeMVar mvar >>= change >>= putMVar mvar
modifyMVarMasked_ mvar change = mask_ (modifyMVar_ mvar change)

safe'modifyMVar_ :: MVar a -> (a -> IO a) -> IO ()
safe'modifyMVar_ mvar change = mask $ \restore -> do
  old <- takeMVar mvar
  new <- restore (change old) `onException` putMVar mvar old
  putMVar mvar new

modifyMVar, modifyMVarMasked :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVar mvar change = do
  old <- takeMVar mvar
  (new, result) <- change old
  putMVar mvar new
  return result
modifyMVarMasked mvar change = mask_ (modifyMVar mvar change)

safe'modifyMVar :: MVar a -> (a -> IO (a, b)) -> IO b
safe'modifyMVar mvar change = mask $ \restore -> do
  old <- takeMVar mvar
  (new, result) <- restore (change old >>= evaluate) `onException` putMVar mvar old
  putMVar mvar new
  return result

-- An IORef is an MVar that is empty only in the middle of a write.

newtype IORef a = IORef (MVar a)

instance Eq (IORef a) where
  IORef a == IORef b = a == b

newIORef :: a -> IO (IORef a)
newIORef content = same (newMVar content)

readIORef :: IORef a -> IO a
readIORef (IORef ref) = readMVar ref

writeIORef, atomicWriteIORef :: IORef a -> a -> IO ()
writeIORef (IORef ref) new = indivisibly (takeMVar ref >> putMVar ref new)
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

-- The function runs outside the step, where a kill can reach it.
kill'atomicModifyIORef, kill'atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
kill'atomicModifyIORef ref change = exchange ref change >>= \(_, (_, result)) -> return result
kill'atomicModifyIORef' ref change = exchange ref change >>= \(!_, (_, !result)) -> return result

exchange :: IORef a -> (a -> (a, b)) -> IO (a, (a, b))
exchange (IORef ref) change = isolated $ do
  old <- takeMVar ref
  let both = change old
      new = fst both
  putMVar ref new
  return (new, both)

-- A channel is a list with an MVar for each tail. Its last is empty, and a writer fills it. Readers
-- hold a tail only as an `Unread`, by which a search can see that they never fill it.

data Chan a = Chan (MVar (Unread a)) (MVar (MVar (ChanItem a)))
data ChanItem a = ChanItem a (Unread a)
data Unread a = Unread (MVar (ChanItem a))

instance Eq (Chan a) where
  Chan a _ == Chan b _ = a == b

newChan :: IO (Chan a)
newChan = do
  hole <- newEmptyMVar
  readEnd <- newMVar (Unread hole)
  writeEnd <- newMVar hole
  return (Chan readEnd writeEnd)

writeChan :: Chan a -> a -> IO ()
writeChan (Chan _ writeEnd) item = indivisibly $ do
  hole <- newEmptyMVar
  end <- takeMVar writeEnd
  putMVar end (ChanItem item (Unread hole))
  putMVar writeEnd hole

readChan :: Chan a -> IO a
readChan (Chan readEnd _) = indivisibly $ do
  Unread front <- takeMVar readEnd
  ChanItem item rest <- readMVar front
  putMVar readEnd rest
  return item

-- Each cell is a future, so the items are taken as they come, and not as they are needed.
getChanContents :: Chan a -> IO [a]
getChanContents channel = future (liftA2 (:) (readChan channel) (getChanContents channel))

dupChan :: Chan a -> IO (Chan a)
dupChan (Chan _ writeEnd) = do
  hole <- readMVar writeEnd
  readEnd <- newMVar (Unread hole)
  return (Chan readEnd writeEnd)

writeList2Chan :: Chan a -> [a] -> IO ()
writeList2Chan channel items = mapM_ (writeChan channel) items

-- The units that it starts with are counted. Those that are signalled go through a list as in a
-- channel, so that a signal touches nothing that a waiter changes.

data QSem = QSem (MVar Units) (MVar (MVar Signal))
data Units = Units !Int Signal
data Signal = Signal (MVar Signal)

newQSem :: Int -> IO QSem
newQSem units
  | units < 0 = fail "newQSem: Initial quantity must be non-negative"
  | otherwise = do
      gate <- newEmptyMVar
      count <- newMVar (Units units (Signal gate))
      signals <- newMVar gate
      return (QSem count signals)

waitQSem, signalQSem :: QSem -> IO ()
waitQSem (QSem count _) = do
  Units units signal <- takeMVar count
  if units > 0
    then putMVar count $! Units (units - 1) signal
    else case signal of Signal gate -> readMVar gate >>= \next -> putMVar count (Units 0 next)
signalQSem (QSem _ signals) = do
  gate <- newEmptyMVar
  end <- takeMVar signals
  putMVar end (Signal gate)
  putMVar signals gate

-- A waiter that may be killed holds up no other, and all units are counted.
kill'waitQSem, kill'signalQSem :: QSem -> IO ()
kill'waitQSem (QSem count _) = isolated $ do
  Units units signal <- takeMVar count
  if units > 0 then putMVar count $! Units (units - 1) signal else takeMVar count >> return ()
kill'signalQSem (QSem count _) = isolated $ do
  Units units signal <- takeMVar count
  putMVar count $! Units (units + 1) signal

-- Here the order of waiting shows: as in GHC, the first in the queue holds up those behind it.

newtype QSemN = QSemN (MVar Stock)
data Stock = Stock !Int !Waiters
data Waiters = Nobody | Waiter Int (MVar ()) !Waiters

newQSemN :: Int -> IO QSemN
newQSemN units
  | units < 0 = fail "newQSemN: Initial quantity must be non-negative"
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
signalQSemN (QSemN stock) given = indivisibly $ takeMVar stock >>= \(Stock units waiters) -> serve (units + given) waiters
  where
    serve units (Waiter wanted gate rest) | wanted <= units = putMVar gate () >> serve (units - wanted) rest
    serve units waiters = putMVar stock $! Stock units waiters

-- A waiter that is killed leaves the queue, or gives back what it was served in the meantime.
kill'waitQSemN :: QSemN -> Int -> IO ()
kill'waitQSemN semaphore@(QSemN stock) wanted = mask_ $ do
  gate <- newEmptyMVar
  let joined Nobody = Waiter wanted gate Nobody
      joined (Waiter n other rest) = Waiter n other (joined rest)
      left Nobody = Nobody
      left (Waiter n other rest) = if other == gate then rest else Waiter n other (left rest)
      leave = takeMVar stock >>= \(Stock units waiters) -> putMVar stock $! Stock units (left waiters)
      withdraw = isolated (tryTakeMVar gate >>= maybe leave (\_ -> signalQSemN semaphore wanted))
  mustWait <- isolated $ do
    Stock units waiters <- takeMVar stock
    if wanted <= units
      then False <$ (putMVar stock $! Stock (units - wanted) waiters)
      else True <$ (putMVar stock $! Stock units (joined waiters))
  when mustWait (takeMVar gate `onException` withdraw)

-- Data.Unique

newtype Unique = Unique Int deriving newtype (Eq, Ord)

lastUnique :: IORef Int
lastUnique = unsafePerformIO (newIORef 0)

newUnique :: IO Unique
newUnique = atomicModifyIORef' lastUnique (\n -> (n + 1, Unique (n + 1)))

hashUnique :: Unique -> Int
hashUnique (Unique n) = n
