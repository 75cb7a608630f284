-- expect: may, should
-- Main has no operation that can block.
-- The outputs are the prefixes, in whole lines, of "1\n2\n3\n...".
import Control.Concurrent
import Control.Monad

main :: IO ()
main = do
  _ <- forkIO $ forM_ [1 :: Integer ..] $ \i -> print i >> threadDelay 1000
  threadDelay 10000
