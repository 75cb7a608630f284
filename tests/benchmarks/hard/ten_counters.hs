-- expect: may, should
-- outputs: ["1000\n"]
-- Ten threads add 1 to a locked counter a hundred times each.
import Control.Concurrent
import Control.Monad

main :: IO ()
main = do
  counter <- newMVar (0 :: Int)
  dones <- replicateM 10 newEmptyMVar
  forM_ dones $ \done -> forkIO $ do
    replicateM_ 100 (modifyMVar_ counter (\n -> return $! n + 1))
    putMVar done ()
  mapM_ takeMVar dones
  readMVar counter >>= print
