-- expect: may, should
-- `size` customers come to a barber with two chairs, and each leaves if both are taken.
import Control.Concurrent
import Control.Monad

size = 3

main :: IO ()
main = do
  chairs <- newMVar (2 :: Int)
  queue <- newChan
  served <- newEmptyMVar
  _ <- forkIO $ forever $ do
    customer <- readChan queue
    modifyMVar_ chairs (return . (+ 1))
    putMVar customer ()
  replicateM_ size $ forkIO $ do
    sits <- modifyMVar chairs $ \n -> return (if n > 0 then (n - 1, True) else (n, False))
    when sits $ do
      haircut <- newEmptyMVar
      writeChan queue haircut
      takeMVar haircut
    putMVar served sits
  outcomes <- replicateM size (takeMVar served)
  print (length (filter id outcomes) >= 2)
