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

readEither :: Read a => String -> Either String a
readEither text = case [x | (x, rest) <- reads text, all isSpace rest] of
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
  '"' : rest -> [('"' : inner, after) | (inner, after) <- closedBy '"' rest]
  '\'' : rest -> [('\'' : inner, after) | (inner, after) <- closedBy '\'' rest]
  start@(c : rest)
    | isDigit c -> [lexNumber start]
    | isAlpha c || c == '_' -> [span (\d -> isAlphaNum d || d == '_' || d == '\'') start]
    | c `elem` "(),[]{};`" -> [([c], rest)]
    | isOperator c -> [span isOperator start]
    | otherwise -> []
  where
    isOperator c = (isSymbol c || isPunctuation c) && c `notElem` ",;()[]{}`_\"'"
    closedBy quote ('\\' : c : rest) = [('\\' : c : inner, after) | (inner, after) <- closedBy quote rest]
    closedBy quote (c : rest)
      | c == quote = [([c], rest)]
      | otherwise = [(c : inner, after) | (inner, after) <- closedBy quote rest]
    closedBy _ [] = []

lexNumber :: String -> (String, String)
lexNumber text = splitAt (length text - length after) text
  where
    after = case text of
      '0' : x : d : rest | x `elem` "xX" && isHexDigit d -> dropWhile isHexDigit rest
      '0' : o : d : rest | o `elem` "oO" && isOctDigit d -> dropWhile isOctDigit rest
      _ -> past ["e", "E", "e-", "E-", "e+", "E+"] (past ["."] (dropWhile isDigit text))
    past marks rest = case [more | Just (d : more) <- map (`stripPrefix` rest) marks, isDigit d] of
      more : _ -> dropWhile isDigit more
      [] -> rest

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

readSignedBy :: Num a => (String -> [a]) -> ReadS a
readSignedBy value = readParen False (runReading (plain <|> negative))
  where
    plain = Reading (\start -> [(n, rest) | (token, rest) <- lex start, n <- value token])
    negative = readTokens "-" >> fmap negate plain

wholeValue :: String -> [Integer]
wholeValue ('0' : x : digits) | x `elem` "xX" = [inBase 16 digits] | x `elem` "oO" = [inBase 8 digits]
wholeValue digits = [inBase 10 digits | not (null digits), all isDigit digits]

fractionValue :: Fractional a => String -> [a]
fractionValue "NaN" = [0 / 0]
fractionValue "Infinity" = [1 / 0]
fractionValue token
  | [n] <- wholeValue token = [fromInteger n]
  | otherwise = [fromRational (fromInteger digits * 10 ^^ (power - length fraction)) | not (null whole)]
  where
    (whole, afterWhole) = span isDigit token
    (fraction, afterFraction) = span isDigit (dropWhile (== '.') afterWhole)
    digits = inBase 10 (whole ++ fraction)
    power = if null afterFraction then 0 else read (dropWhile (`elem` "eE+") afterFraction)

unescaped :: String -> [String]
unescaped [] = [[]]
unescaped ('\\' : '&' : rest) = unescaped rest
unescaped ('\\' : rest)
  | (digits@(_ : _), after) <- span isDigit rest = map (chr (fromInteger (inBase 10 digits)) :) (unescaped after)
  | otherwise = take 1 [c : more | (c, escape) <- escapes, Just after <- [stripPrefix escape rest], more <- unescaped after]
  where escapes = [(c, [c]) | c <- "\\\"'"] ++ [(c, tail (showLitChar c "")) | c <- '\DEL' : ['\0' .. '\US']]
unescaped (c : rest) = map (c :) (unescaped rest)

readQuoted :: Char -> ReadS String
readQuoted quote = readParen False $ \text ->
  [(value, rest) | (q : inner, rest) <- lex text, q == quote, value <- unescaped (init inner)]

instance Read Integer where readsPrec _ = readSignedBy wholeValue
instance Read Int where readsPrec _ = readSignedBy (map fromInteger . wholeValue)
instance Read Double where readsPrec _ = readSignedBy fractionValue
instance Read Float where readsPrec _ = readSignedBy fractionValue

instance Read Char where
  readsPrec _ text = [(c, rest) | ([c], rest) <- readQuoted '\'' text]
  readList text = readQuoted '"' text ++ [([c | Listed c <- cs], rest) | (cs, rest) <- readList text]

-- A character in a list that is written with brackets.
newtype Listed = Listed Char

instance Read Listed where
  readsPrec d = runReading (fmap Listed (readAt d))

instance Read a => Read [a] where
  readsPrec _ = readList

instance Read () where
  readsPrec d = readerAbove 11 d (readTokens "()")
