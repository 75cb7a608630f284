import Control.Applicative
import Control.DeepSeq
import Control.Exception (evaluate)
import Control.Monad
import Data.Bifunctor
import Data.Foldable
import Data.Functor
import Data.Functor.Identity
import Data.Monoid
import Data.Traversable
import Debug.Trace
import System.IO
import Text.Printf (hPrintf)

say :: Show a => a -> IO a
say x = putStr (show x) >> return x

main :: IO ()
main = do
  hSetBuffering stdout (BlockBuffering Nothing)
  hSetBuffering stdin LineBuffering
  hSetEncoding stdout utf8
  putChar 'a' >> putStr "b" >> hPutChar stdout 'c' >> hPutStr stdout "d" >> hPutStrLn stdout "e"
  hPrint stdout 1 >> hPrintf stdout "%d\n" (2 :: Int) >> hPutStrLn stderr "not output" >> hFlush stdout
  print =<< sequence [mapM say [1, 2], forM [3] say, traverse say [4], for [5] say, sequenceA [say 6]]
  sequence_ [mapM_ say "a", forM_ (Just 1) say, traverse_ say [2], for_ [3] say, sequenceA_ [say 4]]
  when True (putStr "w") >> unless True (putStr "u") >> void (say 1) >> replicateM_ 2 (say 2)
  print =<< liftM3 (,,) (replicateM 2 (say 1)) (filterM (say . odd) [1, 2]) (zipWithM (curry say) [1] "ab")
  zipWithM_ (curry say) [1] "a" >> foldM_ (\a b -> say (a + b)) 0 [1, 2]
  print =<< liftM4 (,,,) (foldM (\a -> say . (a -)) 0 [1, 2]) (foldlM (\a -> say . (a -)) 0 [1]) (foldrM (\a -> say . (a -)) 0 [1, 2]) (mapAndUnzipM (\x -> say (x, x)) [1])
  print =<< (say 1 <* say 2) <**> (say 3 *> say 4 $> succ)
  print =<< liftA3 (,,) (0 <$ say 1) (say 2 <&> succ) (succ <$!> say 3)
  print =<< (say >=> say . succ) =<< (say <=< say . succ) =<< join (return (say 1))
  print =<< liftM2 (,) (liftM succ (evaluate 1)) (return succ `ap` (say "a" <> say "b" >> mempty >>= \() -> pure 1))
  print (liftA2 (+) [1, 2] [10, 20], liftA succ (Just 1), Just succ <*> Nothing `asTypeOf` Just 1, fmap succ (1, 2))
  print (Nothing <|> Just 1, empty :: [Int], asum [[1], [2]], msum [Nothing, Just 2], mplus mzero [1], optional [1])
  print (guard False :: Maybe (), mfilter odd (Just 2), fail "no" :: Maybe Int, forever Nothing :: Maybe Int)
  print (Right 1 >>= \x -> Left (x + 1) :: Either Int Int, traverse (\x -> [x, x + 1]) (Just 1), replicateM 2 "ab")
  print (((+) <*> succ) 1, (succ >>= (,)) 1, ("a", 1) >>= \x -> ("b", x), runIdentity (mapM Identity [1]), Identity 1)
  print (foldMap Sum [1, 2], foldMap' Product [2, 3], foldMap (All . odd) [1], fold [Any False], fold ["a", "b"])
  print (getSum 1, getProduct 2, getAll mempty, getAny mempty, appEndo (Endo succ <> Endo (* 2)) 1, mappend LT GT)
  print (getFirst (foldMap First [Nothing, Just 1, Just 2]), getLast (foldMap Last [Just 1, Just 2, Nothing]))
  print (mconcat [Just "a", Nothing, Just "b"], toList (Just 1), foldr' (-) 0 [1, 2], getZipList ((+) <$> ZipList [1, 2] <*> pure 1))
  print (bimap succ not (1, True), first succ (Left 1 :: Either Int ()), second succ (1, 2))
  print (force [Just 'a'], rnf "a", rwhnf [undefined], "a" `deepseq` 1, length $!! "ab")
  traceM "not output" >> print (trace "no" 1, traceShow 1 2, traceShowId 3)
