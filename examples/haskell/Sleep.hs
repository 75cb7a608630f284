-- main sleeps so that the worker takes the job first. Sleeping orders nothing.
-- expect: may, not should
import Control.Concurrent

main :: IO ()
main = do
  slot <- newMVar "job"
  forkIO $ do
    job <- takeMVar slot
    putMVar slot (job ++ " done")
  threadDelay 100000
  report <- takeMVar slot
  if report == "job" then takeMVar slot >>= putStrLn else putStrLn report
