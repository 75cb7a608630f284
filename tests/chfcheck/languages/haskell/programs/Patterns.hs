{-# LANGUAGE BangPatterns, NamedFieldPuns, RecordWildCards, ViewPatterns #-}
import Data.List (sort)

data Shape = Circle {radius :: Double} | Rect {width, height :: !Double} | Dot
  deriving (Eq, Ord, Show, Read)
data Tree a = Leaf | Node (Tree a) a (Tree a) deriving (Eq, Ord, Show, Read)
data Expr = Lit Int | Expr :+: Expr | Expr `Times` Expr | Neg Expr deriving (Eq, Show)
data Point = Int :& Int deriving (Show, Read)
data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Read, Enum, Bounded)
data Both = Both Bool Colour deriving (Show, Bounded)
data Boxed a = Boxed {content :: a, note :: String} deriving Show
newtype Age = Age Int deriving (Eq, Ord, Show)
newtype Name = Name {unName :: String} deriving Show
newtype Stream = Stream (Int, Stream)
type Table k v = [(k, v)]

infixl 6 :+:

describe :: [Int] -> String
describe [] = "none"
describe [0] = "zero"
describe [-1] = "minus one"
describe [x, y] | x == y = "twins"
describe whole@(x : rest@(_ : _ : _)) = show (x, length whole, rest)
describe _ = "other"

greet "hi" = 1
greet ('h' : _) = 2
greet "" = 3
greet _ = 4

half 0.5 = True
half _ = False

both True True = 'a'
both _ False = 'b'
both False _ = 'c'

depth (Node (Node _ _ _) _ Leaf) = "left"
depth (Node Leaf _ Node {}) = "right"
depth _ = "even"

insert x Leaf = Node Leaf x Leaf
insert x t@(Node l y r) = case compare x y of
  LT -> Node (insert x l) y r
  GT -> Node l y (insert x r)
  EQ -> t

area Circle {radius = r} = 3 * r * r
area Rect {width, height} = width * height
area Dot {} = 0

perimeter Rect {..} = 2 * (width + height)

lazily ~(a, b) = 1
unwrapped (Age _) = 1
summed !total [] = total
summed !total (x : xs) = summed (total + x) xs
smallest (sort -> x : _) = x

fallen x = case x of
  Just n | n > 0 -> "positive"
         | n < 0 -> "negative"
    where _ = ()
  Just _ -> "zero"
  Nothing -> "nothing"

from n = Stream (n, from (n + 1))
second (Stream (_, Stream (n, _))) = n

(top, bottom) = (1, bottom2 + 1)
[bottom2, _] = [5, 6]

table :: Table Char Int
table = zip "ab" [1 ..]

main :: IO ()
main = do
  print (map describe [[], [0], [-1], [2, 2], [2, 3], [1, 2, 3]])
  print (map greet ["hi", "ho", "", "x"], half 0.5, [both a b | a <- [True, False], b <- [True, False]])
  let tree = foldr insert Leaf [3, -1, 2 :: Int]
  print (tree, map depth [tree, insert 1 (insert 2 Leaf), insert 2 (insert 1 Leaf)], tree < Leaf)
  let shapes = [Circle 1, Rect {height = 2, width = -3}, Dot]
  print (shapes, map area shapes, perimeter (shapes !! 1), sort (reverse shapes) == shapes)
  print ((shapes !! 1) {width = 5}, Just (Circle 2), let width = 1; height = 2 in Rect {..})
  print ((Boxed 1 "n") {content = "changed type"}, note Boxed {note = "partial"})
  print (Lit 1 :+: Lit (-2) :+: Neg (Lit 3 `Times` Lit 4), Lit 1 == Neg (Lit 1))
  print ([Red ..], [Blue, Green ..], succ Red, pred Blue, fromEnum Green, toEnum 2 :: Colour)
  print ([minBound .. maxBound :: Colour], maxBound :: Both, compare Red Blue, max Red Green)
  print (Age 3, Just (Age (-3)), Age 1 < Age 2, Name "n", unName (Name "m"), second (from 1))
  print (lazily undefined, unwrapped undefined, summed 0 [1, 2, 3], smallest "cab", top, bottom, table)
  print (map fallen [Just 1, Just (-1), Just 0, Nothing])
  let (xs, ys) = (1 : ys, 2 : xs)
      Just never = Nothing :: Maybe Int
      !forced = 3
      first : _ = "ab"
  print (take 3 xs, forced, first, (\(a, _) [b] -> a + b) (1, 2) [3])
  (p, q : _) <- return (1, "q")
  print (p, q)
  print (read "Circle {radius=1}" :: Shape, read " Node Leaf (-1) Leaf" :: Tree Int, read "(Blue)" :: Colour)
  print (read "1 :& 2" :: Point)
