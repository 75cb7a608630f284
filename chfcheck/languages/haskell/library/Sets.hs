-- Data.Set, as maps to (). Its `member` is `set'member` here.

infixl 9 `set'without`

newtype Set a = Set (Map a ()) deriving (Eq, Ord)

instance Show a => Show (Set a) where
  showsPrec d s = showParen (d > 10) (showString "fromList " . shows (toList s))

instance Foldable Set where
  foldr f z (Set m) = foldr f z (map'keys m)
  foldr' f !z s = foldr' f z (toList s)
  foldl' f z s = foldl' f z (toList s)
  elem !x s = elem x (toList s)
  maximum s = set'findMax s
  minimum s = set'findMin s

instance (Ord a, Read a) => Read (Set a) where
  readsPrec d = readerAbove 10 d (readTokens "fromList" >> fmap set'fromList (readAt 10))

instance Ord a => Semigroup (Set a) where
  s <> t = set'union s t

instance Ord a => Monoid (Set a) where
  mempty = set'empty

set'empty :: Set a
set'empty = Set NoEntries

set'singleton :: a -> Set a
set'singleton x = Set (map'singleton x ())

set'null :: Set a -> Bool
set'null s = null s

set'size :: Set a -> Int
set'size s = length s

set'member, set'notMember :: Ord a => a -> Set a -> Bool
set'member x (Set m) = map'member x m
set'notMember x s = not (set'member x s)

set'insert, set'delete :: Ord a => a -> Set a -> Set a
set'insert x (Set m) = Set (map'insert x () m)
set'delete x (Set m) = Set (map'delete x m)

set'union, set'difference, set'without, set'intersection :: Ord a => Set a -> Set a -> Set a
set'union (Set m) (Set n) = Set (map'union m n)
set'difference (Set m) (Set n) = Set (map'difference m n)
set'without s t = set'difference s t
set'intersection (Set m) (Set n) = Set (map'intersection m n)

set'unions :: (Foldable t, Ord a) => t (Set a) -> Set a
set'unions sets = foldl' set'union set'empty sets

