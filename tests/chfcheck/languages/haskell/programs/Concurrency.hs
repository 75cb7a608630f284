-- Its threads take turns, so it has one output.
import Control.Concurrent
import Control.Monad
import Data.IORef

main :: IO ()
main = do
  box <- newMVar 1
  swapMVar box 2 >>= print
  withMVar box print >> withMVarMasked box print
  modifyMVar_ box (return . succ) >> modifyMVarMasked_ box (return . succ)
  modifyMVar box (\n -> return (n * 2, n)) >>= print
  modifyMVarMasked box (\n -> return (n + 1, n)) >>= print
  readMVar box >>= print
  takeMVar box >>= print
  putMVar box undefined

  ref <- newIORef 1
  writeIORef ref 2 >> modifyIORef ref (* 3) >> modifyIORef' ref succ
  atomicModifyIORef ref (\n -> (n + 1, n)) >>= print
  atomicModifyIORef' ref (\n -> (n + 1, n)) >>= print
  atomicWriteIORef ref 0 >> readIORef ref >>= print

  channel <- newChan
  writeChan channel 'a'
  copy <- dupChan channel
  forkIO (threadDelay 10 >> yield >> writeList2Chan channel "bc")
  replicateM 3 (readChan channel) >>= print
  replicateM 2 (readChan copy) >>= print

  semaphore <- newQSem 1
  waitQSem semaphore
  forkOn 0 (putStrLn "signalling" >> signalQSem semaphore)
  waitQSem semaphore
  units <- newQSemN 1
  forkIO (signalQSemN units 1 >> putStrLn "one more" >> signalQSemN units 1)
  waitQSemN units 3

  me <- myThreadId
  answer <- newEmptyMVar
  child <- forkIO (myThreadId >>= putMVar answer)
  its <- takeMVar answer
  print (its == child, its == me, me < child, take 9 (show me))
