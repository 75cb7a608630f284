-- expect: may, should
-- outputs: ["500500\n"]
-- 1,000 messages go through one Chan.
import Control.Concurrent
import Control.Monad

main :: IO ()
main = do
  c <- newChan
  _ <- forkIO $ forM_ [1 .. 1000 :: Int] (writeChan c)
  xs <- replicateM 1000 (readChan c)
  print (sum xs)
