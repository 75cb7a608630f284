-- Basic types and functions, equality and order.
--
-- All files here but Exports.hs are read as one namespace, and a definition is looked at only
-- when a program reaches it. So each needs a signature. `foreign import prim` names an operator
-- or a primitive of the calculus, or an operation of lowering/operations.py.
--
-- A definition such as `safe'withMVar` takes the place of `withMVar`, whose signature it has, in the
-- programs that need it. lowering/runtime.py says which those are.

data Char
data Int
data Integer
data Double

-- CHF's flat String.
data Packed

data Bool = False | True deriving (Ord, Show, Read, Enum, Bounded)
data Ordering = LT | EQ | GT deriving (Eq, Ord, Show, Read, Enum, Bounded)
data Maybe a = Nothing | Just a deriving (Eq, Ord, Show, Read)
data Either a b = Left a | Right b deriving (Eq, Ord, Show, Read)
newtype Down a = Down { getDown :: a }
  deriving (Eq, Functor, Foldable, Traversable, Num, Semigroup, Monoid, NFData)

type String = [Char]
type FilePath = String

infixr 9 .
infix 4 ==, /=, <, <=, >, >=
infixr 3 &&
infixr 2 ||
infixl 1 &
infixr 0 $, $!, `seq`
infixl 0 `on`

foreign import prim "seq" seq :: a -> b -> b
foreign import prim "$!" ($!) :: (a -> b) -> a -> b
foreign import prim "error" stop :: Packed -> a

-- Between types that CHF represents alike.
foreign import prim "same" same :: a -> b

error, errorWithoutStackTrace :: String -> a
error message = stop (pack message)
errorWithoutStackTrace message = error message

undefined :: a
undefined = error "Prelude.undefined"

otherwise :: Bool
otherwise = True

(&&), (||) :: Bool -> Bool -> Bool
a && b = if a then b else False
a || b = if a then True else b

not :: Bool -> Bool
not a = if a then False else True

bool :: a -> a -> Bool -> a
bool no yes a = if a then yes else no

id :: a -> a
id x = x

const :: a -> b -> a
const x _ = x

asTypeOf :: a -> a -> a
asTypeOf x _ = x

(.) :: (b -> c) -> (a -> b) -> a -> c
(f . g) x = f (g x)

flip :: (a -> b -> c) -> b -> a -> c
flip f y x = f x y

($) :: (a -> b) -> a -> b
f $ x = f x

(&) :: a -> (a -> b) -> b
x & f = f x

on :: (b -> b -> c) -> (a -> b) -> a -> a -> c
on op f x y = f x `op` f y

fix :: (a -> a) -> a
fix f = let x = f x in x

until :: (a -> Bool) -> (a -> a) -> a -> a
until done f x = if done x then x else until done f (f x)

fst :: (a, b) -> a
fst (x, _) = x

snd :: (a, b) -> b
snd (_, y) = y

swap :: (a, b) -> (b, a)
swap (x, y) = (y, x)

curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f pair = f (fst pair) (snd pair)

-- Maybe and Either

maybe :: b -> (a -> b) -> Maybe a -> b
maybe none _ Nothing = none
maybe _ f (Just x) = f x

isJust, isNothing :: Maybe a -> Bool
isJust m = maybe False (const True) m
isNothing m = maybe True (const False) m

fromJust :: Maybe a -> a
fromJust m = fromMaybe (error "Maybe.fromJust: Nothing") m

fromMaybe :: a -> Maybe a -> a
fromMaybe none m = maybe none id m

listToMaybe :: [a] -> Maybe a
listToMaybe [] = Nothing
listToMaybe (x : _) = Just x

maybeToList :: Maybe a -> [a]
maybeToList m = maybe [] (: []) m

catMaybes :: [Maybe a] -> [a]
catMaybes ms = [x | Just x <- ms]

mapMaybe :: (a -> Maybe b) -> [a] -> [b]
mapMaybe f xs = [y | x <- xs, Just y <- [f x]]

either :: (a -> c) -> (b -> c) -> Either a b -> c
either f _ (Left x) = f x
either _ g (Right y) = g y

isLeft, isRight :: Either a b -> Bool
isLeft e = either (const True) (const False) e
isRight e = not (isLeft e)

fromLeft :: a -> Either a b -> a
fromLeft other e = either id (const other) e

fromRight :: b -> Either a b -> b
fromRight other e = either (const other) id e

lefts :: [Either a b] -> [a]
lefts es = [x | Left x <- es]

rights :: [Either a b] -> [b]
rights es = [y | Right y <- es]

partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers es = foldr (\e ~(ls, rs) -> either (\l -> (l : ls, rs)) (\r -> (ls, r : rs)) e) ([], []) es

class Bifunctor p where
  bimap :: (a -> b) -> (c -> d) -> p a c -> p b d
  first :: (a -> b) -> p a c -> p b c
  second :: (b -> c) -> p a b -> p a c
  bimap f g x = first f (second g x)
  first f x = bimap f id x
  second g x = bimap id g x

instance Bifunctor (,) where
  bimap f g ~(x, y) = (f x, g y)

instance Bifunctor ((,,) w) where
  bimap f g ~(w, x, y) = (w, f x, g y)

instance Bifunctor Either where
  bimap f g e = either (Left . f) (Right . g) e

-- Control.Arrow, where functions are the only arrows.

infixr 3 ***, &&&
infixr 1 >>>, <<<

arrow'first :: (a -> b) -> (a, c) -> (b, c)
arrow'first f = f *** id

arrow'second :: (a -> b) -> (c, a) -> (c, b)
arrow'second f = id *** f

(***) :: (a -> b) -> (c -> d) -> (a, c) -> (b, d)
f *** g = bimap f g

(&&&) :: (a -> b) -> (a -> c) -> a -> (b, c)
(f &&& g) x = (f x, g x)

(>>>) :: (a -> b) -> (b -> c) -> a -> c
f >>> g = g . f

(<<<) :: (b -> c) -> (a -> b) -> a -> c
g <<< f = g . f

-- Equality and order

class Eq a where
  (==), (/=) :: a -> a -> Bool
  x == y = not (x /= y)
  x /= y = not (x == y)

class Eq a => Ord a where
  compare :: a -> a -> Ordering
  (<), (<=), (>), (>=) :: a -> a -> Bool
  max, min :: a -> a -> a
  compare x y = if x == y then EQ else if x <= y then LT else GT
  x < y = case compare x y of { LT -> True; _ -> False }
  x <= y = case compare x y of { GT -> False; _ -> True }
  x > y = case compare x y of { GT -> True; _ -> False }
  x >= y = case compare x y of { LT -> False; _ -> True }
  max x y = if x <= y then y else x
  min x y = if x <= y then x else y

class Bounded a where
  minBound, maxBound :: a

comparing :: Ord b => (a -> b) -> a -> a -> Ordering
comparing f x y = compare (f x) (f y)

-- For a derived `<`: what one field says, or else the later ones.
lessOr :: Ordering -> Bool -> Bool
lessOr order later = case order of { LT -> True; EQ -> later; GT -> False }

-- At the types of literals only.
foreign import prim "==" equal :: a -> a -> Bool
foreign import prim "/=" unequal :: a -> a -> Bool
foreign import prim "<" less :: a -> a -> Bool
foreign import prim "<=" atMost :: a -> a -> Bool
foreign import prim ">" greater :: a -> a -> Bool
foreign import prim ">=" atLeast :: a -> a -> Bool

instance Eq Char where { (==) = equal; (/=) = unequal }
instance Eq Int where { (==) = equal; (/=) = unequal }
instance Eq Integer where { (==) = equal; (/=) = unequal }
instance Eq Double where { (==) = equal; (/=) = unequal }

instance Ord Char where { (<) = less; (<=) = atMost; (>) = greater; (>=) = atLeast }
instance Ord Int where { (<) = less; (<=) = atMost; (>) = greater; (>=) = atLeast }
instance Ord Integer where { (<) = less; (<=) = atMost; (>) = greater; (>=) = atLeast }
instance Ord Double where { (<) = less; (<=) = atMost; (>) = greater; (>=) = atLeast }

instance Eq Bool where
  a == b = if a then b else not b

instance Ord a => Ord (Down a) where
  compare (Down x) (Down y) = compare y x

instance Bounded a => Bounded (Down a) where
  minBound = Down maxBound
  maxBound = Down minBound

instance Show a => Show (Down a) where
  showsPrec d (Down x) = showParen (d > 10) (showString "Down " . showsPrec 11 x)

deriving instance Eq a => Eq [a]

-- Not derived: with a NaN, `<` has to agree with `compare` here.
instance Ord a => Ord [a] where
  compare (x : xs) (y : ys) = compare x y <> compare xs ys
  compare [] ys = case ys of { [] -> EQ; _ -> LT }
  compare _ [] = GT

instance Eq () where () == () = True
instance Ord () where compare () () = EQ
deriving instance Bounded ()
deriving instance Enum ()
