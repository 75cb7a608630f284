-- Read, for numbers, characters, strings and derived instances.

type ReadS a = String -> [(a, String)]

class Read a where
  readsPrec :: Int -> ReadS a
  readList :: ReadS [a]
  readList = readerAbove 11 0 (readTokens "[" >> (none <|> items))
    where
      none = [] <$ readTokens "]"
      items = liftA2 (:) (readAt 0) (none <|> (readTokens "," >> items))

reads :: Read a => ReadS a
reads text = readsPrec 0 text

wholeReadings :: Read a => String -> [a]
wholeReadings text = [x | (x, rest) <- reads text, all isSpace rest]

readEither :: Read a => String -> Either String a
readEither text = case wholeReadings text of
  [x] -> Right x
  [] -> Left "Prelude.read: no parse"
  _ -> Left "Prelude.read: ambiguous parse"

readMaybe :: Read a => String -> Maybe a
readMaybe text = either (const Nothing) Just (readEither text)

read :: Read a => String -> a
read text = either error id (readEither text)

readParen :: Bool -> ReadS a -> ReadS a
readParen needed reader text = (if needed then [] else reader text) ++ enclosed
  where
    enclosed = [(x, rest) | inner <- past '(' text, (x, end) <- readParen False reader inner, rest <- past ')' end]
    past bracket start = [rest | c : rest <- [dropWhile isSpace start], c == bracket]

lex :: ReadS String
lex text = case dropWhile isSpace text of
  [] -> [("", "")]
  start@('"' : _) -> [splitAt width start | (_, width) <- stringAt start]
  start@('\'' : _) -> [splitAt width start | (_, width) <- charAt start]
  start@(c : rest)
    | isDigit c -> [lexNumber start]
    | isAlpha c || c == '_' -> [span (\d -> isAlphaNum d || d == '_' || d == '\'') start]
    | c `elem` "(),[]{};`" -> [([c], rest)]
    | isOperator c -> [span isOperator start]
    | otherwise -> []
  where
    isOperator c = (isSymbol c || isPunctuation c) && c `notElem` ",;()[]{}`_\"'"

lexNumber :: String -> (String, String)
lexNumber ('0' : x : rest@(d : _))
  | (x == 'x' || x == 'X') && isHexDigit d = first (['0', x] ++) (span isHexDigit rest)
  | (x == 'o' || x == 'O') && isOctDigit d = first (['0', x] ++) (span isOctDigit rest)
lexNumber text = power (fraction (span isDigit text))
  where
    fraction found@(_, '.' : _) = extended 1 found
    fraction found = found
    power found@(_, e : next : _) | e == 'e' || e == 'E' = extended (if next == '-' || next == '+' then 2 else 1) found
    power found = found
    extended marks found@(token, rest) = case span isDigit (drop marks rest) of
      ([], _) -> found
      (digits, after) -> (token ++ take marks rest ++ digits, after)

-- What derived instances are written with.

newtype Reading a = Reading { runReading :: ReadS a }

instance Functor Reading where
  fmap f m = liftM f m

instance Applicative Reading where
  pure x = Reading (\text -> [(x, text)])
  f <*> m = ap f m

instance Monad Reading where
  m >>= f = Reading (\text -> [found | (x, rest) <- runReading m text, found <- runReading (f x) rest])

instance Alternative Reading where
  empty = Reading (const [])
  m <|> n = Reading (\text -> runReading m text ++ runReading n text)

readAt :: Read a => Int -> Reading a
readAt d = Reading (readsPrec d)

readTokens :: String -> Reading ()
readTokens wanted = case lex wanted of
  [(token@(_ : _), rest)] -> Reading (next token . dropWhile isSpace) >> readTokens rest
  _ -> return ()
  where next token text = [((), rest) | token `isPrefixOf` text, (found, rest) <- lex text, found == token]

readerAbove :: Int -> Int -> Reading a -> ReadS a
readerAbove precedence d m = readParen (d > precedence) (runReading m)

-- Literals

inBase :: Integer -> String -> Integer
inBase base digits = foldl' (\n d -> n * base + toInteger (digitToInt d)) 0 digits

readHex, readOct, readDec :: (Eq a, Num a) => ReadS a
readHex = readDigits 16 isHexDigit
readOct = readDigits 8 isOctDigit
readDec = readDigits 10 isDigit

readDigits :: Num a => Integer -> (Char -> Bool) -> ReadS a
readDigits base isOne text = [(fromInteger (inBase base digits), rest) | (digits@(_ : _), rest) <- [span isOne text]]

