-- expect: may, should
-- `size` workers meet twice at a barrier. The last to arrive opens the gate for all.
import Control.Concurrent
import Control.Monad

size = 3

data Barrier = Barrier (MVar (Int, MVar ()))

arrive :: Barrier -> IO ()
arrive (Barrier state) = do
  (waiting, gate) <- takeMVar state
  if waiting + 1 == size
    then do
      next <- newEmptyMVar
      putMVar gate ()
      putMVar state (0, next)
    else putMVar state (waiting + 1, gate) >> readMVar gate

main :: IO ()
main = do
  gate <- newEmptyMVar
  barrier <- Barrier <$> newMVar (0, gate)
  work <- newMVar (0 :: Int)
  done <- newEmptyMVar
  replicateM_ size $ forkIO $ do
    replicateM_ 2 (modifyMVar_ work (\n -> return $! n + 1) >> arrive barrier)
    putMVar done ()
  replicateM_ size (takeMVar done)
  readMVar work >>= print
