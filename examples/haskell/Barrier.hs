-- A barrier: no thread starts its second phase until all have finished the first.
-- expect: may, should
import Control.Concurrent
import Control.Monad

data Barrier = Barrier {missing :: MVar Int, gate :: MVar ()}

newBarrier :: Int -> IO Barrier
newBarrier parties = Barrier <$> newMVar parties <*> newEmptyMVar

await :: Barrier -> IO ()
await barrier = do
  left <- modifyMVar (missing barrier) (\n -> return (n - 1, n - 1))
  when (left == 0) $ putMVar (gate barrier) ()
  readMVar (gate barrier)

main :: IO ()
main = do
  barrier <- newBarrier 3
  done <- newEmptyMVar
  replicateM_ 3 $ forkIO $ do
    putStrLn "first phase"
    await barrier
    putStrLn "second phase"
    putMVar done ()
  replicateM_ 3 (takeMVar done)
