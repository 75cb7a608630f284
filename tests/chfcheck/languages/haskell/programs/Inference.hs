-- Definitions without signatures, and types that CHF has to represent with care.
import Control.Concurrent

ping 0 _ = return ()
ping n box = putMVar box n >> pong (n - 1) box
pong n box = takeMVar box >>= print >> ping n box

data Task m = Step (m (Task m)) | Split (Task m) (Task m) | Stop

schedule [] = return ()
schedule (Step step : rest) = step >>= \next -> schedule (rest ++ [next])
schedule (Split a b : rest) = schedule (rest ++ [a, b])
schedule (Stop : rest) = schedule rest

newtype Fix f = In (f (Fix f))
data Layer a r = Nil | Cons a r

size (In Nil) = 0
size (In (Cons _ rest)) = 1 + size rest

newtype Server = Server (Int -> IO Server)

adder total = Server $ \n -> print (total + n) >> return (adder (total + n))

-- Names that the .chf notation has for itself.
data Pair = Pair Int Int deriving Show
nu = 1
letrec = 2
future = 3

main = do
  newEmptyMVar >>= ping 2
  newEmptyMVar >>= ping 1.0
  schedule [Split (Step (print 1 >> return Stop)) (Step (print 2 >> return Stop))]
  print (schedule [Step (Just Stop), Step Nothing], size (In (Cons 'a' (In Nil))))
  let Server first = adder 0
  Server second <- first 1
  second 2
  let say x = print x
  say (Pair nu letrec) >> say future
  job <- newMVar (say "an action in an MVar")
  takeMVar job >>= id
