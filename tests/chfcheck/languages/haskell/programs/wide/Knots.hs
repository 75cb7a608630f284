{-# LANGUAGE RecordWildCards, RecursiveDo #-}
import Control.Concurrent
import Control.Monad.Fix

data Ring = Ring { label :: Char, next :: MVar Ring }

-- Each knot is tied before the statement that follows it needs the value.
segments :: IO ()
segments = mdo
  putStrLn "first"
  odds <- return (1 : map succ evens)
  let shown x = show x
      (one, _) = (head odds, ())
  evens <- return (map succ odds)
  print (take 3 odds, one)
  ones <- return (1 : ones)
  print (take 2 ones)

main :: IO ()
main = do
  segments
  let label = '?'
  rec a <- newMVar Ring {..}
      next <- newMVar (Ring 'b' a)
      let label = 'a'
  readMVar next >>= \(Ring _ m) -> readMVar m >>= \(Ring c _) -> print (c, label)
  done <- newEmptyMVar
  rec { t <- forkIO (myThreadId >>= putMVar done . (== t)) }
  takeMVar done >>= print
  print (mdo { rec { xs <- Just (1 : ys); let { z = 3 } }; Just ys <- Just (Just (2 : xs)); return (take z xs) })
  print (map (take 2) (mfix (\xs -> [1 : xs, 2 : xs])), take 2 (mfix (\xs x -> x : xs) 'r'))
