-- expect: may, should
-- outputs: ["go\n"]
-- The count of tries grows, though nothing ever reads it.
import Control.Concurrent
import Control.Monad
import Data.IORef

main :: IO ()
main = do
  flag <- newIORef False
  _ <- forkIO (writeIORef flag True)
  let spin :: Int -> IO ()
      spin tries = readIORef flag >>= \up -> unless up (spin (tries + 1))
  spin 0
  putStrLn "go"
