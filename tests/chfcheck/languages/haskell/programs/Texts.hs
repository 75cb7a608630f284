{-# LANGUAGE OverloadedStrings #-}
import Data.String
import Data.Text (Text)
import qualified Data.Text as T
import qualified Data.Text.IO as T
import System.IO
import Text.Printf

newtype Name = Name String deriving Show
instance IsString Name where fromString = Name

greet :: Text -> Text
greet "" = "nobody"
greet name = "hello, " <> name

main :: IO ()
main = do
  mapM_ (T.putStrLn . greet) [mempty, T.pack "you", T.singleton 'x' `T.append` T.empty]
  print ("n" :: Name, "a" ++ "b", T.length "abc", T.null "", T.unpack "u", T.take 2 "abc" < T.drop 1 "abc")
  print (T.words "a b", T.lines "a\nb", T.concat ["a", "b"], T.intercalate ", " ["a", "b"], T.reverse "ab")
  T.putStr (T.unlines [T.unwords ["a", "b"]]) >> T.hPutStr stdout "c" >> T.hPutStrLn stdout "d"
  printf "%s %d\n" (greet "printf") (1 :: Int)
