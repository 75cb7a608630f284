import qualified Data.Map as M
import qualified Data.Map.Strict as Strict
import qualified Data.Set as S

-- Keys that are equal, and can still be told apart.
data K = K Int Char
instance Eq K where K a _ == K b _ = a == b
instance Ord K where compare (K a _) (K b _) = compare a b
instance Show K where show (K n c) = show n ++ [c]

main :: IO ()
main = do
  let m = M.fromDistinctAscList [(K 1 'm', "a"), (K 3 'm', "c")]
      n = M.fromDistinctDescList [(K 4 'n', "y"), (K 3 'n', "x")]
      k = K 3 'k'
      tag (K _ c) a b = c : a ++ b
      mark (K _ c) a = c : a
      twice = [(K 1 'a', "p"), (K 1 'b', "q")]
      none = M.empty :: M.Map K String
  print [M.insertWith (++) k "z" m, Strict.insertWith (++) k "z" m, Strict.insertWithKey tag k "z" m]
  print [Strict.fromListWith (++) twice, M.fromListWithKey tag twice, M.fromAscList twice, M.fromDescList twice]
  print [M.fromAscListWith (++) twice, Strict.fromDescListWith (++) twice, M.adjustWithKey mark k m]
  print (M.insertLookupWithKey tag k "z" m, M.updateLookupWithKey (\j -> Just . mark j) k m)
  print (M.updateWithKey (\_ _ -> Nothing) k m, M.alterF (\v -> [Nothing, fmap ('!' :) v]) k m)
  print [M.unionWithKey tag m n, M.intersectionWith (++) m n, Strict.intersectionWithKey tag m n]
  print [M.differenceWith (\_ _ -> Nothing) m n, M.differenceWithKey (\j a -> Just . tag j a) m n]
  print [look k (m <> n) | look <- [M.lookupLT, M.lookupLE, M.lookupGT, M.lookupGE]]
  print (M.deleteMin m, M.deleteMax m, M.minView m, M.maxView m, M.minViewWithKey none, M.maxViewWithKey m)
  print (M.deleteFindMin m, M.deleteFindMax m, M.lookupIndex k m, M.findIndex k n, M.elemAt 1 m, M.deleteAt 0 m)
  print (M.take 1 m, M.drop 1 m, M.splitAt 5 m, M.split k n, M.splitLookup k m, M.spanAntitone (< k) m)
  print (M.takeWhileAntitone (< k) m, M.dropWhileAntitone (< k) m, M.partition (> "b") m)
  print (M.partitionWithKey (const . (< k)) m, M.mapEither (\v -> if v > "b" then Left 1 else Right v) m)
  print (Strict.mapEitherWithKey (\j _ -> if j < k then Left j else Right ()) m, M.fromSet show (M.keysSet m))
  print (M.restrictKeys m (S.singleton k), M.withoutKeys m (S.singleton k), M.compose m (M.singleton () k))
  print (M.disjoint m n, M.isSubmapOf m m, M.isProperSubmapOf m m, M.isSubmapOfBy (<) m n, M.isProperSubmapOfBy (<=) none m)
  print (M.foldr' (++) "" m, M.foldrWithKey' tag "" m, M.foldlWithKey' (flip tag) "" m, M.foldMapWithKey mark m)
  print (M.mapAccum (\a v -> (a ++ v, a)) "" m, M.mapAccumWithKey (\a j v -> (tag j a v, a)) "" m)
  print (Strict.mapAccumRWithKey (\a j v -> (tag j a v, a)) "" m, M.traverseMaybeWithKey (\j _ -> Just (M.lookup j n)) m)
  print (M.mapKeys (\(K i _) -> K 0 (toEnum (96 + i))) m, M.mapKeysWith (++) (const ()) m, M.mapKeysMonotonic Just m)
  print (M.singleton 1 undefined == M.fromList [(1, ()), (2, ())], read "fromList [(1,())]" :: M.Map Int ())
  let s = S.fromAscList "aabd"
  print (S.fromAscList (map fst twice), S.toDescList s, S.partition (> 'a') s, S.split 'b' s, S.take 1 s, S.drop 1 s)
  print (S.minView s, S.maxView s, S.deleteFindMin s, S.deleteFindMax s, S.deleteMin s, S.deleteMax s, S.elemAt 1 s)
  print ([look 'b' s | look <- [S.lookupLT, S.lookupLE, S.lookupGT, S.lookupGE]], S.lookupMin s, S.lookupMax s)
  print (S.disjoint s s, S.isProperSubsetOf S.empty s, S.foldl (flip (:)) "" s, S.foldl' max ' ' s, S.foldr' (:) "" s)
  print (S.powerSet s, S.cartesianProduct s (S.fromDistinctAscList [1, 2]))
  print (S.splitMember 'b' s, S.splitMember 'c' s, S.splitAt 1 s, S.spanAntitone (< 'b') s, S.mapMonotonic succ s, S.fold (:) "" s)
  print (S.takeWhileAntitone (< 'b') s, S.dropWhileAntitone (< 'b') s, S.disjointUnion s s, S.deleteAt 1 s, S.valid s)
  print (S.lookupIndex 'c' s, S.findIndex 'd' s, S.fromDescList (map fst twice), S.fromDistinctDescList "ba")
  print [S.alterF (\is -> [is, not is]) j (M.keysSet m) | j <- [k, K 2 'k']]
  print [M.updateAt (\j -> Just . mark j) 1 m, M.updateMin (const Nothing) m, Strict.updateMax (Just . ('!' :)) m, M.updateMax Just none]
  print [M.updateMinWithKey (\j -> Just . mark j) m, Strict.updateMaxWithKey (\_ _ -> Nothing) m, Strict.updateMin Just none]
  print [M.mergeWithKey (\j a -> Just . tag j a) id (const M.empty) m n, Strict.mergeWithKey (\_ _ _ -> Nothing) (M.map reverse) id m n]
  print ([M.fromAscListWithKey tag twice, Strict.fromDescListWithKey tag twice], M.valid m, M.valid (M.fromDistinctAscList twice))
