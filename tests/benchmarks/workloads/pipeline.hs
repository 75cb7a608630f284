-- expect: may, should
-- `size` numbers pass through `size` stages, which are joined by channels.
import Control.Concurrent
import Control.Monad

size = 3

stage :: Chan Int -> Int -> IO (Chan Int)
stage input step = do
  output <- newChan
  _ <- forkIO $ forever $ readChan input >>= writeChan output . (+ step)
  return output

main :: IO ()
main = do
  source <- newChan
  sink <- foldM stage source [1 .. size]
  mapM_ (writeChan source) [1 .. size]
  replicateM size (readChan sink) >>= print . sum
