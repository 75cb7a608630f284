import Control.Exception
import qualified Data.Text.IO as T
import System.Environment
import System.IO

attempt :: Show a => IO a -> IO ()
attempt action = (action >>= print) `catch` \e -> print (e :: IOException)

main :: IO ()
main = do
  hSetEcho stdin False
  getProgName >> getArgs >>= print
  attempt (readLn :: IO Int) >> attempt (getLine >>= readIO :: IO Int)
  mapM_ attempt [getChar, hLookAhead stdin, getChar, hGetChar stdin]
  attempt isEOF >> attempt T.getLine >> attempt (hGetLine stdout) >> attempt (hIsEOF stdin)
  args <- getArgs
  case args of
    [] -> mapM_ attempt [getLine, getLine] >> attempt getChar >> attempt (hLookAhead stdin)
    [_] -> interact reverse
    _ -> hGetContents stdin >>= \rest -> attempt getLine >> print rest
