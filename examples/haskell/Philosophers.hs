-- Dining philosophers. Each picks up the left fork first, so all can end up holding one.
-- expect: may, not should
import Control.Concurrent
import Control.Monad

type Fork = MVar ()

dine :: String -> Fork -> Fork -> MVar () -> IO ()
dine name first second done = do
  takeMVar first
  takeMVar second
  putStrLn (name ++ " eats")
  putMVar second ()
  putMVar first ()
  putMVar done ()

main :: IO ()
main = do
  fork1 <- newMVar ()
  fork2 <- newMVar ()
  fork3 <- newMVar ()
  done <- newEmptyMVar
  forkIO (dine "Plato" fork1 fork2 done)
  forkIO (dine "Hume" fork2 fork3 done)
  forkIO (dine "Kant" fork3 fork1 done)
  replicateM_ 3 (takeMVar done)
