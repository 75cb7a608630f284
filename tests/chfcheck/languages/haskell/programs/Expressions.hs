{-# LANGUAGE BangPatterns, LambdaCase, MultiWayIf, ScopedTypeVariables, TupleSections #-}
{-# LANGUAGE TypeApplications, NumericUnderscores, BinaryLiterals, BlockArguments #-}
module Main (main) where

import Prelude hiding (lookup, (++))
import qualified Prelude as P
import qualified Data.List as L (sort)
import Data.Char (toUpper)
import Data.Maybe hiding (fromJust)

infixr 5 ++, `minus`
infixl 6 |>
infix 4 ===

(++) :: [a] -> [a] -> [a]
xs ++ ys = ys P.++ xs

minus :: Int -> Int -> Int
a `minus` b = a - b

(|>) :: Int -> Int -> Int
(|>) a b = 10 * a + b

(===) :: Eq a => a -> a -> Bool
(===) = (==)

(f <.> g) x = f (g x)

lookup, fromJust :: Int
lookup = 1
fromJust = 2

grade n
  | n < low = "low"
  | n < high, even n = "even"
  | Just m <- halved, let k = m + 1, k > 10 = show k
  | otherwise = "other"
  where
    (low, high) = (3, 10)
    halved = if even n then Just (n `div` 2) else Nothing

twice :: forall a. (a -> a) -> a -> a
twice f = g . g
  where g :: a -> a
        g = f

isEven, isOdd :: Int -> Bool
isEven 0 = True
isEven n = isOdd (n - 1)
isOdd 0 = False
isOdd n = isEven (n - 1)

fibs = 0 : 1 : zipWith (+) fibs (tail fibs)

main = do
  print ("a" ++ "b" ++ "c", 10 `minus` 4 `minus` 1, 1 |> 2 |> 3, 1 + 1 === 2, (succ <.> abs) (-3))
  print (lookup, Main.fromJust, P.lookup 1 [(1, 'a')], L.sort "cab", fromMaybe 0 Nothing)
  print (map grade [1, 4, 5, 30, 12])
  print (1 + 2 * 3 ^ 2 ^ 2 - 4, - 2 ^ 2, -7 `mod` 3, (-7) `mod` 3, 2 - 1 - 1, 1 == -1, - 1 - 1)
  print (1 : 2 : [] == [1, 2] && not False || undefined, negate . abs $ 3, 2 * 3 `div` 2)
  print ((+ 1) 2, (1 -) 2, (`div` 2) 9, (9 `div`) 2, (subtract 1) 5, (- 5), (: []) 1, ($ 3) (* 2))
  print ((1 + 2 +) 3, (+ 2 * 3) 1, (,) 1 2, (,,) 1 2 3, (, 'x') 1, (1, , 3) 2, (:) 1 [])
  print (if 1 < 2 then 1 else 2 + 10, 1 + if False then 1 else 2 * 5, (\x -> x + 1 :: Int) 1)
  print (2 * let x = 1 in x + 1, 2 * case () of () -> 1 + 1, (\x y -> x - y) 3 $ 1)
  print ([1 .. 5], [1, 3 .. 10], [5, 4 .. 1], take 3 [7 ..], take 3 [10, 8 ..], ['a' .. 'e'], [3 .. 1])
  print [(x, y) | x <- [1 .. 4], odd x, let z = x * x, y <- "ab", z < 5]
  print ([x|x<-[1,2]], [x | Just x <- [Just 1, Nothing]], [() | False], [[y|y<-x]|x<-["a"]])
  print (map (\case { 0 -> "zero"; n | n < 0 -> "minus" | otherwise -> "plus" }) [0, -1, 1])
  print (if | 1 > 2 -> 'a' | Just c <- Just 'b' -> c | otherwise -> 'c')
  print (twice (* 2) 1, twice ('a' :) "", isEven 10, take 10 fibs)
  let identity x = x
      pair = (identity 1, identity "a")
      ones = 1 : ones
      a = b + 1
      b = 2
  print (pair, take 2 ones, a)
  let infixl 6 <+
      m <+ n = m - n
  print (2 * 10 <+ 3 <+ 2)
  let x = 1
  x <- return (x + 1)
  let f x = x * 2
  print (f x, let x = 5 in let y = x in let x = 6 in (x, y))
  (n :: Double) <- return 3
  print (n, 3 :: Double, fromIntegral @Int @Double 2, maxBound @Bool, read @Int "4")
  print (0x1F, 0o17, 0b101, 1_000, 1e3, 2.5e-3, 123456789012345678901234567890)
  print ("\n\t\\\"\65\x41\o101\SOH\^A\1234\&5\SO\&H", "a\
        \b", '\'', '"', ['\r','\n'], '\r':'\n':[], "é λ 日本")
  putStrLn "é λ 日本 -- {- not comments"
  print (map (toUpper.succ) "ab", length.show $12345, f $f 1)
  let rec = 1; proc = 2; pattern = 3; group = 4; as = 5; x' = 6; größe = 7; _y = 8; mdo = 9
  print [rec, proc, pattern, group, as, x', größe, _y, mdo]
  print (fst (1, undefined), length [undefined, undefined], const 1 (error "unused"), seq id 2)
  mapM_ print do [1, 2]
  print $ do { x <- [1, 2]; y <- [x, 10]; return (x + y) }
  print $ do { Just x <- Just Nothing; return (x :: Int) }
