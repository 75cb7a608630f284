-- Data.Text, as a list that is evaluated in full. Its `length` is `text'length` here.

newtype Text = Text String deriving newtype (Eq, Ord, Show)

class IsString a where
  fromString :: String -> a

instance IsString [Char] where
  fromString s = s

instance IsString Text where
  fromString s = text'pack s

instance Semigroup Text where
  a <> b = text'append a b

instance Monoid Text where
  mempty = text'empty

instance PrintfArg Text where
  formatted letter most (Text s) = formatted letter most s

text'pack :: String -> Text
text'pack s = Text (force s)

text'unpack :: Text -> String
text'unpack (Text s) = s

text'empty :: Text
text'empty = Text []

text'singleton :: Char -> Text
text'singleton c = text'pack [c]

text'append :: Text -> Text -> Text
text'append (Text a) (Text b) = text'pack (a ++ b)

text'length :: Text -> Int
text'length (Text s) = length s

text'null :: Text -> Bool
text'null (Text s) = null s

text'concat, text'unwords, text'unlines :: [Text] -> Text
text'concat texts = text'pack (concatMap text'unpack texts)
text'unwords texts = text'pack (unwords (map text'unpack texts))
text'unlines texts = text'pack (unlines (map text'unpack texts))

text'intercalate :: Text -> [Text] -> Text
text'intercalate between texts = text'concat (intersperse between texts)

text'words, text'lines :: Text -> [Text]
text'words (Text s) = map text'pack (words s)
text'lines (Text s) = map text'pack (lines s)

text'reverse :: Text -> Text
text'reverse (Text s) = Text (reverse s)

text'take, text'drop :: Int -> Text -> Text
text'take n (Text s) = text'pack (take n s)
text'drop n (Text s) = Text (s `seq` drop n s)

text'putStr, text'putStrLn :: Text -> IO ()
text'putStr (Text s) = putStr s
text'putStrLn (Text s) = putStrLn s

text'hPutStr, text'hPutStrLn :: Handle -> Text -> IO ()
text'hPutStr handle (Text s) = hPutStr handle s
text'hPutStrLn handle (Text s) = hPutStrLn handle s
