-- A logging thread. main does not wait for it, so the last message may never be printed.
-- expect: may, should
import Control.Concurrent
import Control.Monad

startLogger :: IO (String -> IO ())
startLogger = do
  inbox <- newEmptyMVar
  forkIO $ forever $ takeMVar inbox >>= putStrLn
  return (putMVar inbox)

main :: IO ()
main = do
  say <- startLogger
  say "starting"
  say "finished"
