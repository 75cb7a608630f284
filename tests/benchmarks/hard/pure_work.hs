-- expect: may, should
-- outputs: ["10946\n"]
-- There is no race, only pure work.
import Control.Concurrent
ways :: Int -> Int
ways n = if n < 2 then 1 else ways (n - 1) + ways (n - 2)
main = do
  box <- newEmptyMVar
  forkIO (putMVar box (ways 20))
  takeMVar box >>= print
