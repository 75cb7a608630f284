-- The numeric classes, enumerations, and whole numbers.

infixr 8 ^, ^^
infixl 7 *, /, `quot`, `rem`, `div`, `mod`, %
infixl 6 +, -

class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromInteger :: Integer -> a
  x - y = x + negate y
  negate x = 0 - x

class (Num a, Ord a) => Real a where
  toRational :: a -> Rational

class (Real a, Enum a) => Integral a where
  quot, rem, div, mod :: a -> a -> a
  quotRem, divMod :: a -> a -> (a, a)
  toInteger :: a -> Integer
  quot m n = fst (quotRem m n)
  rem m n = snd (quotRem m n)
  div m n = fst (divMod m n)
  mod m n = snd (divMod m n)
  divMod m n = if signum r == negate (signum n) then (q - 1, r + n) else (q, r)
    where (q, r) = quotRem m n

class Num a => Fractional a where
  (/) :: a -> a -> a
  recip :: a -> a
  fromRational :: Rational -> a
  x / y = x * recip y
  recip x = 1 / x

class (Real a, Fractional a) => RealFrac a where
  properFraction :: Integral b => a -> (b, a)
  truncate, round, ceiling, floor :: Integral b => a -> b
  truncate x = fst (properFraction x)
  round x = case compare (abs rest) 0.5 of
      LT -> whole
      EQ -> if even whole then whole else away
      GT -> away
    where
      (whole, rest) = properFraction x
      away = if rest < 0 then whole - 1 else whole + 1
  ceiling x = case properFraction x of (whole, rest) -> if rest > 0 then whole + 1 else whole
  floor x = case properFraction x of (whole, rest) -> if rest < 0 then whole - 1 else whole

class Enum a where
  succ, pred :: a -> a
  toEnum :: Int -> a
  fromEnum :: a -> Int
  enumFrom :: a -> [a]
  enumFromThen, enumFromTo :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]
  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom x = map toEnum [fromEnum x ..]
  enumFromThen x y = map toEnum [fromEnum x, fromEnum y ..]
  enumFromTo x z = map toEnum [fromEnum x .. fromEnum z]
  enumFromThenTo x y z = map toEnum [fromEnum x, fromEnum y .. fromEnum z]

subtract :: Num a => a -> a -> a
subtract x y = y - x

even, odd :: Integral a => a -> Bool
even n = n `rem` 2 == 0
odd n = n `rem` 2 /= 0

gcd, lcm :: Integral a => a -> a -> a
-- The signs go first, since `abs minBound` keeps its own.
gcd m n = euclid (abs m) (abs n)
  where euclid a b = if b == 0 then a else euclid b (a `rem` b)
lcm m n = if n == 0 || m == 0 then 0 else abs (m `quot` gcd m n * n)

-- It multiplies in GHC's order, which decides how a Double is rounded.
(^) :: (Num a, Integral b) => a -> b -> a
base ^ power
  | power < 0 = error "Negative exponent"
  | power == 0 = 1
  | otherwise = squaring base power id
  where
    squaring x n times
      | even n = squaring (x * x) (n `quot` 2) times
      | n == 1 = times x
      | otherwise = let z = times x in squaring (x * x) (n `quot` 2) (* z)

(^^) :: (Fractional a, Integral b) => a -> b -> a
x ^^ n = if n >= 0 then x ^ n else recip (x ^ negate n)

fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral n = fromInteger (toInteger n)

realToFrac :: (Real a, Fractional b) => a -> b
realToFrac x = fromRational (toRational x)

signOf :: (Num a, Ord a) => a -> a
signOf x = if x > 0 then 1 else if x < 0 then -1 else x

-- Integer

foreign import prim "+" plus :: a -> a -> a
foreign import prim "-" minus :: a -> a -> a
foreign import prim "*" times :: a -> a -> a
foreign import prim "quot" quotInteger :: Integer -> Integer -> Integer
foreign import prim "div" divInteger :: Integer -> Integer -> Integer
foreign import prim "rem" remainder :: a -> a -> a
foreign import prim "mod" modulo :: a -> a -> a

instance Num Integer where
  (+) = plus
  (-) = minus
  (*) = times
  abs n = if n < 0 then negate n else n
  signum n = signOf n
  fromInteger = same

instance Real Integer where
  toRational n = n :% 1

instance Integral Integer where
  quot = quotInteger
  rem = remainder
  div = divInteger
  mod = modulo
  quotRem m n = let !q = quot m n in (q, rem m n)
  divMod m n = let !q = div m n in (q, mod m n)
  toInteger = same

instance Enum Integer where
  succ n = n + 1
  pred n = n - 1
  toEnum = same
  fromEnum = wrap64
  enumFrom n = countBy 1 n
  enumFromThen m n = countBy (n - m) m
  enumFromTo m n = upTo m n
  enumFromThenTo m n end = takeWhile (if n >= m then (<= end) else (>= end)) [m, n ..]

