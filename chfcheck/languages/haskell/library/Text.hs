-- Characters, strings, Show, and the pieces of printf.

foreign import prim "ord" ord :: Char -> Int
foreign import prim "chr" chr :: Int -> Char
foreign import prim "upperChar" upperChar :: Char -> Char
foreign import prim "lowerChar" lowerChar :: Char -> Char
foreign import prim "categoryOfChar" category :: Char -> Packed
foreign import prim "show" decimal :: a -> Packed
foreign import prim "singleton" packChar :: Char -> Packed
foreign import prim "++" appendPacked :: Packed -> Packed -> Packed
foreign import prim "headOfString" headOfString :: Packed -> Char
foreign import prim "tailOfString" tailOfString :: Packed -> Packed

-- The translation knows these two, and leaves out a `pack` of an `unpack`.
pack :: String -> Packed
pack text = packOnto (pack []) text

unpack :: Packed -> String
unpack s = if equal s (pack []) then [] else headOfString s : unpack (tailOfString s)

packOnto :: Packed -> String -> Packed
packOnto s [] = s
packOnto s (c : cs) = (packOnto $! appendPacked s (packChar c)) cs

-- Characters

typed'chr :: Int -> Char
typed'chr n
  | n < 0 || n > 1114111 = error ("Prelude.chr: bad argument: " ++ showsPrec 9 n "")
  | otherwise = character n

foreign import prim "chr" character :: Int -> Char

-- CHF leaves a letter alone if its other case takes several, but for these GHC has a single one.
toUpper, toLower :: Char -> Char
toUpper c
  | c < '\x1F80' = upperChar c
  | c < '\x1FB0' && ord c `mod` 16 < 8 = character (ord c + 8)
  | c == '\x1FB3' || c == '\x1FC3' || c == '\x1FF3' = character (ord c + 9)
  | otherwise = upperChar c
toLower c = if c == '\x130' then 'i' else lowerChar c

instance Bounded Char where
  minBound = '\0'
  maxBound = '\1114111'

instance Enum Char where
  toEnum = chr
  fromEnum = ord
  enumFrom c = [c .. maxBound]
  enumFromThen c d = [c, d .. if d >= c then maxBound else minBound]

isIn :: String -> Char -> Bool
isIn name c = equal (category c) (pack name)

isOfKind :: Char -> Char -> Bool
isOfKind letter c = headOfString (category c) == letter

isAlpha, isLetter, isAlphaNum, isNumber, isMark, isPunctuation, isSymbol, isSeparator :: Char -> Bool
isAlpha c = isOfKind 'L' c
isLetter c = isAlpha c
isAlphaNum c = isAlpha c || isNumber c
isNumber c = isOfKind 'N' c
isMark c = isOfKind 'M' c
isPunctuation c = isOfKind 'P' c
isSymbol c = isOfKind 'S' c
isSeparator c = isOfKind 'Z' c

isUpper, isLower, isSpace, isControl, isPrint, isAscii, isLatin1 :: Char -> Bool
isUpper c = isIn "Lu" c || isIn "Lt" c
isLower c = isIn "Ll" c
isSpace c = isIn "Zs" c || (c >= '\t' && c <= '\r')
isControl c = isIn "Cc" c
isPrint c = not (isOfKind 'C' c || isIn "Zl" c || isIn "Zp" c)
isAscii c = c < '\128'
isLatin1 c = c < '\256'

isDigit, isOctDigit, isHexDigit, isAsciiUpper, isAsciiLower :: Char -> Bool
isDigit c = c >= '0' && c <= '9'
isOctDigit c = c >= '0' && c <= '7'
isHexDigit c = isDigit c || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F')
isAsciiUpper c = c >= 'A' && c <= 'Z'
isAsciiLower c = c >= 'a' && c <= 'z'

digitToInt :: Char -> Int
digitToInt c
  | isDigit c = ord c - ord '0'
  | isHexDigit c = ord (toLower c) - ord 'a' + 10
  | otherwise = error "Char.digitToInt: not a digit"

intToDigit :: Int -> Char
intToDigit n
  | n < 0 || n > 15 = error "Char.intToDigit: not a digit"
  | otherwise = chr (if n < 10 then ord '0' + n else ord 'a' + n - 10)

-- Strings

lines, words :: String -> [String]
lines [] = []
lines text = let (line, rest) = break (== '\n') text in line : lines (drop 1 rest)
words text = case dropWhile isSpace text of
  [] -> []
  start -> let (word, rest) = break isSpace start in word : words rest

unlines, unwords :: [String] -> String
unlines [] = []
unlines (line : rest) = line ++ '\n' : unlines rest
unwords [] = []
unwords (word : rest) = word ++ concatMap (' ' :) rest

-- Show

type ShowS = String -> String

class Show a where
  showsPrec :: Int -> a -> ShowS
  show :: a -> String
  showList :: [a] -> ShowS
  showsPrec _ x rest = show x ++ rest
  show x = showsPrec 0 x ""
  showList [] rest = '[' : ']' : rest
  showList (x : xs) rest = '[' : showsPrec 0 x (others xs)
    where
      others [] = ']' : rest
      others (y : ys) = ',' : showsPrec 0 y (others ys)

shows :: Show a => a -> ShowS
shows x rest = showsPrec 0 x rest

showChar :: Char -> ShowS
showChar c rest = c : rest

showString :: String -> ShowS
showString text rest = text ++ rest

showParen :: Bool -> ShowS -> ShowS
showParen needed inner rest = if needed then '(' : inner (')' : rest) else inner rest

showDigits :: Bool -> String -> ShowS
showDigits needsParentheses digits rest = showParen needsParentheses (digits ++) rest

