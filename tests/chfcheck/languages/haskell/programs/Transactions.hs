{-# LANGUAGE ScopedTypeVariables #-}
import Control.Applicative
import Control.Concurrent.STM
import Control.Concurrent.STM.TSem
import Control.Exception
import Control.Monad

-- Prints the result, or that it would wait.
attempt :: Show a => STM a -> IO ()
attempt action = atomically (fmap show action `orElse` return "waits") >>= putStrLn

main :: IO ()
main = do
  var <- newTVarIO 1
  other <- atomically (newTVar 1)
  attempt $ modifyTVar var (+ 1) >> modifyTVar' var (* 3) >> swapTVar var 7
  attempt $ stateTVar var (\n -> (show n, n + 1))
  attempt $ writeTVar var 0 >> check False
  attempt $ (writeTVar var 0 >> retry) <|> (empty `mplus` readTVar var)
  attempt $ (writeTVar var 0 >> throwSTM Overflow) `catchSTM` \Overflow -> readTVar var
  attempt $ (retry :: STM ()) `catchSTM` \(SomeException _) -> return ()
  attempt $ (readTVar var >>= \n -> return $! n `div` 0) `catchSTM` \(_ :: ArithException) -> return 0
  atomically (writeTVar var 0 >> (throwSTM Underflow `orElse` return ()) `catchSTM` \(ErrorCall _) -> retry)
    `catch` \(e :: ArithException) -> print e
  readTVarIO var >>= \n -> print (n, var == var, var == other)
  registerDelay 1000 >>= \due -> atomically (readTVar due >>= check)

  boxes <- sequence [newTMVarIO 'a', newEmptyTMVarIO, atomically (newTMVar 'b'), atomically newEmptyTMVar]
  forM_ boxes $ \box -> do
    attempt (isEmptyTMVar box) >> attempt (tryReadTMVar box) >> attempt (readTMVar box)
    attempt (swapTMVar box 'c') >> attempt (putTMVar box 'd') >> attempt (tryPutTMVar box 'e')
    attempt (takeTMVar box) >> attempt (tryTakeTMVar box) >> attempt (tryPutTMVar box 'f')
  print (map (== head boxes) boxes)

  forM_ [newTChanIO, atomically newTChan] $ \new -> do
    channel <- new
    attempt (readTChan channel) >> attempt (tryPeekTChan channel) >> attempt (isEmptyTChan channel)
    [copy, clone] <- atomically (writeTChan channel 'a' >> sequence [dupTChan channel, cloneTChan channel])
    attempt (writeTChan channel 'b' >> unGetTChan channel 'c' >> peekTChan channel)
    forM_ [channel, copy, clone] (attempt . replicateM 3 . tryReadTChan)
    print (channel == channel, channel == copy)
  forM_ [newBroadcastTChanIO, atomically newBroadcastTChan] $ \new -> do
    channel <- new
    attempt (dupTChan channel >>= \copy -> writeTChan channel 'a' >> readTChan copy)
    attempt (readTChan channel) `catch` \(ErrorCall message) -> putStrLn message

  forM_ [newTQueueIO, atomically newTQueue] $ \new -> do
    queue <- new
    attempt (peekTQueue queue) >> attempt (tryReadTQueue queue) >> attempt (isEmptyTQueue queue)
    attempt (mapM_ (writeTQueue queue) "abc" >> unGetTQueue queue 'd' >> tryPeekTQueue queue)
    attempt (readTQueue queue) >> attempt (flushTQueue queue) >> attempt (readTQueue queue)
  forM_ [newTBQueueIO 2, atomically (newTBQueue 3)] $ \new -> do
    queue <- new
    attempt (peekTBQueue queue) >> attempt (tryReadTBQueue queue) >> attempt (isEmptyTBQueue queue)
    mapM_ (attempt . writeTBQueue queue) "ab" >> attempt (unGetTBQueue queue 'c') >> attempt (writeTBQueue queue 'd')
    attempt (isFullTBQueue queue) >> attempt (lengthTBQueue queue) >> attempt (tryPeekTBQueue queue)
    attempt (readTBQueue queue) >> attempt (flushTBQueue queue) >> print (queue == queue)

  semaphore <- atomically (newTSem (-1))
  forM_ [return (), signalTSem semaphore, signalTSemN 2 semaphore, return (), return ()] $ \signal ->
    atomically signal >> attempt (waitTSem semaphore)
