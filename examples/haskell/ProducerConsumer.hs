-- A producer and a consumer, with a semaphore that keeps at most two items in the channel.
-- expect: may, should
import Control.Concurrent
import Control.Monad

main :: IO ()
main = do
  items <- newChan
  room <- newQSem 2
  forkIO $ forM_ [1 .. 3] $ \item -> do
    waitQSem room
    writeChan items (item * item)
  replicateM_ 3 $ do
    item <- readChan items
    signalQSem room
    putStrLn ("consumed " ++ show item)
