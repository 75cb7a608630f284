-- Dining philosophers, mended: each picks up the fork with the lower number first.
-- expect: may, should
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
  forkIO (dine "Kant" fork1 fork3 done)
  replicateM_ 3 (takeMVar done)
