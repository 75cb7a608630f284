-- Readers share a room that a writer needs alone, so no reader sees half of a write.
-- expect: may, should
import Control.Concurrent
import Control.Monad
import Data.IORef

data Lock = Lock {readers :: MVar Int, room :: MVar ()}

reading, writing :: Lock -> IO a -> IO a
reading lock action = do
  modifyMVar_ (readers lock) $ \n -> do
    when (n == 0) $ takeMVar (room lock)
    return (n + 1)
  result <- action
  modifyMVar_ (readers lock) $ \n -> do
    when (n == 1) $ putMVar (room lock) ()
    return (n - 1)
  return result
writing lock action = withMVar (room lock) (const action)

main :: IO ()
main = do
  lock <- Lock <$> newMVar 0 <*> newMVar ()
  x <- newIORef 0
  y <- newIORef 0
  seen <- newEmptyMVar
  forkIO $ writing lock (writeIORef x 1 >> writeIORef y 1)
  replicateM_ 2 $ forkIO $ do
    pair <- reading lock ((,) <$> readIORef x <*> readIORef y)
    putMVar seen pair
  replicateM_ 2 (takeMVar seen >>= print)
