-- Message passing: a number goes round a ring of threads, and each adds one.
import Control.Concurrent
import Control.Monad

size :: Int
size = 10

relay :: MVar Int -> Int -> IO (MVar Int)
relay from _ = do
  to <- newEmptyMVar
  _ <- forkIO $ forever $ do
    n <- takeMVar from
    putMVar to $! n + 1
  return to

main :: IO ()
main = do
  first <- newEmptyMVar
  end <- foldM relay first [1 .. 10]
  total <- foldM (\n _ -> putMVar first n >> takeMVar end) 0 [1 .. 50 * size]
  print total
