import Data.Map (Map, (!), (!?))
import qualified Data.Map as M
import qualified Data.Map.Strict as Strict
import qualified Data.Set as S

main :: IO ()
main = do
  let m = M.fromList [(2, "b"), (1, "x"), (3, "c"), (1, "a")] :: Map Int String
      n = M.singleton 3 "n" <> M.insert 4 "d" M.empty
  print (Just m, m ! 1, m !? 9, M.lookup 2 m, M.member 1 m, M.notMember 1 m, M.findWithDefault "" 0 m)
  print (M.size m, M.null m, M.lookupMin m, M.lookupMax m, M.findMin m, M.findMax m, m == n, m < n)
  print (M.insertWith (++) 1 "z" m, M.delete 2 m, M.adjust ('!' :) 3 m, M.update (const Nothing) 1 m)
  print (M.alter (const (Just "new")) 0 m, M.union m n, M.unionWith (++) m n, M.unions [n, m])
  print (M.unionsWith (++) [n, m], M.difference m n, m M.\\ n, M.intersection m n, M.keysSet m)
  print (M.foldr (++) "" m, M.foldl (++) "" m, M.foldl' (flip (++)) "" m, concat m, fmap length m)
  print (M.foldrWithKey (\k _ -> (k :)) [] m, M.foldlWithKey (\ks k _ -> k : ks) [] m, M.map length m)
  print (M.mapWithKey replicate n, M.filter (> "a") m, M.filterWithKey (\k _ -> odd k) m)
  print (M.mapMaybe (`lookup` [("a", 1)]) m, M.mapMaybeWithKey (\k _ -> M.lookup k n) m)
  print (M.toList n, M.assocs n, M.toAscList n, M.toDescList n, M.keys n, M.elems n)
  print (M.fromListWith (++) [(1, "a"), (1, "b")], M.size (M.insert 0 undefined m))
  M.traverseWithKey (curry print) n >> mapM print n
  print (Strict.insertWith (+) 'a' 1 (Strict.fromListWith (-) [('a', 1), ('a', 5)]), Strict.map length m)
  let s = S.fromList "hello"
      t = S.insert 'z' (S.singleton 'e')
  print (s, S.size s, S.null S.empty, S.member 'e' s, S.notMember 'e' s, S.delete 'e' s, S.findMin s, S.findMax s)
  print (S.union s t, S.unions [s, t], S.difference s t, s S.\\ t, S.intersection s t, S.isSubsetOf t s)
  print (S.filter (> 'h') s, S.map (> 'h') s, S.foldr (:) "" s, S.toList t, S.elems t, S.toAscList t)