-- Each counter is evaluated before its cell is built, so that equal positions are equal states.
upTo :: Integer -> Integer -> [Integer]
upTo n end = if n > end then [] else n : upTo (n + 1) end

countBy :: Integer -> Integer -> [Integer]
countBy step !n = n : countBy step (n + step)

-- Int

foreign import prim "plus64" plus64 :: Int -> Int -> Int
foreign import prim "minus64" minus64 :: Int -> Int -> Int
foreign import prim "times64" times64 :: Int -> Int -> Int
foreign import prim "quot64" quot64 :: Int -> Int -> Int
foreign import prim "div64" div64 :: Int -> Int -> Int
foreign import prim "wrap64" wrap64 :: Integer -> Int

type Int64 = Int

instance Bounded Int where
  minBound = -9223372036854775808
  maxBound = 9223372036854775807

instance Num Int where
  (+) = plus64
  (-) = minus64
  (*) = times64
  abs n = if n < 0 then negate n else n
  signum n = signOf n
  fromInteger = wrap64

instance Real Int where
  toRational n = toInteger n :% 1

instance Integral Int where
  quot = quot64
  rem = remainder
  div = div64
  mod = modulo
  quotRem m n = rem m n `seq` (quot m n, rem m n)
  divMod m n = mod m n `seq` (div m n, mod m n)
  toInteger = same

instance Enum Int where
  succ n = if n == maxBound then error "Prelude.Enum.succ{Int}: tried to take `succ' of maxBound" else n + 1
  pred n = if n == minBound then error "Prelude.Enum.pred{Int}: tried to take `pred' of minBound" else n - 1
  toEnum = same
  fromEnum = same
  enumFrom n = [n .. maxBound]
  enumFromThen m n = [m, n .. if n >= m then maxBound else minBound]
  enumFromTo m n = same (upTo (toInteger m) (toInteger n))
  enumFromThenTo m n end = same [toInteger m, toInteger n .. toInteger end]

-- Natural

newtype Natural = Natural Integer deriving newtype (Eq, Ord, Show, Real, Integral, PrintfArg)

instance Num Natural where
  Natural m + Natural n = Natural (m + n)
  Natural m - Natural n = fromInteger (m - n)
  Natural m * Natural n = Natural (m * n)
  abs n = n
  signum n = signOf n
  fromInteger n = if n < 0 then failing "a Natural is below zero" Underflow else Natural n

instance Enum Natural where
  succ n = n + 1
  pred n = n - 1
  toEnum n = if n < 0 then error "toEnum: unexpected negative Int" else fromIntegral n
  fromEnum n = fromIntegral n
  enumFrom (Natural n) = same [n ..]
  enumFromTo (Natural m) (Natural n) = same [m .. n]
  enumFromThen (Natural m) (Natural n) = same (takeWhile (>= 0) [m, n ..])
  enumFromThenTo (Natural m) (Natural n) (Natural end) = same [m, n .. end]

-- Ratio

data Ratio a = !a :% !a deriving Eq

type Rational = Ratio Integer

(%) :: Integral a => a -> a -> Ratio a
m % n
  | n == 0 = failing "a ratio has zero as its denominator" RatioZeroDenominator
  | otherwise = let d = gcd m n * signum n in (m `quot` d) :% (n `quot` d)

numerator, denominator :: Ratio a -> a
numerator (m :% _) = m
denominator (_ :% n) = n

rationalLiteral :: Integer -> Integer -> Rational
rationalLiteral m n = m :% n

instance Integral a => Ord (Ratio a) where
  compare (a :% b) (c :% d) = compare (a * d) (c * b)

instance Integral a => Num (Ratio a) where
  (a :% b) + (c :% d) = (a * d + c * b) % (b * d)
  (a :% b) - (c :% d) = (a * d - c * b) % (b * d)
  (a :% b) * (c :% d) = (a * c) % (b * d)
  negate (a :% b) = negate a :% b
  abs (a :% b) = abs a :% b
  signum (a :% _) = signum a :% 1
  fromInteger n = fromInteger n :% 1

instance Integral a => Real (Ratio a) where
  toRational (a :% b) = toInteger a :% toInteger b

instance Integral a => Fractional (Ratio a) where
  (a :% b) / (c :% d) = (a * d) % (b * c)
  recip (a :% b) = b % a
  fromRational (a :% b) = fromInteger a % fromInteger b

instance Integral a => RealFrac (Ratio a) where
  properFraction (a :% b) = (fromIntegral (quot a b), rem a b :% b)

instance Integral a => Enum (Ratio a) where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = stepsFrom x 1
  enumFromThen x y = stepsFrom x (y - x)
  enumFromTo x end = stepsTo x (x + 1) end
  enumFromThenTo x y end = stepsTo x y end

instance Show a => Show (Ratio a) where
  showsPrec d (a :% b) = showParen (d > 7) (showsPrec 8 a . showString " % " . showsPrec 8 b)
