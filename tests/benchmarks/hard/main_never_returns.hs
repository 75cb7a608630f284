-- expect: not may
-- Main is a `forever`, so it cannot return, however large the count grows.
import Control.Concurrent
import Control.Monad

main :: IO ()
main = do
  requests <- newEmptyMVar
  _ <- forkIO (mapM_ (putMVar requests) [1 :: Integer ..])
  forever (takeMVar requests >>= print)
