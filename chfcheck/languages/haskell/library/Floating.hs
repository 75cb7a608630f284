-- Double, and Float as a Double that is rounded after every operation.

infixr 8 **

class Fractional a => Floating a where
  pi :: a
  exp, log, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh :: a -> a
  asinh, acosh, atanh :: a -> a
  (**), logBase :: a -> a -> a
  x ** y = exp (log x * y)
  logBase base x = log x / log base
  sqrt x = x ** 0.5
  tan x = sin x / cos x
  tanh x = sinh x / cosh x

class (RealFrac a, Floating a) => RealFloat a where
  isNaN, isInfinite, isNegativeZero :: a -> Bool
  atan2 :: a -> a -> a
  formatFloat :: Char -> Int -> a -> String
  isNaN x = x /= x
  isInfinite x = abs x == 1 / 0
  isNegativeZero x = x == 0 && 1 / x < 0
  atan2 y x
    | isNaN x || isNaN y = x + y
    | x > 0 = atan (y / x)
    | y < 0 || isNegativeZero y = negate (atan2 (negate y) x)
    | y > 0 = if x == 0 then pi / 2 else pi + atan (y / x)
    | otherwise = if x < 0 || isNegativeZero x then pi else y

foreign import prim "divideDouble" divideDouble :: Double -> Double -> Double
foreign import prim "powerDouble" powerDouble :: Double -> Double -> Double
foreign import prim "ratioToDouble" ratioToDouble :: Integer -> Integer -> Double
foreign import prim "roundToSingle" roundToSingle :: Double -> Float
foreign import prim "truncateDouble" truncateDouble :: Double -> Integer
foreign import prim "numeratorOfDouble" numeratorOfDouble :: Double -> Integer
foreign import prim "denominatorOfDouble" denominatorOfDouble :: Double -> Integer
foreign import prim "showDouble" showDouble :: Double -> Packed
foreign import prim "formatDouble" formatDouble :: Char -> Int -> Int -> Double -> Packed
foreign import prim "expDouble" expDouble :: Double -> Double
foreign import prim "logDouble" logDouble :: Double -> Double
foreign import prim "sqrtDouble" sqrtDouble :: Double -> Double
foreign import prim "sinDouble" sinDouble :: Double -> Double
foreign import prim "cosDouble" cosDouble :: Double -> Double
foreign import prim "tanDouble" tanDouble :: Double -> Double
foreign import prim "asinDouble" asinDouble :: Double -> Double
foreign import prim "acosDouble" acosDouble :: Double -> Double
foreign import prim "atanDouble" atanDouble :: Double -> Double
foreign import prim "sinhDouble" sinhDouble :: Double -> Double
foreign import prim "coshDouble" coshDouble :: Double -> Double
foreign import prim "tanhDouble" tanhDouble :: Double -> Double
foreign import prim "asinhDouble" asinhDouble :: Double -> Double
foreign import prim "acoshDouble" acoshDouble :: Double -> Double
foreign import prim "atanhDouble" atanhDouble :: Double -> Double

instance Num Double where
  (+) = plus
  (-) = minus
  (*) = times
  negate x = x * minus 0 1
  abs x = if x > 0 then x else 0 - x
  signum x = signOf x
  fromInteger n = ratioToDouble n 1

instance Real Double where
  toRational x = numeratorOfDouble x :% denominatorOfDouble x

instance Fractional Double where
  (/) = divideDouble
  fromRational (m :% n) = ratioToDouble m n

instance RealFrac Double where
  properFraction x = let n = truncateDouble x in (fromInteger n, if abs x < 1e18 then x - fromInteger n + 0 else 0)
  truncate x = fromInteger (truncateDouble x)

instance Floating Double where
  pi = 3.141592653589793
  (**) = powerDouble
  exp = expDouble
  log = logDouble
  sqrt = sqrtDouble
  sin = sinDouble
  cos = cosDouble
  tan = tanDouble
  asin = asinDouble
  acos = acosDouble
  atan = atanDouble
  sinh = sinhDouble
  cosh = coshDouble
  tanh = tanhDouble
  asinh = asinhDouble
  acosh = acoshDouble
  atanh = atanhDouble

instance RealFloat Double where
  formatFloat style places x = unpack (formatDouble style places 0 x)

instance Show Double where
  showsPrec d x rest = showDigits (d > 6 && (x < 0 || isNegativeZero x)) (show x) rest
  show x = unpack (showDouble x)

instance Enum Double where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = stepsFrom x 1
  enumFromThen x y = stepsFrom x (y - x)
  enumFromTo x end = takeWhile (<= end + 0.5) [x ..]
  enumFromThenTo x y end = stepsTo x y end

stepsFrom :: Fractional a => a -> a -> [a]
stepsFrom start step = go 0
  where go !k = let !x = start + k * step in x : go (k + 1)

stepsTo :: (Fractional a, Ord a) => a -> a -> a -> [a]
stepsTo x y end = takeWhile (if y >= x then (<= limit) else (>= limit)) (stepsFrom x (y - x))
  where limit = end + (y - x) / 2

newtype Float = Float Double deriving newtype (Eq, Ord)

-- As in GHC, the bits of an infinity or of the usual NaN are read like any others.
finite :: Float -> Double
finite (Float x)
  | isNaN x = -1.5 * 2 ** 128
  | otherwise = if isInfinite x then signum x * 2 ** 128 else x

instance Real Float where
  toRational x = toRational (finite x)

single :: (Double -> Double) -> Float -> Float
single f (Float x) = roundToSingle (f x)

instance Num Float where
  Float x + y = single (x +) y
  Float x - y = single (x -) y
  Float x * y = single (x *) y
  negate = single negate
  abs = single abs
  signum = single signum
  fromInteger n = roundToSingle (fromInteger n)

instance Fractional Float where
  Float x / y = single (x /) y
  -- Rounding twice goes wrong where the Double is halfway between two Floats, and the ratio is not.
  fromRational r
    | inner == outer || order == EQ = roundToSingle x
    | otherwise = if order == LT then inner else outer
    where
      x = fromRational r
      inner = roundToSingle (x * 0.9999999999999998)
      outer = roundToSingle (x * 1.0000000000000002)
      order = compare (abs r) (abs (toRational ((finite inner + finite outer) / 2)))

instance RealFrac Float where
  properFraction x = case properFraction (finite x) of (n, rest) -> (n, Float rest)

instance Floating Float where
  pi = roundToSingle pi
  Float x ** y = single (x **) y
  exp = single exp
  log = single log
  sqrt = single sqrt
  sin = single sin
  cos = single cos
  tan = single tan
  asin = single asin
  acos = single acos
  atan = single atan
  sinh = single sinh
  cosh = single cosh
  tanh = single tanh
  asinh = single asinh
  acosh = single acosh
  atanh = single atanh

instance RealFloat Float where
  formatFloat style places (Float x) = unpack (formatDouble style places 1 x)

instance Show Float where
  showsPrec d x rest = showDigits (d > 6 && (x < 0 || isNegativeZero x)) (show x) rest
  show x = formatFloat 'g' (-1) x

instance Enum Float where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = stepsFrom x 1
  enumFromThen x y = stepsFrom x (y - x)
  enumFromTo x end = takeWhile (<= end + 0.5) [x ..]
  enumFromThenTo x y end = stepsTo x y end

showFFloat, showEFloat :: RealFloat a => Maybe Int -> a -> ShowS
showFFloat places x rest = formatFloat 'f' (maybe (-1) (max 0) places) x ++ rest
showEFloat places x rest = formatFloat 'e' (maybe (-1) (max 0) places) x ++ rest
