-- A kill between the worker's take and its put leaves the counter empty for good.
-- expect: may, not should
import Control.Concurrent

main :: IO ()
main = do
  counter <- newMVar (0 :: Int)
  worker <- forkIO $ do
    n <- takeMVar counter
    putMVar counter (n + 1)
  killThread worker
  total <- readMVar counter
  print total
