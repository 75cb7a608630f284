{-# LANGUAGE RankNTypes, ScopedTypeVariables #-}
-- Its threads take turns, so it has one output.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef
import Data.Unique
import Debug.Trace
import GHC.Conc (getNumProcessors, labelThread, numCapabilities, par, pseq)
import System.Environment
import System.IO.Unsafe
import System.Mem
import System.Timeout

counter :: IORef Int
{-# NOINLINE counter #-}
counter = unsafePerformIO (newIORef 0)

counters :: MVar [IORef Int]
{-# NOINLINE counters #-}
counters = unsafePerformIO $ newMVar [counter]

state :: IO ()
state = getMaskingState >>= print

twice :: (forall a. IO a -> IO a) -> IO ()
twice restore = restore getMaskingState >>= restore . print

-- Runs the action in a thread, and kills that where it blocks.
killed :: IO a -> IO ()
killed action = do
  end <- newEmptyMVar
  thread <- mask_ (forkFinally action (putMVar end))
  killThread thread
  takeMVar end >>= putStrLn . either show (const "finished")

main :: IO ()
main = do
  forM_ [id, mask_, uninterruptibleMask_] $ \around -> around $ do
    mask (\restore -> state >> restore getMaskingState >>= restore . print)
    uninterruptibleMask (\restore -> state >> twice restore)
    mask twice >> interruptible state >> allowInterrupt
    throwIO Overflow `catch` \Overflow -> state
    bracket state (const state) (const state) `finally` state
    box <- newMVar ()
    withMVar box (const state) >> withMVarMasked box (const state)
    modifyMVarMasked_ box (const state) >> modifyMVarMasked box (\_ -> (,) () <$> state)
    forkIO (state >> takeMVar box) >> putMVar box ()
    forkIOWithUnmask (\unmask -> state >> unmask state >> takeMVar box) >> putMVar box ()
    forkOnWithUnmask 0 (\unmask -> twice unmask >> takeMVar box) >> putMVar box ()

  never <- newEmptyMVar
  box <- newMVar 'a'
  killed (modifyMVar_ box (\_ -> takeMVar never))
  killed (modifyMVar box (\_ -> threadDelay 100000000 >> return ('b', ())))
  killed (withMVar box (\_ -> takeMVar never))
  killed (swapMVar box 'c')
  try (modifyMVar box (\_ -> return (throw Underflow))) >>= \(r :: Either ArithException ()) -> print r
  tryPutMVar box 'd' >>= print >> isEmptyMVar box >>= print
  replicateM 2 (tryReadMVar box >>= \seen -> (,) seen <$> tryTakeMVar box) >>= print
  tryPutMVar box 'e' >>= print

  channel <- newChan
  killed (readChan channel)
  writeList2Chan channel "xyz" >> readChan channel >>= print
  getChanContents channel >>= print . take 2
  semaphore <- newQSem 0
  killed (waitQSem semaphore)
  signalQSem semaphore >> waitQSem semaphore
  units <- newQSemN 1
  killed (waitQSemN units 3)
  signalQSemN units 1 >> waitQSemN units 2
  other <- newIORef 0
  print (box == box, box == never, counter == other, channel == channel)

  me <- myThreadId
  labelThread me "main"
  uninterruptibleMask_ (throwTo me UserInterrupt) `catch` \(e :: AsyncException) -> print e
  child <- forkIO (return ())
  print (child == me, me < child)

  timeout 1000 (takeMVar never) >>= print
  timeout 0 state >>= print >> timeout (-1) state >>= print
  mask_ (timeout 1000 (takeMVar never `catch` \(e :: SomeAsyncException) -> print e >> throwIO e)) >>= print

  readMVar counters >>= mapM_ (`modifyIORef` succ)
  atomicModifyIORef counter (\n -> (n * 5, n)) >>= print
  atomicModifyIORef' counter (\n -> (n + 1, n)) >>= print
  readIORef counter >>= print
  [a, b] <- replicateM 2 newUnique
  print (a == b, a < b, hashUnique b - hashUnique a)

  performGC >> performMajorGC >> performMinorGC >> setNumCapabilities 1
  traceIO "to standard error" >> traceEventIO "event" >> traceMarkerIO "marker"
  getNumCapabilities >>= \n -> getNumProcessors >>= \m -> print (n, numCapabilities, m > 0)
  runInBoundThread (runInUnboundThread getArgs) >>= print
  print (rtsSupportsBoundThreads, 1 `par` 2 `pseq` 3)
