-- Exceptions: a third of the jobs throw from pure code, through a `finally`, to a handler.
import Control.Exception
import Control.Monad
import Data.IORef

size :: Int
size = 10

data Refused = Refused Int deriving Show
instance Exception Refused

job :: Int -> Int
job n = if n `mod` 3 == 0 then throw (Refused n) else sum [1 .. n `mod` 10]

main :: IO ()
main = do
  cleanups <- newIORef (0 :: Int)
  let attempt total n = do
        result <- try (evaluate (job n) `finally` modifyIORef' cleanups (+ 1))
        return $! total + either (\(Refused k) -> k) id result
  total <- foldM attempt 0 [1 .. 100 * size]
  print total
  readIORef cleanups >>= print
