-- Data.Word and Data.Int. Each type is a `Sized` that knows its range from a tag.

newtype Sized t = Sized Integer

deriving instance Eq (Sized t)
deriving instance Ord (Sized t)

instance Show (Sized t) where
  showsPrec d (Sized n) = showsPrec d n

class Width t where
  -- The number of bits, and the least value. The argument is not looked at.
  widthOf :: Sized t -> (Int, Integer)

newtype Word = Word (Sized OfWord)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Word8 = Word8 (Sized OfWord8)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Word16 = Word16 (Sized OfWord16)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Word32 = Word32 (Sized OfWord32)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Word64 = Word64 (Sized OfWord64)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Int8 = Int8 (Sized OfInt8)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Int16 = Int16 (Sized OfInt16)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)
newtype Int32 = Int32 (Sized OfInt32)
  deriving newtype (Eq, Ord, Show, Read, Bounded, Num, Enum, Real, Integral, Bits, FiniteBits, PrintfArg, NFData)

data OfWord; instance Width OfWord where widthOf _ = (64, 0)
data OfWord8; instance Width OfWord8 where widthOf _ = (8, 0)
data OfWord16; instance Width OfWord16 where widthOf _ = (16, 0)
data OfWord32; instance Width OfWord32 where widthOf _ = (32, 0)
data OfWord64; instance Width OfWord64 where widthOf _ = (64, 0)
data OfInt8; instance Width OfInt8 where widthOf _ = (8, -128)
data OfInt16; instance Width OfInt16 where widthOf _ = (16, -32768)
data OfInt32; instance Width OfInt32 where widthOf _ = (32, -2147483648)

instance Width t => Bounded (Sized t) where
  minBound = Sized (snd (widthOf (Sized 0 :: Sized t)))
  maxBound = minBound - 1

instance Width t => Num (Sized t) where
  Sized m + Sized n = fromInteger (m + n)
  Sized m - Sized n = fromInteger (m - n)
  Sized m * Sized n = fromInteger (m * n)
  abs (Sized n) = fromInteger (abs n)
  signum (Sized n) = Sized (signum n)
  fromInteger n = case widthOf (Sized 0 :: Sized t) of
    (bits, least) -> Sized (mod (n - least) (valuesIn bits) + least)

valuesIn :: Int -> Integer
valuesIn bits = if bits == 8 then 0x100 else if bits == 16 then 0x10000 else if bits == 32 then 0x100000000 else 0x10000000000000000

-- The number, or else what is given for one that is out of range.
fitting :: Width t => Sized t -> Integer -> Sized t
fitting instead n = let x = fromInteger n in if toInteger x == n then x else instead

instance Width t => Enum (Sized t) where
  succ (Sized n) = fitting (error "succ: tried to take `succ' of maxBound") (n + 1)
  pred (Sized n) = fitting (error "pred: tried to take `pred' of minBound") (n - 1)
  toEnum n = fitting (error "toEnum: the number is out of bounds") (toInteger n)
  fromEnum (Sized n) = if n > toInteger (maxBound :: Int) then error "fromEnum: the number is out of bounds" else same n
  enumFrom x = [x .. maxBound]
  enumFromThen x y = [x, y .. if y >= x then maxBound else minBound]
  enumFromTo (Sized m) (Sized n) = same [m .. n]
  enumFromThenTo (Sized m) (Sized n) (Sized end) = same [m, n .. end]

instance Width t => Real (Sized t) where
  toRational (Sized n) = toRational n

instance Width t => Integral (Sized t) where
  quot (Sized m) (Sized n) = fitting (failing "arithmetic overflow" Overflow) (quot m n)
  div (Sized m) (Sized n) = fitting (failing "arithmetic overflow" Overflow) (div m n)
  rem (Sized m) (Sized n) = Sized (rem m n)
  mod (Sized m) (Sized n) = Sized (mod m n)
  quotRem m n = let !r = rem m n in (quot m n, r)
  divMod m n = let !r = mod m n in (div m n, r)
  toInteger (Sized n) = n

instance Width t => Read (Sized t) where
  readsPrec d text = map (first fromInteger) (readsPrec d text)

instance Width t => PrintfArg (Sized t) where
  formatted letter digits x = formatted letter digits (if letter `elem` "uxXob" then unsigned x else toInteger x)
  ofWidth bits x = ofWidth bits (toInteger x)

unsigned :: Width t => Sized t -> Integer
unsigned x = toInteger x `mod` valuesIn (finiteBitSize x)

instance Width t => Bits (Sized t) where
  Sized m .&. Sized n = Sized (m .&. n)
  Sized m .|. Sized n = Sized (m .|. n)
  xor (Sized m) (Sized n) = Sized (xor m n)
  complement x = -1 - x
  shiftL (Sized m) n = fromInteger (shiftL m (min n 64))
  shiftR (Sized m) n = Sized (shiftR m (min n 64))
  rotate x n = let { bits = finiteBitSize x; wide = shiftL (unsigned x) (mod n bits) } in fromInteger (wide + shiftR wide bits)
  bit n = shiftL 1 n
  testBit x n = testBit (unsigned x) (min n 64)
  bitSizeMaybe x = Just (finiteBitSize x)
  isSigned x = snd (widthOf x) < 0
  popCount x = popCount (unsigned x)

instance Width t => FiniteBits (Sized t) where
  finiteBitSize x = fst (widthOf x)

instance NFData (Sized t) where rnf = rwhnf

-- The same digits of so many bits each, in the opposite order.
reversedBy :: (Integral a, FiniteBits a) => Int -> a -> a
reversedBy bits x = fromInteger (foldl' (\done i -> done * base + mod (shiftR (toInteger x) i) base) 0 [0, bits .. finiteBitSize x - 1])
  where base = bit bits

byteSwap16, bitReverse16 :: Word16 -> Word16
byteSwap32, bitReverse32 :: Word32 -> Word32
byteSwap64, bitReverse64 :: Word64 -> Word64
bitReverse8 :: Word8 -> Word8
byteSwap16 x = reversedBy 8 x
byteSwap32 x = reversedBy 8 x
byteSwap64 x = reversedBy 8 x
bitReverse8 x = reversedBy 1 x
bitReverse16 x = reversedBy 1 x
bitReverse32 x = reversedBy 1 x
bitReverse64 x = reversedBy 1 x
