{-# LANGUAGE DeriveTraversable, GeneralizedNewtypeDeriving #-}
import Control.Applicative
import Control.DeepSeq
import Control.Monad.Fix
import Data.Bifunctor
import Data.Foldable
import Data.Functor.Identity
import Data.IORef
import Data.Monoid
import Data.Ord
import Data.Ratio
import Data.Word
import System.IO

data Two = Two Double Double deriving (Eq, Ord, Show)
data Three = A1 Double | A2 | A3 deriving (Eq, Ord, Show)
data Four = B1 Double | B2 | B3 | B4 deriving (Eq, Ord, Show)
newtype Wrapped = Wrapped Double deriving (Eq, Ord, Show)

data Tree a = Leaf | Node (Tree a) a (Tree a) deriving (Show, Functor, Foldable, Traversable)
data Rose a = Rose a [Rose a] deriving (Show, Functor, Foldable, Traversable)
data Mixed f b a = Mixed b (a, Int, Maybe a) (f a) a | Bare b deriving (Functor, Foldable, Traversable)
newtype Pairs a = Pairs [(String, a)] deriving (Show, Functor, Foldable, Traversable)
newtype Items a = Items [a] deriving Foldable
data Never a deriving (Functor, Foldable, Traversable)

data Ring = Ring Int (IORef Ring)

compared :: (Ord a, Show a) => (Double -> a) -> IO ()
compared f = print (compare a b, tests, max a b, min a b)
  where
    (a, b) = (f (0 / 0), f 1)
    tests = [fromEnum (test x y) | test <- [(<), (<=), (>), (>=)], (x, y) <- [(a, b), (b, a)]]

main :: IO ()
main = do
  compared (Two 0) >> compared (`Two` 0) >> compared A1 >> compared B1 >> compared Wrapped
  compared Just >> compared ((,) ()) >> compared (: []) >> compared Identity >> compared Down
  print (A1 0 < A2, A3 <= A2, A3 >= A3)
  let tree = foldl (\t x -> Node t x Leaf) Leaf
      rose = Rose 1 [Rose 2 [Rose 3 []], Rose 4 []]
      mixed = Mixed "b" (1, 0, Just 2) [3, 4] 5
      endless = Node Leaf 'e' endless
  print (toList rose, sum rose, length mixed, foldl (flip (:)) [] mixed, null (Bare 1 :: Mixed [] Int ()))
  print (take 2 (toList endless), elem 'e' endless, foldMap show rose, length (undefined :: Never ()))
  print (null (fix (\t -> Node t 'e' Leaf)), null Leaf, maximum (Items [0, -0.0]))
  mapM (\x -> print x >> return (x * 2)) mixed >>= print . toList
  print (traverse (\x -> [x, 0]) (Pairs [("a", 1), ("b", 2)]), sequenceA (tree [Just 1, Just 2]))
  print [(maximum t, minimum t) | t <- map tree [[2, 0 / 0, 1], [0, -0.0], [0 / 0, 1]]]
  print (Left "a" <> Right True, Right 1 <> Right 2 :: Either () Int, mempty <> ("a", [()], LT, Sum 1))
  print (fmap succ (1, 2, 3), bimap succ pred (1, 2, 3), Down 1 + 2, minBound :: Down Bool, sum (Down 3))
  print (Identity "a" <> mempty, traverse Just (Identity 1), succ <$> Sum 1, First (Just 1) >>= pure)
  print (force (1 % 2 :: Rational, LT, 'a', ()), maxBound :: All, getDual (Dual "a" <> Dual "b"))
  Ring _ next <- mfix (fmap (Ring 7) . newIORef)
  readIORef next >>= \(Ring n _) -> print n
  fixIO (\xs -> putStrLn "once" >> return (1 : map (* 2) xs)) >>= print . take 4
  print (take 2 <$> mfix (Just . (1 :)), mfix (const (Left 1)) :: Either Int (), take 2 <$> mfix (Identity . ('a' :)))
  print (stdout, ZipList "a" <|> ZipList "xy" <|> empty, read "Sum {getSum = 1}" :: Sum Int, maxBound :: Dual Bool)
  print (force (1 :: Word8, Any True, First (Just ()), ZipList "a", Dual ()))
