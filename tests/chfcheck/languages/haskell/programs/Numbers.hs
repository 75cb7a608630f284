import Data.Int (Int64)
import Data.Ratio
import Numeric
import Text.Printf
import Text.Read (readEither, readMaybe)

main :: IO ()
main = do
  let big = maxBound :: Int
  print (big + 1, big * 2, minBound - 1 :: Int, 2 ^ 64 :: Int, 2 ^ 64 :: Integer, abs (minBound :: Int))
  print (fromInteger (2 ^ 63) :: Int64, toInteger big + 1, fromIntegral big :: Double, take 3 [big - 1 ..])
  print [(div a b, mod a b, quot a b, rem a b) | a <- [7, -7 :: Int], b <- [2, -2]]
  print [(divMod a b, quotRem a b) | a <- [7, -7 :: Integer], b <- [2, -2]]
  print (gcd 12 (-18), lcm 4 6, gcd 0 0, even 2, odd 2, signum (-3), negate 3, subtract 1 3, succ 1, pred 1)
  print [0.1, 0.01, 1e7, 9999999, 123456.789, 1 / 3, 1e23, 5e-324, 1.7976931348623157e308, 0.1 + 0.2]
  print (1 / 0, -1 / 0, 0 / 0, -0.0, Just (-1.5), isNaN (0 / 0), isInfinite (1 / 0), isNegativeZero (-0.0))
  print [(round x, truncate x, floor x, ceiling x) | x <- [2.5, 3.5, -2.5, -0.2 :: Double]]
  print (properFraction (-3.75) :: (Int, Double), recip 4, 2 ** 0.5, 2 ^^ (-2), logBase 2 1024, pi, 1.1 ^ 13)
  print [f 0.5 | f <- [sqrt, exp, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, atanh]]
  print (truncate (1 / 0) == 2 ^ 1024, round (-1 / 0) :: Int, realToFrac (1 / 0 :: Double) :: Float)
  print (acosh 2, sqrt (-1), log 0, exp 1000, atanh 1, [atan2 y x | y <- [1, 0, -1], x <- [1, 0, -1]])
  print ([1.0, 1.5 .. 3.2], [0.1 .. 2], [3, 2 .. 1 :: Double], fromEnum 2.7, toEnum 3 :: Double)
  print (1.2 * 72 :: Float, 1 / 3 :: Float, sqrt 2 :: Float, realToFrac (0.1 :: Float) :: Double, 16777217 :: Float)
  print (1 % 2 + 1 % 3, numerator (6 % 4), denominator (6 % (-4)), toRational 0.75, fromRational (1 % 8))
  print (0.25 :: Rational, Just (-1 % 2), floor (7 % 2), [1 % 2 .. 2], compare (1 % 2) (1 % 3))
  print (showHex 255 "", showOct 8 "", showIntAtBase 2 ("01" !!) 5 "", showEFloat (Just 2) 1234.5 "")
  print [showFFloat places x "" | places <- [Nothing, Just 0, Just 1], x <- [0.25, 0.35, 2.5, 99.99, 0]]
  print (read "12" :: Int, read " -3 " :: Integer, read "0x1f" :: Int, read "1.5e-2" :: Double, read "2" :: Float)
  print (read "[(1, True),(2,False)]" :: [(Int, Bool)], read "\"a\\n\\65\"" :: String, read "'x'" :: Char)
  print (readMaybe "1.5" :: Maybe Int, readEither "x" :: Either String Int, reads "1 b" :: [(Int, String)])
  print (read "Just (Left LT)" :: Maybe (Either Ordering ()), lex " <= 1", readsPrec 7 "-1" :: [(Int, String)])
  print (readList "[1]" :: [([Int], String)], readParen True reads "(1)" :: [(Int, String)], read "['a']" :: String)
  printf "%d|%5d|%-5d|%05d|%+d|% d|%.3d|%%\n" (1 :: Int) (2 :: Int) (3 :: Int) (-4 :: Int) (5 :: Integer) (6 :: Int) (7 :: Int)
  printf "%x|%X|%o|%b|%c|%s|%6s|%-6s|%.2s|\n" (255 :: Int) (255 :: Int) (8 :: Int) (5 :: Int) 'c' "s" "ab" "ab" "abc"
  printf "%f|%.2f|%8.3f|%-8.1f|%08.2f|%.0f|%e|%.2e\n" (1.5 :: Double) (pi :: Double) (2 :: Float) (0.25 :: Double) (-1.5 :: Double) (2.5 :: Double) (1234.5 :: Double) (0.00123 :: Double)
  putStrLn (printf "%s has %d" "it" (length "abc"))
  mapM_ (printf "%d\n") [1, 2 :: Int]
  mapM_ (uncurry (printf "%d %s\n")) [(1 :: Int, "a")]
  () <- printf "done\n"
  return ()
