-- expect: may, should
-- Some worker can always send a note, and main needs only ten.
import Control.Concurrent
import Control.Monad
main = do
  room <- newQSem 3
  notes <- newEmptyMVar
  forM_ [1 .. 5] $ \n -> forkIO $ forever $ do
    waitQSem room
    putMVar notes (show n ++ " in")
    signalQSem room
    putMVar notes (show n ++ " out")
  replicateM_ 10 (takeMVar notes >>= putStrLn)
