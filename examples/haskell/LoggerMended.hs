-- A logging thread, mended: main asks it to stop, and waits for the answer.
-- expect: may, should
import Control.Concurrent

data Request = Say String | Stop (MVar ())

logger :: MVar Request -> IO ()
logger inbox = do
  request <- takeMVar inbox
  case request of
    Say text -> putStrLn text >> logger inbox
    Stop stopped -> putMVar stopped ()

main :: IO ()
main = do
  inbox <- newEmptyMVar
  forkIO (logger inbox)
  putMVar inbox (Say "starting")
  putMVar inbox (Say "finished")
  stopped <- newEmptyMVar
  putMVar inbox (Stop stopped)
  takeMVar stopped