instance Show Int where
  showsPrec d n rest = if d > 6 && n < 0 then showDigits True (show n) rest else show n ++ rest
  show n = unpack (decimal n)

instance Show Integer where
  showsPrec d n rest = if d > 6 && n < 0 then showDigits True (show n) rest else show n ++ rest
  show n = unpack (decimal n)

instance Show a => Show [a] where
  showsPrec _ xs rest = showList xs rest

instance Show Char where
  showsPrec _ '\'' rest = "'\\''" ++ rest
  showsPrec _ c rest = '\'' : showLitChar c ('\'' : rest)
  showList text rest = '"' : foldr escaped ('"' : rest) text
    where escaped c more = if c == '"' then '\\' : c : more else showLitChar c more

showLitChar :: Char -> ShowS
showLitChar c rest
  | c > '\DEL' = '\\' : shows (ord c) (apartFrom isDigit)
  | c == '\DEL' = "\\DEL" ++ rest
  | c == '\\' = c : c : rest
  | c >= ' ' = c : rest
  | c == '\SO' = "\\SO" ++ apartFrom (== 'H')
  | c >= '\a' && c <= '\r' = '\\' : "abtnvfr" !! (ord c - 7) : rest
  | otherwise = '\\' : controlNames !! ord c ++ rest
  where
    apartFrom clashes = case rest of { next : _ | clashes next -> "\\&" ++ rest; _ -> rest }

controlNames :: [String]
controlNames = words "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
                     \DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"

instance Show () where
  show () = "()"

showHex, showOct :: (Integral a, Show a) => a -> ShowS
showHex n = showIntAtBase 16 intToDigit n
showOct n = showIntAtBase 8 intToDigit n

showIntAtBase :: (Integral a, Show a) => a -> (Int -> Char) -> a -> ShowS
showIntAtBase base digit n rest
  | base <= 1 = error "showIntAtBase: the base is below 2"
  | n < 0 = error "a negative number has no digits in this base"
  | n < base = digit (fromIntegral n) : rest
  | otherwise = showIntAtBase base digit (n `quot` base) (digit (fromIntegral (n `rem` base)) : rest)

-- printf. The translation takes a literal format apart, and calls what follows on its pieces.

foreign import prim "unsupported `printf` without a literal format" printf :: String -> r
foreign import prim "unsupported `hPrintf` without a literal format" hPrintf :: Handle -> String -> r

-- (), which GHC's instance asks for by an equality of types.
foreign import prim "unit" printfResult :: a

class PrintfType r where
  printed :: String -> r

instance PrintfType (IO a) where
  printed text = putStr text >> return printfResult

instance PrintfType [Char] where
  printed text = text

hPrinted :: Handle -> String -> IO a
hPrinted handle text = hPutStr handle text >> return printfResult

-- Given the conversion's letter and its precision, which is negative if there is none.
class PrintfArg a where
  formatted :: Char -> Int -> a -> String
  -- For `%hx` and its kin: a negative number as the unsigned one of so many bits.
  ofWidth :: Int -> a -> Integer
  ofWidth _ _ = error "printf: bad formatting char"

{-# INLINE formatted #-}

instance PrintfArg Int where
  formatted letter digits n
    | letter == 'd' && digits < 0 = show n
    | n < 0 && letter `elem` "uxXob" = formatWhole letter digits (toInteger n + 2 ^ 64)
    | otherwise = formatWhole letter digits (toInteger n)
  ofWidth bits n = ofWidth bits (toInteger n)

instance PrintfArg Integer where
  formatted letter digits n = if letter == 'd' && digits < 0 then show n else formatWhole letter digits n
  ofWidth bits n
    | n >= 0 = n
    | otherwise = if n + 2 ^ bits < 0 then error "printf: bad argument" else n + 2 ^ bits

instance PrintfArg Char where
  formatted letter digits c
    | letter == 'c' = [c]
    | otherwise = formatted letter digits (ord c)
  ofWidth _ c = toInteger (ord c)

instance PrintfArg [Char] where
  formatted letter most text
    | letter /= 's' = badConversion
    | otherwise = if most < 0 then text else take most text

instance PrintfArg Double where
  formatted letter places x = formatFraction letter places x

instance PrintfArg Float where
  formatted letter places x = formatFraction letter places x

badConversion :: String
badConversion = error "printf: bad formatting char"

formatWhole :: Char -> Int -> Integer -> String
formatWhole letter digits n
  | letter == 'c' = [chr (fromInteger n)]
  | n == 0 && digits == 0 && letter `elem` "diuxXob" = ""
  | n < 0 = if letter `elem` "di" then '-' : formatWhole letter digits (negate n) else badConversion
  | otherwise = padWithZeros digits $ case letter of
      'x' -> showHex n ""
      'X' -> map toUpper (showHex n "")
      'o' -> showOct n ""
      'b' -> showIntAtBase 2 intToDigit n ""
      _ -> if letter `elem` "diu" then show n else badConversion

formatFraction :: RealFloat a => Char -> Int -> a -> String
formatFraction letter places x
  | letter == 'f' || letter == 'e' = formatFloat letter places x
  | letter == 'F' || letter == 'E' = map toUpper (formatFloat (toLower letter) places x)
  | otherwise = badConversion

signed :: Char -> String -> String
signed sign digits = if take 1 digits == "-" then digits else sign : digits

padLeft, padRight, padWithZeros :: Int -> String -> String
padLeft width text = replicate (width - length text) ' ' ++ text
padRight width text = text ++ replicate (width - length text) ' '
padWithZeros width (c : digits) | c `elem` "+- " = c : padWithZeros (width - 1) digits
padWithZeros width digits = replicate (width - length digits) '0' ++ digits
