-- The mask lets the kill in only during the work, and there a handler puts the old value back.
-- This is what modifyMVar_ does.
-- expect: may, should
import Control.Concurrent
import Control.Exception

main :: IO ()
main = do
  counter <- newMVar (0 :: Int)
  worker <- forkIO $ mask $ \restore -> do
    n <- takeMVar counter
    new <- restore (evaluate (n + 1))
      `onException` (putStrLn "undone" >> putMVar counter n)
    putMVar counter new
  killThread worker
  total <- readMVar counter
  print total
