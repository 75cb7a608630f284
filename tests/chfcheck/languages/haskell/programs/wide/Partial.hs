import Control.Exception
import Data.Bits
import Data.Either
import Data.Foldable
import Data.Int
import qualified Data.Map as M
import qualified Data.Map.Strict as Strict
import qualified Data.Set as S
import Numeric.Natural

outcome :: a -> IO ()
outcome x = (evaluate x >> putStrLn "fine") `catch` \e -> putStrLn (head (lines (show (e :: SomeException))))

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
