import Control.Arrow
import Data.Bits
import Data.Char
import Data.Int
import Data.List
import Data.Ratio
import qualified Data.Text as T
import Data.Word
import Debug.Trace
import Numeric
import Numeric.Natural
import Text.Printf
import Text.Read (readMaybe)

main :: IO ()
main = do
  print [readMaybe ('\'' : s ++ "'") :: Maybe Char | s <- ["\\&a", "'", "\\'", "", "ab", "\\^A", "\\^a", "\\o101", "\\X41", "\\1114112"]]
  print [readMaybe ('"' : s ++ "\"") :: Maybe String | s <- ["a\\x41", "a\\ \n\\b", "\\^\\", "\\SO\\&H\\SOH", "\\LF\\SP\\t", "\\q"]]
  print (map lex ["'ab'", "\"a\\ \\\" x", "0x1g", "1e5x", "1.e", "1e+"])
  print (map readMaybe ["- 5", "1e3", " ( 3 ) ", "((-5))", "(5", "-(3)", "0X1f", "--3"] :: [Maybe Int])
  print (map readMaybe ["1.", "1E-2", "-0.0", "-Infinity", "1e400", "1e-99999999999", "0e999"] :: [Maybe Double])
  print (read "3 % 6" :: Rational, map readMaybe ["1", "-1"] :: [Maybe Natural])
  print (read "1.00000005960464477539062500001" :: Float, -1.00000005960464477539062500001 :: Float, 16777217.0 :: Float)
  print (realToFrac (1 / 0 :: Float) :: Double, truncate (0 / 0 :: Float) :: Integer, properFraction (-0.0) :: (Int, Double))
  print (3 % 4 - 1 % 4 :: Ratio Natural, [1 ..] `isSuffixOf` [1, 2], map (`isSuffixOf` "ab") ["", "b", "a", "ab", "cab"])
  print (map toUpper "\223\8115\8064\8072\8112", map toLower "\304\8124", T.pack "\55296")
  printf "%hhx %hx %lx %llx %hhx|%.0d|%d\n" (-200 :: Int) (-1 :: Int) (-1 :: Int) (-1 :: Int) (-1 :: Integer) (0 :: Int) (1 :: Natural)
  print [(a .&. b, a .|. b, xor a b) | (a, b) <- [(12, 10), (-12, 10), (-5, -3 :: Int)]]
  print (1 .|. 2 .&. 6 `xor` 1 `shiftL` 2 :: Int, complement (5 :: Integer), zeroBits :: Int, bit 63 :: Int, bit 64 :: Int)
  print [f (-6 :: Int) n | f <- [shift, rotate], n <- [-65, -1, 0, 62, 64]]
  print [f (5 :: Integer) 2 | f <- [shiftL, shiftR, unsafeShiftL, unsafeShiftR, rotateL, rotateR, setBit, clearBit, complementBit]]
  print (popCount (-1 :: Int), popCount (-5 :: Integer), map (testBit (-2 :: Int)) [0, 63, 64], testBit (-1 :: Integer) 99)
  print (countLeadingZeros (2 ^ 61 :: Int), countTrailingZeros (8 :: Int), finiteBitSize True, bitSize (0 :: Int))
  print (bitSizeMaybe (0 :: Integer), isSigned True, xor True True, True .&. complement False, shiftL True 1)
  print (200 + 100 :: Word8, -1 :: Word, maxBound :: Int16, abs (-128) :: Int8, fromIntegral (2 ^ 31) :: Int32, read "257" :: Word8)
  print ([254 :: Word8 ..], rotateR (1 :: Word16) 1, shiftR (-8 :: Int8) 1, complement (0 :: Word32), popCount (-1 :: Int8), Just (-1 :: Int8))
  printf "%x %d %hx\n" (-1 :: Int8) (maxBound :: Word64) (-1 :: Int8)
  print (first succ (1, 2), second succ (1, 2), (id &&& negate >>> succ *** pred) 1, (show <<< succ) 1, first id undefined `seq` ())
  print (readHex "fFg" :: [(Int, String)], readOct "8" :: [(Int, String)], readDec "12" :: [(Int, String)], traceId "" == "")
  traceShowM ()
  let t = T.pack " a,,b "
      comma = T.singleton ','
  print (T.splitOn comma t, T.strip t, T.stripStart t, T.stripEnd t, T.replace comma t t, T.uncons (T.snoc (T.cons 'x' t) 'y'))
  print (T.map succ t, T.filter isAlpha t, T.takeWhile isSpace t, T.dropWhile isSpace t, T.all isSpace t, T.any isSpace t)
  print ([f comma t | f <- [T.isPrefixOf, T.isSuffixOf, T.isInfixOf]], T.stripPrefix t t)
  print (T.toUpper (T.pack "a\223"), T.toLower (T.pack "A\304"))
  print (read "\"a\"" :: T.Text, map toIntegralSized [-1, 255, 256 :: Int] :: [Maybe Word8])
  print (bitDefault 3 :: Int, testBitDefault (5 :: Int) 2, popCountDefault (-2 :: Int8), bitReverse8 6, bitReverse16 1)
  print (byteSwap16 258, byteSwap32 258, byteSwap64 258, bitReverse32 5, bitReverse64 5)
