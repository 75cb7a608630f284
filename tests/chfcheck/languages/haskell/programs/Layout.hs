module Main where {
import Control.Monad;
{- A comment {- in a comment -} -}
a --> b = not a || b; -- An operator, and then a comment.
;
data T = T {
x :: Int
} deriving Show;

f n = g n + h
  where g 0 = 1
        g k = k
        h = 2
;
braces = do { print 1
            ; let { y = 2; z = 3 }
            ; print (y + z) ;; print 4; };

main = do
  braces
  print (True --> False, f 0, T { x = 1 })
  if f 1 > 2
  then print "then"
  else print "else"
  if False then do
    print 1
  else do
    print 2
    print 3
  let a = 1; b = 2
      c = case a of 1 -> "one"
                    _ -> "many"
  let d = 4 in print d
  print (case b of 2 -> 'x', c)
  (do print 5
      print 6) >> print 7
  forM_ [n|n<-[8]] $ \n -> do print n
                              print (n + 1)
  print 10
    >> print 11
  return 12
  >>= print
}
