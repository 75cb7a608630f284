-- expect: may, should
-- `size` readers share a room, from which the first of them locks out two writers.
import Control.Concurrent
import Control.Monad
import Data.IORef

size = 3

main :: IO ()
main = do
  readers <- newMVar (0 :: Int)
  room <- newMVar ()
  value <- newIORef (0 :: Int)
  done <- newEmptyMVar
  replicateM_ size $ forkIO $ do
    modifyMVar_ readers $ \n -> when (n == 0) (takeMVar room) >> return (n + 1)
    _ <- readIORef value
    modifyMVar_ readers $ \n -> when (n == 1) (putMVar room ()) >> return (n - 1)
    putMVar done ()
  replicateM_ 2 $ forkIO $ do
    withMVar room $ \_ -> readIORef value >>= writeIORef value . (+ 1)
    putMVar done ()
  replicateM_ (size + 2) (takeMVar done)
  readIORef value >>= print
