-- Data.Bits. CHF has no operators on bits, so they are taken off by halving.

infixl 8 `shift`, `shiftL`, `shiftR`, `unsafeShiftL`, `unsafeShiftR`, `rotate`, `rotateL`, `rotateR`
infixl 7 .&.
infixl 6 `xor`
infixl 5 .|.

class Eq a => Bits a where
  (.&.), (.|.), xor :: a -> a -> a
  complement :: a -> a
  shift, shiftL, shiftR, unsafeShiftL, unsafeShiftR, rotate, rotateL, rotateR :: a -> Int -> a
  setBit, clearBit, complementBit :: a -> Int -> a
  zeroBits :: a
  bit :: Int -> a
  testBit :: a -> Int -> Bool
  bitSizeMaybe :: a -> Maybe Int
  bitSize, popCount :: a -> Int
  isSigned :: a -> Bool
  shift x n = if n < 0 then shiftR x (negate n) else if n > 0 then shiftL x n else x
  shiftL x n = shift x n
  shiftR x n = shift x (negate n)
  unsafeShiftL x n = shiftL x n
  unsafeShiftR x n = shiftR x n
  rotate x n = if n < 0 then rotateR x (negate n) else if n > 0 then rotateL x n else x
  rotateL x n = rotate x n
  rotateR x n = rotate x (negate n)
  setBit x n = x .|. bit n
  clearBit x n = x .&. complement (bit n)
  complementBit x n = x `xor` bit n
  zeroBits = clearBit (bit 0) 0
  bitSize x = fromMaybe (error "bitSize is undefined") (bitSizeMaybe x)

class Bits a => FiniteBits a where
  finiteBitSize, countLeadingZeros, countTrailingZeros :: a -> Int
  countLeadingZeros x = length (takeWhile (not . testBit x) (reverse [0 .. finiteBitSize x - 1]))
  countTrailingZeros x = length (takeWhile (not . testBit x) [0 .. finiteBitSize x - 1])

bitDefault :: (Bits a, Num a) => Int -> a
bitDefault n = shiftL 1 n

testBitDefault :: (Bits a, Num a) => a -> Int -> Bool
testBitDefault x n = 0 /= x .&. bit n

popCountDefault :: (Bits a, Num a) => a -> Int
popCountDefault x = length (takeWhile (/= 0) (iterate (\y -> y .&. (y - 1)) x))

toIntegralSized :: (Integral a, Integral b, Bits a, Bits b) => a -> Maybe b
toIntegralSized x = mfilter ((== toInteger x) . toInteger) (Just (fromIntegral x))

powerOfTwo :: Int -> Integer
powerOfTwo n = if n < 0 then failing "a shift or a bit's index is below zero" Overflow else 2 ^ n

instance Bits Integer where
  m .&. n
    | m == 0 || n == -1 = m
    | n == 0 || m == -1 = n
    | otherwise = 2 * (div m 2 .&. div n 2) + mod m 2 * mod n 2
  m .|. n = m + n - (m .&. n)
  xor m n = m + n - 2 * (m .&. n)
  complement n = -1 - n
  shiftL m n = m * powerOfTwo n
  shiftR m n = m `div` powerOfTwo n
  rotate m n = shift m n
  bit n = powerOfTwo n
  testBit m n = odd (shiftR m n)
  bitSizeMaybe _ = Nothing
  isSigned _ = True
  popCount n
    | n < 0 = negate (popCount (negate n))
    | otherwise = if n == 0 then 0 else fromInteger (mod n 2) + popCount (div n 2)

instance Bits Int where
  m .&. n = same (toInteger m .&. toInteger n)
  m .|. n = same (toInteger m .|. toInteger n)
  xor m n = same (toInteger m `xor` toInteger n)
  complement n = -1 - n
  shiftL m n = fromInteger (shiftL (toInteger m) (min n 64))
  shiftR m n = fromInteger (shiftR (toInteger m) (min n 64))
  rotate m n = let wide = shiftL (unsigned64 m) (mod n 64) in fromInteger (wide + shiftR wide 64)
  bit n = shiftL 1 n
  testBit m n = testBit (toInteger m) (min n 64) && n < 64
  bitSizeMaybe _ = Just 64
  isSigned _ = True
  popCount n = popCount (unsigned64 n)

unsigned64 :: Int -> Integer
unsigned64 n = toInteger n `mod` 18446744073709551616

instance FiniteBits Int where
  finiteBitSize _ = 64

instance Bits Bool where
  a .&. b = a && b
  a .|. b = a || b
  xor a b = a /= b
  complement a = not a
  shift a n = testBit a n
  rotate a _ = a
  bit n = n == 0
  testBit a n = n == 0 && a
  bitSizeMaybe _ = Just 1
  isSigned _ = False
  popCount a = fromEnum a

instance FiniteBits Bool where
  finiteBitSize _ = 1