readSignedBy :: Num a => (String -> [a]) -> ReadS a
readSignedBy value text = case dropWhile isSpace text of
    '(' : inner -> [(n, rest) | (n, end) <- readSignedBy value inner, ')' : rest <- [dropWhile isSpace end]]
    '-' : start -> map (first negate) (plain start)
    start -> plain start
  where plain start = [(n, rest) | (token, rest) <- lex start, n <- value token]

wholeValue :: String -> [Integer]
wholeValue ('0' : x : digits) | x `elem` "xX" = [inBase 16 digits] | x `elem` "oO" = [inBase 8 digits]
wholeValue digits = [inBase 10 digits | not (null digits), all isDigit digits]

fractionValue :: Fractional a => String -> [a]
fractionValue "NaN" = [0 / 0]
fractionValue "Infinity" = [1 / 0]
fractionValue token
  | [n] <- wholeValue token = [fromRational (n :% 1)]
  | otherwise = [fromRational ((inBase 10 digits * 10 ^ max 0 power) :% (10 ^ max 0 (-power))) | not (null whole)]
  where
    (whole, afterWhole) = span isDigit token
    (fraction, afterFraction) = span isDigit (dropWhile (== '.') afterWhole)
    digits = whole ++ fraction
    written = if null afterFraction then 0 else read (dropWhile (`elem` "eE+") afterFraction)
    -- Beyond these bounds the result is zero or infinite, whatever the exponent.
    power = max (-400 - genericLength digits) (min 400 (written - genericLength fraction)) :: Integer

-- Each of these gives the value at the start of a text, and how many characters spell it.

charAt, letterAt, escapeAt :: String -> [(Char, Int)]
charAt ('\'' : rest@(c : _)) | c /= '\'' = [(x, n + 2) | (x, n) <- letterAt rest, '\'' : _ <- [drop n rest]]
charAt _ = []
letterAt [] = []
letterAt (c : rest) = if c == '\\' then map (second (+ 1)) (escapeAt rest) else [(c, 1)]
escapeAt [] = []
escapeAt text@(c : rest)
  | isDigit c = numbered 10 0 (takeWhile isDigit text)
  | c == 'x' || c == 'X' = numbered 16 1 (takeWhile isHexDigit rest)
  | c == 'o' || c == 'O' = numbered 8 1 (takeWhile isOctDigit rest)
  | c == '^' = [(chr (ord d - 64), 2) | d <- take 1 rest, d >= '@' && d <= '_']
  | Just x <- lookup c (zip "\\\"'abtnvfr" "\\\"'\a\b\t\n\v\f\r") = [(x, 1)]
  | otherwise = take 1 [(x, length name) | (x, name) <- ('\DEL', "DEL") : zip ['\0' ..] controlNames, name `isPrefixOf` text]
  where
    numbered base marks digits =
      [(chr (fromInteger n), marks + length digits) | not (null digits), let n = inBase base digits, n <= 1114111]

stringAt :: String -> [(String, Int)]
stringAt start = case start of { '"' : _ -> past 1 start; _ -> [] }
  where
    past n text = map (second (+ n)) (inside (drop n text))
    inside ('"' : _) = [("", 1)]
    inside text@('\\' : '&' : _) = past 2 text
    inside text@('\\' : rest) | (gap@(_ : _), '\\' : _) <- span isSpace rest = past (length gap + 2) text
    inside text = [(c : more, width) | (c, n) <- letterAt text, (more, width) <- past n text]

readLiteral :: (String -> [(a, Int)]) -> ReadS a
readLiteral valueAt = readParen False $ \text ->
  let start = dropWhile isSpace text in map (second (`drop` start)) (valueAt start)

instance Read Integer where readsPrec _ = readSignedBy wholeValue
instance Read Int where readsPrec _ = readSignedBy (map fromInteger . wholeValue)
instance Read Double where readsPrec _ = readSignedBy fractionValue
instance Read Float where readsPrec _ = readSignedBy fractionValue

instance Read Natural where
  readsPrec d text = [(Natural n, rest) | (n, rest) <- readsPrec d text, n >= 0]

instance (Integral a, Read a) => Read (Ratio a) where
  readsPrec d = readerAbove 7 d (liftA2 (%) (readAt 8) (readTokens "%" >> readAt 8))

instance Read Char where
  readsPrec _ = readLiteral charAt
  readList text = readLiteral stringAt text ++ [([c | Listed c <- cs], rest) | (cs, rest) <- readList text]

-- A character in a list that is written with brackets.
newtype Listed = Listed Char

instance Read Listed where
  readsPrec d = runReading (fmap Listed (readAt d))

instance Read a => Read [a] where
  readsPrec _ = readList

instance Read () where
  readsPrec d = readerAbove 11 d (readTokens "()")