set'isSubsetOf, set'isProperSubsetOf, set'disjoint :: Ord a => Set a -> Set a -> Bool
set'isProperSubsetOf (Set m) (Set n) = map'isProperSubmapOf m n
set'disjoint (Set m) (Set n) = map'disjoint m n
set'isSubsetOf s !t = all (`set'member` t) s

set'filter :: (a -> Bool) -> Set a -> Set a
set'filter p (Set m) = Set (map'filterWithKey (\x _ -> p x) m)

set'map :: Ord b => (a -> b) -> Set a -> Set b
set'map f s = set'fromList (map f (toList s))

set'partition :: (a -> Bool) -> Set a -> (Set a, Set a)
set'partition p (Set m) = bimap Set Set $! map'partitionWithKey (\x _ -> p x) m

set'split :: Ord a => a -> Set a -> (Set a, Set a)
set'split x s@(Set m) = if null m then (s, s) else bimap Set Set $! map'split x m

set'splitMember :: Ord a => a -> Set a -> (Set a, Bool, Set a)
set'splitMember x s = case set'split x s of (below, above) -> (below, length below + length above < length s, above)

set'splitAt :: Int -> Set a -> (Set a, Set a)
set'splitAt n (Set m) = bimap Set Set $! map'splitAt n m

set'takeWhileAntitone, set'dropWhileAntitone :: (a -> Bool) -> Set a -> Set a
set'takeWhileAntitone p (Set m) = Set (map'takeWhileAntitone p m)
set'dropWhileAntitone p (Set m) = Set (map'dropWhileAntitone p m)

set'spanAntitone :: (a -> Bool) -> Set a -> (Set a, Set a)
set'spanAntitone p (Set m) = bimap Set Set $! map'spanAntitone p m

set'mapMonotonic :: (a -> b) -> Set a -> Set b
set'mapMonotonic f (Set m) = Set (map'mapKeysMonotonic f m)

set'disjointUnion :: Set a -> Set b -> Set (Either a b)
set'disjointUnion s t = set'fromDistinctAscList (map Left (toList s) ++ map Right (toList t))

set'alterF :: (Ord a, Functor f) => (Bool -> f Bool) -> a -> Set a -> f (Set a)
set'alterF change x s = fmap altered (change was)
  where
    was = set'member x s
    altered is = if is == was then s else if is then set'insert x s else set'delete x s

set'powerSet :: Set a -> Set (Set a)
set'powerSet s = set'fromDistinctAscList (map set'fromDistinctAscList (ordered (toList s)))
  where ordered xs = [] : [y : more | y : later <- tails xs, more <- ordered later]

set'cartesianProduct :: Set a -> Set b -> Set (a, b)
set'cartesianProduct s !t = set'fromDistinctAscList [(x, y) | x <- toList s, y <- toList t]

set'take, set'drop :: Int -> Set a -> Set a
set'take n (Set m) = Set (map'take n m)
set'drop n (Set m) = Set (map'drop n m)

set'fold, set'foldr, set'foldr' :: (a -> b -> b) -> b -> Set a -> b
set'fold f z s = foldr f z s
set'foldr f z s = foldr f z s
set'foldr' f z s = foldr' f z s

set'foldl, set'foldl' :: (b -> a -> b) -> b -> Set a -> b
set'foldl f z s = foldl f z s
set'foldl' f z s = foldl' f z s

set'lookupLT, set'lookupLE, set'lookupGT, set'lookupGE :: Ord a => a -> Set a -> Maybe a
set'lookupLT x (Set m) = fmap fst (map'lookupLT x m)
set'lookupLE x (Set m) = fmap fst (map'lookupLE x m)
set'lookupGT x (Set m) = fmap fst (map'lookupGT x m)
set'lookupGE x (Set m) = fmap fst (map'lookupGE x m)

set'lookupMin, set'lookupMax :: Set a -> Maybe a
set'lookupMin (Set m) = fmap fst (map'lookupMin m)
set'lookupMax (Set m) = fmap fst (map'lookupMax m)

set'deleteMin, set'deleteMax :: Set a -> Set a
set'deleteMin (Set m) = Set (map'deleteMin m)
set'deleteMax (Set m) = Set (map'deleteMax m)

set'minView, set'maxView :: Set a -> Maybe (a, Set a)
set'minView (Set m) = fmap (bimap fst Set) (map'minViewWithKey m)
set'maxView (Set m) = fmap (bimap fst Set) (map'maxViewWithKey m)

set'deleteFindMin, set'deleteFindMax :: Set a -> (a, Set a)
set'deleteFindMin s = fromMaybe (error "Set.deleteFindMin: can not return the minimal element of an empty set", s) (set'minView s)
set'deleteFindMax s = fromMaybe (error "Set.deleteFindMax: can not return the maximal element of an empty set", s) (set'maxView s)

set'elemAt :: Int -> Set a -> a
set'elemAt i (Set m) = inRange "Set.elemAt" i m (map'keys m !! i)

set'deleteAt :: Int -> Set a -> Set a
set'deleteAt i (Set m) = inRange "Set.deleteAt" i m (Set (map'deleteAt i m))

set'lookupIndex :: Ord a => a -> Set a -> Maybe Int
set'lookupIndex x (Set m) = map'lookupIndex x m

set'findIndex :: Ord a => a -> Set a -> Int
set'findIndex x s = fromMaybe (error "Set.findIndex: element is not in the set") (set'lookupIndex x s)

set'findMin, set'findMax :: Set a -> a
set'findMin s = fromMaybe (error "Set.findMin: empty set has no minimal element") (set'lookupMin s)
set'findMax s = fromMaybe (error "Set.findMax: empty set has no maximal element") (set'lookupMax s)

set'fromList :: Ord a => [a] -> Set a
set'fromList xs = foldl' (flip set'insert) set'empty xs

set'fromAscList, set'fromDescList :: Eq a => [a] -> Set a
set'fromAscList xs = set'fromDistinctAscList (map head (group xs))
set'fromDescList xs = set'fromDistinctDescList (map head (group xs))

set'fromDistinctAscList, set'fromDistinctDescList :: [a] -> Set a
set'fromDistinctAscList xs = Set (foldr (\x -> Entry x ()) NoEntries xs)
set'fromDistinctDescList xs = set'fromDistinctAscList (reverse xs)

set'toList, set'elems, set'toAscList, set'toDescList :: Set a -> [a]
set'toList s = toList s
set'elems s = toList s
set'toAscList s = toList s
set'toDescList s = reverse (toList s)

set'valid :: Ord a => Set a -> Bool
set'valid (Set m) = map'valid m
