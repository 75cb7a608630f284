-- Locks that are taken in two transactions, in opposite orders, deadlock as any others do.
-- expect: may, not should
import Control.Concurrent
import Control.Concurrent.STM

withBoth :: TMVar () -> TMVar () -> IO () -> IO ()
withBoth first second action = do
  atomically (takeTMVar first)
  atomically (takeTMVar second)
  action
  atomically (putTMVar first () >> putTMVar second ())

main :: IO ()
main = do
  pen <- newTMVarIO ()
  paper <- newTMVarIO ()
  forkIO (withBoth pen paper (return ()))
  withBoth paper pen (putStrLn "signed")
