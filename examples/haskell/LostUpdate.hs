-- Two threads add one to a counter. Both may read 0 before either writes, and then it prints 1.
-- expect: may, should
import Control.Concurrent

increment :: MVar Int -> IO ()
increment counter = do
  n <- readMVar counter
  swapMVar counter (n + 1)
  return ()

main :: IO ()
main = do
  counter <- newMVar 0
  done <- newEmptyMVar
  forkIO (increment counter >> putMVar done ())
  increment counter
  takeMVar done
  readMVar counter >>= print
