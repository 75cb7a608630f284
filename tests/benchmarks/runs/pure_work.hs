-- There is no race, only much pure work in a thread.
import Control.Concurrent

size :: Int
size = 10

calls :: Int -> Int
calls n = if n < 2 then 1 else calls (n - 1) + calls (n - 2)

main :: IO ()
main = do
  result <- newEmptyMVar
  _ <- forkIO (putMVar result (calls size))
  takeMVar result >>= print
