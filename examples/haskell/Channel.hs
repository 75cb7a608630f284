-- An unbounded channel made of MVars: a list whose last tail is an empty MVar.
-- expect: may, should
import Control.Concurrent (forkIO)
import Control.Concurrent.MVar
import Control.Monad

type Stream a = MVar (Item a)
data Item a = Item a (Stream a)
data Channel a = Channel {front, back :: MVar (Stream a)}

newChannel :: IO (Channel a)
newChannel = do
  hole <- newEmptyMVar
  Channel <$> newMVar hole <*> newMVar hole

send :: Channel a -> a -> IO ()
send channel x = do
  hole <- newEmptyMVar
  end <- takeMVar (back channel)
  putMVar end (Item x hole)
  putMVar (back channel) hole

receive :: Channel a -> IO a
receive channel = do
  stream <- takeMVar (front channel)
  Item x rest <- takeMVar stream
  putMVar (front channel) rest
  return x

main :: IO ()
main = do
  channel <- newChannel
  forkIO (mapM_ (send channel) "ab")
  forkIO (send channel 'X')
  replicateM 3 (receive channel) >>= putStrLn
