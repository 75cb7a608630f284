-- Data.Text, as a list that is evaluated in full. Its `length` is `text'length` here.

newtype Text = Text String deriving newtype (Eq, Ord, Show)

class IsString a where
  fromString :: String -> a

instance IsString [Char] where
  fromString s = s

instance Read Text where
  readsPrec d text = map (first text'pack) (readsPrec d text)

instance IsString Text where
  fromString s = text'pack s

instance Semigroup Text where
  a <> b = text'append a b

instance Monoid Text where
  mempty = text'empty

instance PrintfArg Text where
  formatted letter most (Text s) = formatted letter most s

text'pack :: String -> Text
text'pack s = Text (force (map valid s))
  where valid c = if c >= '\xD800' && c <= '\xDFFF' then '\xFFFD' else c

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

text'cons :: Char -> Text -> Text
text'cons c (Text s) = text'pack (c : s)

text'snoc :: Text -> Char -> Text
text'snoc (Text s) c = text'pack (s ++ [c])

text'uncons :: Text -> Maybe (Char, Text)
text'uncons (Text s) = fmap (second Text) (uncons s)

text'map :: (Char -> Char) -> Text -> Text
text'map f (Text s) = text'pack (map f s)

text'toUpper, text'toLower :: Text -> Text
text'toUpper (Text s) = text'pack (concatMap (\c -> if c == '\xDF' then "SS" else [toUpper c]) s)
text'toLower (Text s) = text'pack (concatMap (\c -> if c == '\x130' then "i\x307" else [toLower c]) s)

text'filter, text'takeWhile, text'dropWhile :: (Char -> Bool) -> Text -> Text
text'filter p (Text s) = text'pack (filter p s)
text'takeWhile p (Text s) = text'pack (takeWhile p s)
text'dropWhile p (Text s) = Text (dropWhile p s)

text'all, text'any :: (Char -> Bool) -> Text -> Bool
text'all p (Text s) = all p s
text'any p (Text s) = any p s

text'strip, text'stripStart, text'stripEnd :: Text -> Text
text'strip t = text'stripEnd (text'stripStart t)
text'stripStart t = text'dropWhile isSpace t
text'stripEnd (Text s) = text'pack (dropWhileEnd isSpace s)

text'isPrefixOf, text'isSuffixOf, text'isInfixOf :: Text -> Text -> Bool
text'isPrefixOf (Text !a) (Text !b) = isPrefixOf a b
text'isSuffixOf (Text !a) (Text !b) = isSuffixOf a b
text'isInfixOf (Text !a) (Text !b) = isInfixOf a b

text'stripPrefix :: Text -> Text -> Maybe Text
text'stripPrefix (Text a) (Text !b) = fmap Text (stripPrefix a b)

text'splitOn :: Text -> Text -> [Text]
text'splitOn (Text mark) (Text whole) = if null mark then error "Data.Text.splitOn: empty input" else pieces [] whole
  where
    pieces done s = case (stripPrefix mark s, s) of
      (Just rest, _) -> Text (reverse done) : pieces [] rest
      (_, c : rest) -> pieces (c : done) rest
      _ -> [Text (reverse done)]

text'replace :: Text -> Text -> Text -> Text
text'replace old !new whole
  | text'null old = error "Data.Text.replace: empty input"
  | otherwise = text'intercalate new (text'splitOn old whole)

text'putStr, text'putStrLn :: Text -> IO ()
text'putStr (Text s) = putStr s
text'putStrLn (Text s) = putStrLn s

text'hPutStr, text'hPutStrLn :: Handle -> Text -> IO ()
text'hPutStr handle (Text s) = hPutStr handle s
text'hPutStrLn handle (Text s) = hPutStrLn handle s

text'getLine, text'getContents :: IO Text
text'getLine = text'hGetLine stdin
text'getContents = text'hGetContents stdin

text'hGetLine, text'hGetContents :: Handle -> IO Text
text'hGetLine handle = fmap text'pack (hGetLine handle)
text'hGetContents handle = fmap text'pack (hGetContents handle)

text'interact :: (Text -> Text) -> IO ()
text'interact f = text'getContents >>= text'putStr . f
