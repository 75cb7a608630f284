{-# LANGUAGE DeriveFoldable #-}
import Control.Applicative
import Control.Exception
import Data.Bits
import Data.Either
import Data.Foldable
import Data.Functor.Identity
import Data.Int
import Data.List (sortOn)
import qualified Data.Map as M
import qualified Data.Map.Strict as Strict
import Data.Monoid
import qualified Data.Set as S
import Numeric.Natural

outcome :: a -> IO ()
outcome x = (evaluate x >> putStrLn "fine") `catch` \e -> putStrLn (head (lines (show (e :: SomeException))))

data Phantom a = Phantom deriving Foldable

-- Whether a strict fold needs its start.
folds :: Foldable t => t Char -> IO ()
folds xs = mapM_ outcome [foldl' (\_ x -> x) undefined xs, foldr' const undefined xs]

main :: IO ()
main = do
  let m = M.singleton 'k' ()
      none = M.delete 'k' m
  mapM_ outcome [M.findMin none, M.findMax none, M.elemAt 1 m, fst (M.deleteFindMax none)]
  mapM_ outcome [M.insertWith undefined 'k' () m, Strict.insertWith undefined 'k' () m, Strict.insertWith seq 'j' undefined m]
  mapM_ outcome [M.unionWithKey undefined m m, Strict.unionWithKey undefined m m, Strict.fromSet undefined (M.keysSet m)]
  mapM_ outcome [S.findMin S.empty, maximum S.empty, S.elemAt 0 S.empty, maximum Nothing, foldr1 max Nothing, foldl1 max [], maximumBy compare ""]
  mapM_ outcome [shiftL 1 (-1), minBound `div` (-1), 1 `mod` (0 :: Int8)]
  outcome (toEnum (-1) :: Natural) >> outcome (partitionEithers undefined)
  folds "a" >> folds (Just 'a') >> folds (ZipList "a") >> folds (M.singleton () 'a') >> folds (S.singleton 'a')
  mapM_ outcome [length (sortOn (undefined :: () -> ()) [()]), length (undefined :: ((), ())), length (undefined :: Phantom ())]
  mapM_ outcome [elem undefined none, elem undefined (M.keysSet none), S.isSubsetOf (M.keysSet none) undefined]
  mapM_ outcome [M.drop undefined none, M.differenceWith undefined none undefined]
  outcome (S.split undefined (M.keysSet none)) >> outcome (S.cartesianProduct S.empty undefined) >> outcome (mconcat undefined :: ())
  print (gcd minBound (6 :: Int), sum (Identity (-0.0)), sum (Sum (-0.0)), sum (Product (-0.0)), maximum (ZipList [0, -0.0]))
  mapM_ outcome [M.updateAt undefined (-1) m, M.updateMin (const (Just undefined)) m, Strict.updateMin (const (Just undefined)) m]
  outcome (S.findIndex 'j' (M.keysSet m)) >> outcome (S.deleteAt 1 (M.keysSet m))
