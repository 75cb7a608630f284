-- Two threads add one to a counter, mended: it stays empty from the read to the write.
-- expect: may, should
import Control.Concurrent

increment :: MVar Int -> IO ()
increment counter = modifyMVar_ counter (\n -> return (n + 1))

main :: IO ()
main = do
  counter <- newMVar 0
  done <- newEmptyMVar
  forkIO (increment counter >> putMVar done ())
  increment counter
  takeMVar done
  readMVar counter >>= print
