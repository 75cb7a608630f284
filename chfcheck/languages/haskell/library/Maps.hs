-- Data.Map, as an ordered list: equal contents are then equal states.
--
-- Data.Map's `lookup` is `map'lookup` here, and what differs in Data.Map.Strict is `strict'…`.

infixl 9 `map'at`, `map'atMaybe`, `map'without`

data Map k v = NoEntries | Entry !k v !(Map k v)

instance (Eq k, Eq v) => Eq (Map k v) where
  m == n = length m == length n && map'toList m == map'toList n

instance (Ord k, Ord v) => Ord (Map k v) where
  compare m n = compare (map'toList m) (map'toList n)

instance (Ord k, Read k, Read v) => Read (Map k v) where
  readsPrec d = readerAbove 10 d (readTokens "fromList" >> fmap map'fromList (readAt 10))

instance (Show k, Show v) => Show (Map k v) where
  showsPrec d m = showParen (d > 10) (showString "fromList " . shows (map'toList m))

instance Functor (Map k) where
  fmap f m = map'map f m

instance Foldable (Map k) where
  foldr f z m = map'foldr f z m
  foldr' f z m = map'foldr' f z m
  foldl' f z m = foldl' f z (toList m)
  elem !x m = elem x (toList m)
  maximum m = fromFirst "Data.Foldable.maximum (for Data.Map): empty map" (foldl' max) m
  minimum m = fromFirst "Data.Foldable.minimum (for Data.Map): empty map" (foldl' min) m

instance Traversable (Map k) where
  traverse f m = map'traverseWithKey (const f) m

instance Ord k => Semigroup (Map k v) where
  m <> n = map'union m n

instance Ord k => Monoid (Map k v) where
  mempty = NoEntries

map'empty :: Map k v
map'empty = NoEntries

map'singleton, strict'singleton :: k -> v -> Map k v
map'singleton k v = Entry k v NoEntries
strict'singleton k !v = map'singleton k v

map'null :: Map k v -> Bool
map'null m = null m

map'size :: Map k v -> Int
map'size m = length m

map'lookup :: Ord k => k -> Map k v -> Maybe v
map'lookup !_ NoEntries = Nothing
map'lookup key (Entry k v rest) = case compare key k of
  LT -> Nothing
  EQ -> Just v
  GT -> map'lookup key rest

map'member, map'notMember :: Ord k => k -> Map k v -> Bool
map'member k m = isJust (map'lookup k m)
map'notMember k m = isNothing (map'lookup k m)

map'findWithDefault :: Ord k => v -> k -> Map k v -> v
map'findWithDefault none k m = fromMaybe none (map'lookup k m)

map'at :: Ord k => Map k v -> k -> v
map'at m k = map'findWithDefault (error "Map.!: given key is not an element in the map") k m

map'atMaybe :: Ord k => Map k v -> k -> Maybe v
map'atMaybe m k = map'lookup k m

map'lookupLT, map'lookupLE, map'lookupGT, map'lookupGE :: Ord k => k -> Map k v -> Maybe (k, v)
map'lookupLT !key m = map'lookupMax (map'takeWhileAntitone (key >) m)
map'lookupLE !key m = map'lookupMax (map'takeWhileAntitone (key >=) m)
map'lookupGT !key m = map'lookupMin (map'dropWhileAntitone (key >=) m)
map'lookupGE !key m = map'lookupMin (map'dropWhileAntitone (key >) m)

-- Changing one entry

entryIf :: k -> Maybe v -> Map k v -> Map k v
entryIf k found rest = maybe rest (\v -> Entry k v rest) found

forcingJust :: Maybe v -> Maybe v
forcingJust found = found >>= (Just $!)

-- Keys that compare as equal may differ, so each caller says which stays.
atKey :: Ord k => k -> (Map k v -> Map k v) -> (k -> v -> Map k v -> Map k v) -> Map k v -> Map k v
atKey !key absent present m = case m of
  Entry k v rest
    | GT <- order -> Entry k v (atKey key absent present rest)
    | EQ <- order -> present k v rest
    where order = compare key k
  _ -> absent m

map'alter, strict'alter :: Ord k => (Maybe v -> Maybe v) -> k -> Map k v -> Map k v
map'alter change key m = atKey key (entryIf key (change Nothing)) (\k v -> entryIf k (change (Just v))) m
strict'alter change k m = map'alter (forcingJust . change) k m

map'alterF, strict'alterF :: (Ord k, Functor f) => (Maybe v -> f (Maybe v)) -> k -> Map k v -> f (Map k v)
map'alterF change k m = let !old = map'lookup k m in fmap (\new -> map'alter (const new) k m) (change old)
strict'alterF change k m = map'alterF (fmap forcingJust . change) k m

map'insert, strict'insert :: Ord k => k -> v -> Map k v -> Map k v
map'insert k v m = atKey k (Entry k v) (\_ _ -> Entry k v) m
strict'insert k !v m = map'insert k v m

map'insertWith, strict'insertWith :: Ord k => (v -> v -> v) -> k -> v -> Map k v -> Map k v
map'insertWith f k v m = atKey k (Entry k v) (\_ old -> Entry k (f v old)) m
strict'insertWith f k v m = atKey k (Entry k $! v) (\_ old -> Entry k $! f v old) m

map'insertWithKey, strict'insertWithKey :: Ord k => (k -> v -> v -> v) -> k -> v -> Map k v -> Map k v
map'insertWithKey f k v m = map'insertWith (f k) k v m
strict'insertWithKey f k v m = strict'insertWith (f k) k v m

map'insertLookupWithKey, strict'insertLookupWithKey :: Ord k => (k -> v -> v -> v) -> k -> v -> Map k v -> (Maybe v, Map k v)
map'insertLookupWithKey f k v m = strictPair (map'lookup k m) (map'insertWithKey f k v m)
strict'insertLookupWithKey f k v m = strictPair (map'lookup k m) (strict'insertWithKey f k v m)

strictPair :: a -> b -> (a, b)
strictPair !a !b = (a, b)

map'delete :: Ord k => k -> Map k v -> Map k v
map'delete k m = atKey k id (\_ _ rest -> rest) m

map'updateWithKey, strict'updateWithKey :: Ord k => (k -> v -> Maybe v) -> k -> Map k v -> Map k v
map'updateWithKey f key m = atKey key id (\k v -> entryIf k (f k v)) m
strict'updateWithKey f key m = map'updateWithKey (\k -> forcingJust . f k) key m

map'update, strict'update :: Ord k => (v -> Maybe v) -> k -> Map k v -> Map k v
map'update f k m = map'updateWithKey (const f) k m
strict'update f k m = strict'updateWithKey (const f) k m

map'updateLookupWithKey, strict'updateLookupWithKey :: Ord k => (k -> v -> Maybe v) -> k -> Map k v -> (Maybe v, Map k v)
map'updateLookupWithKey f k m = let new = map'updateWithKey f k m in strictPair (map'lookup k new <|> map'lookup k m) new
strict'updateLookupWithKey f key m = map'updateLookupWithKey (\k -> forcingJust . f k) key m

map'adjustWithKey, strict'adjustWithKey :: Ord k => (k -> v -> v) -> k -> Map k v -> Map k v
map'adjustWithKey f key m = map'updateWithKey (\k -> Just . f k) key m
strict'adjustWithKey f key m = strict'updateWithKey (\k -> Just . f k) key m

map'adjust, strict'adjust :: Ord k => (v -> v) -> k -> Map k v -> Map k v
map'adjust f k m = map'adjustWithKey (const f) k m
strict'adjust f k m = strict'adjustWithKey (const f) k m

-- The ends, and positions

map'lookupMin, map'lookupMax :: Map k v -> Maybe (k, v)
map'lookupMin m = listToMaybe (map'toList m)
map'lookupMax m = listToMaybe (map'toDescList m)

map'findMin, map'findMax :: Map k v -> (k, v)
map'findMin m = fromMaybe (error "Map.findMin: empty map has no minimal element") (map'lookupMin m)
map'findMax m = fromMaybe (error "Map.findMax: empty map has no maximal element") (map'lookupMax m)

map'deleteMin, map'deleteMax :: Map k v -> Map k v
map'deleteMin m = map'drop 1 m
map'deleteMax m = map'take (length m - 1) m

map'minViewWithKey, map'maxViewWithKey :: Map k v -> Maybe ((k, v), Map k v)
map'minViewWithKey m = fmap (\entry -> (entry, map'deleteMin m)) (map'lookupMin m)
map'maxViewWithKey m = fmap (\entry -> (entry, map'deleteMax m)) (map'lookupMax m)

map'minView, map'maxView :: Map k v -> Maybe (v, Map k v)
map'minView m = fmap (first snd) (map'minViewWithKey m)
map'maxView m = fmap (first snd) (map'maxViewWithKey m)

map'deleteFindMin, map'deleteFindMax :: Map k v -> ((k, v), Map k v)
map'deleteFindMin m = fromMaybe (error "Map.deleteFindMin: can not return the minimal element of an empty map", m) (map'minViewWithKey m)
map'deleteFindMax m = fromMaybe (error "Map.deleteFindMax: can not return the maximal element of an empty map", m) (map'maxViewWithKey m)

map'lookupIndex :: Ord k => k -> Map k v -> Maybe Int
map'lookupIndex !key m = findIndex (\k -> compare key k == EQ) (map'keys m)

map'findIndex :: Ord k => k -> Map k v -> Int
map'findIndex k m = fromMaybe (error "Map.findIndex: element is not in the map") (map'lookupIndex k m)

map'elemAt :: Int -> Map k v -> (k, v)
map'elemAt i m = inRange "Map.elemAt" i m (map'toList m !! i)

map'deleteAt :: Int -> Map k v -> Map k v
map'deleteAt i m = inRange "Map.deleteAt" i m (foldr (uncurry Entry) (map'drop (i + 1) m) (take i (map'toList m)))

map'updateAt, strict'updateAt :: (k -> v -> Maybe v) -> Int -> Map k v -> Map k v
map'updateAt f !i m = case m of
  NoEntries -> error "Map.updateAt: index out of range"
  Entry k v rest -> if i == 0 then entryIf k (f k v) rest else Entry k v (map'updateAt f (i - 1) rest)
strict'updateAt f i m = map'updateAt (\k -> forcingJust . f k) i m

map'updateMinWithKey, strict'updateMinWithKey, map'updateMaxWithKey, strict'updateMaxWithKey :: (k -> v -> Maybe v) -> Map k v -> Map k v
map'updateMinWithKey f m = if null m then m else map'updateAt f 0 m
map'updateMaxWithKey f m = if null m then m else map'updateAt f (length m - 1) m
strict'updateMinWithKey f m = map'updateMinWithKey (\k -> forcingJust . f k) m
strict'updateMaxWithKey f m = map'updateMaxWithKey (\k -> forcingJust . f k) m

map'updateMin, strict'updateMin, map'updateMax, strict'updateMax :: (v -> Maybe v) -> Map k v -> Map k v
map'updateMin f m = map'updateMinWithKey (const f) m
map'updateMax f m = map'updateMaxWithKey (const f) m
strict'updateMin f m = strict'updateMinWithKey (const f) m
strict'updateMax f m = strict'updateMaxWithKey (const f) m

inRange :: String -> Int -> Map k v -> a -> a
inRange name i m x = if i < 0 || i >= length m then error (name ++ ": index out of range") else x

-- Parts

map'take, map'drop :: Int -> Map k v -> Map k v
map'take n !m = map'fromDistinctAscList (take n (map'toList m))
map'drop !n m = case m of { Entry _ _ rest | n > 0 -> map'drop (n - 1) rest; _ -> m }

map'splitAt :: Int -> Map k v -> (Map k v, Map k v)
map'splitAt n m = strictPair (map'take n m) (map'drop n m)

map'takeWhileAntitone, map'dropWhileAntitone :: (k -> Bool) -> Map k v -> Map k v
map'takeWhileAntitone p m = map'fromDistinctAscList (takeWhile (p . fst) (map'toList m))
map'dropWhileAntitone p m = case m of { Entry k _ rest | p k -> map'dropWhileAntitone p rest; _ -> m }

map'spanAntitone :: (k -> Bool) -> Map k v -> (Map k v, Map k v)
map'spanAntitone p m = strictPair (map'takeWhileAntitone p m) (map'dropWhileAntitone p m)

map'split :: Ord k => k -> Map k v -> (Map k v, Map k v)
map'split !key m = strictPair (map'takeWhileAntitone (key >) m) (map'dropWhileAntitone (key >=) m)

map'splitLookup :: Ord k => k -> Map k v -> (Map k v, Maybe v, Map k v)
map'splitLookup k m = case map'split k m of (below, above) -> (below, map'lookup k m, above)

map'partitionWithKey :: (k -> v -> Bool) -> Map k v -> (Map k v, Map k v)
map'partitionWithKey p m = map'mapEitherWithKey (\k v -> if p k v then Left v else Right v) m

map'partition :: (v -> Bool) -> Map k v -> (Map k v, Map k v)
map'partition p m = map'partitionWithKey (const p) m

map'mapEitherWithKey, strict'mapEitherWithKey :: (k -> v -> Either a b) -> Map k v -> (Map k a, Map k b)
map'mapEitherWithKey f m = strictPair (map'mapMaybe (either Just (const Nothing)) both) (map'mapMaybe (either (const Nothing) Just) both)
  where both = map'mapWithKey f m
strict'mapEitherWithKey f m = map'mapEitherWithKey (\k -> either (Left $!) (Right $!) . f k) m

map'mapEither, strict'mapEither :: (v -> Either a b) -> Map k v -> (Map k a, Map k b)
map'mapEither f m = map'mapEitherWithKey (const f) m
strict'mapEither f m = strict'mapEitherWithKey (const f) m

map'restrictKeys, map'withoutKeys :: Ord k => Map k v -> Set k -> Map k v
map'restrictKeys m (Set n) = map'intersection m n
map'withoutKeys m (Set n) = map'difference m n

-- Combining

unionUsing :: Ord k => (k -> v -> v -> Maybe v) -> Map k v -> Map k v -> Map k v
unionUsing both m@(Entry j u ms) n@(Entry k v ns) = case compare j k of
  LT -> Entry j u (unionUsing both ms n)
  EQ -> entryIf j (both j u v) (unionUsing both ms ns)
  GT -> Entry k v (unionUsing both m ns)
unionUsing _ NoEntries n = n
unionUsing _ m _ = m

map'union :: Ord k => Map k v -> Map k v -> Map k v
map'union m n = unionUsing (\_ u _ -> Just u) m n

map'unionWith, strict'unionWith :: Ord k => (v -> v -> v) -> Map k v -> Map k v -> Map k v
map'unionWith f m n = map'unionWithKey (const f) m n
strict'unionWith f m n = strict'unionWithKey (const f) m n

map'unionWithKey, strict'unionWithKey :: Ord k => (k -> v -> v -> v) -> Map k v -> Map k v -> Map k v
map'unionWithKey f m n = unionUsing (\k u v -> Just (f k u v)) m n
strict'unionWithKey f m n = unionUsing (\k u v -> Just $! f k u v) m n

map'unions :: (Foldable t, Ord k) => t (Map k v) -> Map k v
map'unions ms = foldl' map'union NoEntries ms

map'unionsWith, strict'unionsWith :: (Foldable t, Ord k) => (v -> v -> v) -> t (Map k v) -> Map k v
map'unionsWith f ms = foldl' (map'unionWith f) NoEntries ms
strict'unionsWith f ms = foldl' (strict'unionWith f) NoEntries ms

map'difference, map'without, map'intersection :: Ord k => Map k u -> Map k v -> Map k u
map'difference m n = map'filterWithKey (\k _ -> map'notMember k n) m
map'without m n = map'difference m n
map'intersection m n = map'filterWithKey (\k _ -> map'member k n) m

map'differenceWithKey, strict'differenceWithKey :: Ord k => (k -> u -> v -> Maybe u) -> Map k u -> Map k v -> Map k u
map'differenceWithKey f m !n = map'mapMaybeWithKey (\k u -> maybe (Just u) (f k u) (map'lookup k n)) m
strict'differenceWithKey f m n = map'differenceWithKey (\k u -> forcingJust . f k u) m n

map'differenceWith, strict'differenceWith :: Ord k => (u -> v -> Maybe u) -> Map k u -> Map k v -> Map k u
map'differenceWith f m n = map'differenceWithKey (const f) m n
strict'differenceWith f m n = strict'differenceWithKey (const f) m n

map'intersectionWithKey, strict'intersectionWithKey :: Ord k => (k -> u -> v -> w) -> Map k u -> Map k v -> Map k w
map'intersectionWithKey f m n = map'mapMaybeWithKey (\k u -> fmap (f k u) (map'lookup k n)) m
strict'intersectionWithKey f m n = allForced (map'intersectionWithKey f m n)

map'intersectionWith, strict'intersectionWith :: Ord k => (u -> v -> w) -> Map k u -> Map k v -> Map k w
map'intersectionWith f m n = map'intersectionWithKey (const f) m n
strict'intersectionWith f m n = strict'intersectionWithKey (const f) m n

map'mergeWithKey, strict'mergeWithKey :: Ord k => (k -> u -> v -> Maybe w) -> (Map k u -> Map k w) -> (Map k v -> Map k w) -> Map k u -> Map k v -> Map k w
map'mergeWithKey both left right m n = map'unions [shared, only left m n, only right n m]
  where
    shared = map'mapMaybe id (map'intersectionWithKey both m n)
    only f a b = let rest = map'difference a b in if null rest then NoEntries else f rest
strict'mergeWithKey both left right m n = map'mergeWithKey (\k u -> forcingJust . both k u) left right m n

map'compose :: Ord b => Map b c -> Map a b -> Map a c
map'compose n !m = if null n then NoEntries else map'mapMaybe (`map'lookup` n) m

map'disjoint :: Ord k => Map k u -> Map k v -> Bool
map'disjoint m n = null (map'intersection m n)

map'isSubmapOfBy, map'isProperSubmapOfBy :: Ord k => (u -> v -> Bool) -> Map k u -> Map k v -> Bool
map'isSubmapOfBy p m n = length m <= length n && and [any (p u) (map'lookup k n) | (k, u) <- map'toList m]
map'isProperSubmapOfBy p m n = length m < length n && map'isSubmapOfBy p m n

map'isSubmapOf, map'isProperSubmapOf :: (Ord k, Eq v) => Map k v -> Map k v -> Bool
map'isSubmapOf m n = map'isSubmapOfBy (==) m n
map'isProperSubmapOf m n = map'isProperSubmapOfBy (==) m n

-- Every entry

allForced :: Map k v -> Map k v
allForced m = foldr seq m m

map'foldrWithKey :: (k -> v -> b -> b) -> b -> Map k v -> b
map'foldrWithKey _ z NoEntries = z
map'foldrWithKey f z (Entry k v rest) = f k v (map'foldrWithKey f z rest)

map'foldrWithKey' :: (k -> v -> b -> b) -> b -> Map k v -> b
map'foldrWithKey' f z m = foldl' (\b (k, v) -> f k v b) z (map'toDescList m)

map'foldlWithKey, map'foldlWithKey' :: (b -> k -> v -> b) -> b -> Map k v -> b
map'foldlWithKey f z m = foldl (\b (k, v) -> f b k v) z (map'toList m)
map'foldlWithKey' f z m = foldl' (\b (k, v) -> f b k v) z (map'toList m)

map'foldMapWithKey :: Monoid m => (k -> v -> m) -> Map k v -> m
map'foldMapWithKey f m = foldMap (uncurry f) (map'toList m)

map'foldr, map'foldr' :: (v -> b -> b) -> b -> Map k v -> b
map'foldr' f z m = map'foldrWithKey' (const f) z m
map'foldr f z m = map'foldrWithKey (const f) z m

map'foldl, map'foldl' :: (b -> v -> b) -> b -> Map k v -> b
map'foldl f z m = foldl f z m
map'foldl' f z m = foldl' f z m

map'mapMaybeWithKey, strict'mapMaybeWithKey :: (k -> u -> Maybe v) -> Map k u -> Map k v
map'mapMaybeWithKey f m = map'foldrWithKey (\k v -> entryIf k (f k v)) NoEntries m
strict'mapMaybeWithKey f m = map'mapMaybeWithKey (\k -> forcingJust . f k) m

map'mapMaybe, strict'mapMaybe :: (u -> Maybe v) -> Map k u -> Map k v
map'mapMaybe f m = map'mapMaybeWithKey (const f) m
strict'mapMaybe f m = strict'mapMaybeWithKey (const f) m

map'mapWithKey, strict'mapWithKey :: (k -> u -> v) -> Map k u -> Map k v
map'mapWithKey f m = map'mapMaybeWithKey (\k -> Just . f k) m
strict'mapWithKey f m = strict'mapMaybeWithKey (\k -> Just . f k) m

map'map, strict'map :: (u -> v) -> Map k u -> Map k v
map'map f m = map'mapWithKey (const f) m
strict'map f m = strict'mapWithKey (const f) m

map'traverseWithKey, strict'traverseWithKey :: Applicative f => (k -> u -> f v) -> Map k u -> f (Map k v)
map'traverseWithKey f m = map'foldrWithKey (\k u -> liftA2 (Entry k) (f k u)) (pure NoEntries) m
strict'traverseWithKey f m = fmap allForced (map'traverseWithKey f m)

map'traverseMaybeWithKey, strict'traverseMaybeWithKey :: Applicative f => (k -> u -> f (Maybe v)) -> Map k u -> f (Map k v)
map'traverseMaybeWithKey f m = fmap (map'mapMaybe id) (map'traverseWithKey f m)
strict'traverseMaybeWithKey f m = fmap allForced (map'traverseMaybeWithKey f m)

map'mapAccumWithKey, strict'mapAccumWithKey, map'mapAccumRWithKey, strict'mapAccumRWithKey :: (a -> k -> u -> (a, v)) -> a -> Map k u -> (a, Map k v)
map'mapAccumWithKey f a m = mapAccumL (uncurry . f) a (map'mapWithKey (,) m)
map'mapAccumRWithKey f a m = mapAccumR (uncurry . f) a (map'mapWithKey (,) m)
strict'mapAccumWithKey f a m = case map'mapAccumWithKey f a m of found@(_, n) -> allForced n `seq` found
strict'mapAccumRWithKey f a m = case map'mapAccumRWithKey f a m of found@(_, n) -> allForced n `seq` found

map'mapAccum, strict'mapAccum :: (a -> u -> (a, v)) -> a -> Map k u -> (a, Map k v)
map'mapAccum f a m = map'mapAccumWithKey (const . f) a m
strict'mapAccum f a m = strict'mapAccumWithKey (const . f) a m

map'mapKeys :: Ord k => (j -> k) -> Map j v -> Map k v
map'mapKeys f m = map'fromList (map (first f) (map'toList m))

map'mapKeysWith, strict'mapKeysWith :: Ord k => (v -> v -> v) -> (j -> k) -> Map j v -> Map k v
map'mapKeysWith both f m = map'fromListWith both (map (first f) (map'toList m))
strict'mapKeysWith both f m = strict'fromListWith both (map (first f) (map'toList m))

map'mapKeysMonotonic :: (j -> k) -> Map j v -> Map k v
map'mapKeysMonotonic f m = map'foldrWithKey (Entry . f) NoEntries m

map'filterWithKey :: (k -> v -> Bool) -> Map k v -> Map k v
map'filterWithKey p m = map'mapMaybeWithKey (\k v -> if p k v then Just v else Nothing) m

map'filter :: (v -> Bool) -> Map k v -> Map k v
map'filter p m = map'filterWithKey (const p) m

-- Lists

map'fromList, strict'fromList :: Ord k => [(k, v)] -> Map k v
map'fromList pairs = foldl' (\m (k, v) -> map'insert k v m) NoEntries pairs
strict'fromList pairs = foldl' (\m (k, v) -> strict'insert k v m) NoEntries pairs

map'fromListWith, strict'fromListWith :: Ord k => (v -> v -> v) -> [(k, v)] -> Map k v
map'fromListWith f pairs = foldl' (\m (k, v) -> map'insertWith f k v m) NoEntries pairs
strict'fromListWith f pairs = foldl' (\m (k, v) -> strict'insertWith f k v m) NoEntries pairs

map'fromListWithKey, strict'fromListWithKey :: Ord k => (k -> v -> v -> v) -> [(k, v)] -> Map k v
map'fromListWithKey f pairs = foldl' (\m (k, v) -> map'insertWithKey f k v m) NoEntries pairs
strict'fromListWithKey f pairs = foldl' (\m (k, v) -> strict'insertWithKey f k v m) NoEntries pairs

map'fromDistinctAscList, strict'fromDistinctAscList, map'fromDistinctDescList, strict'fromDistinctDescList :: [(k, v)] -> Map k v
map'fromDistinctAscList pairs = foldr (\(k, v) -> Entry k v) NoEntries pairs
map'fromDistinctDescList pairs = map'fromDistinctAscList (reverse pairs)
strict'fromDistinctAscList pairs = allForced (map'fromDistinctAscList pairs)
strict'fromDistinctDescList pairs = allForced (map'fromDistinctDescList pairs)

-- Neighbours with equal keys become one, which has the last key.
merged :: Eq k => (k -> v -> v -> v) -> [(k, v)] -> [(k, v)]
merged f ((j, u) : (k, v) : rest) | k == j = merged f ((k, f k v u) : rest)
merged f pairs = case pairs of { [] -> []; pair : rest -> pair : merged f rest }

map'fromAscListWithKey, strict'fromAscListWithKey, map'fromDescListWithKey, strict'fromDescListWithKey :: Eq k => (k -> v -> v -> v) -> [(k, v)] -> Map k v
map'fromAscListWithKey f pairs = map'fromDistinctAscList (merged f pairs)
map'fromDescListWithKey f pairs = map'fromDistinctDescList (merged f pairs)
strict'fromAscListWithKey f pairs = allForced (map'fromAscListWithKey f pairs)
strict'fromDescListWithKey f pairs = allForced (map'fromDescListWithKey f pairs)

map'fromAscListWith, strict'fromAscListWith, map'fromDescListWith, strict'fromDescListWith :: Eq k => (v -> v -> v) -> [(k, v)] -> Map k v
map'fromAscListWith f pairs = map'fromAscListWithKey (const f) pairs
map'fromDescListWith f pairs = map'fromDescListWithKey (const f) pairs
strict'fromAscListWith f pairs = allForced (map'fromAscListWith f pairs)
strict'fromDescListWith f pairs = allForced (map'fromDescListWith f pairs)

map'fromAscList, strict'fromAscList, map'fromDescList, strict'fromDescList :: Eq k => [(k, v)] -> Map k v
map'fromAscList pairs = map'fromAscListWith const pairs
map'fromDescList pairs = map'fromDescListWith const pairs
strict'fromAscList pairs = strict'fromAscListWith const pairs
strict'fromDescList pairs = strict'fromDescListWith const pairs

map'fromSet, strict'fromSet :: (k -> v) -> Set k -> Map k v
map'fromSet f (Set m) = map'mapWithKey (\k _ -> f k) m
strict'fromSet f s = allForced (map'fromSet f s)

map'toList, map'assocs, map'toAscList, map'toDescList :: Map k v -> [(k, v)]
map'toList m = map'foldrWithKey (\k v rest -> (k, v) : rest) [] m
map'assocs m = map'toList m
map'toAscList m = map'toList m
map'toDescList m = reverse (map'toList m)

map'keys :: Map k v -> [k]
map'keys m = map'foldrWithKey (\k _ rest -> k : rest) [] m

map'elems :: Map k v -> [v]
map'elems m = toList m

map'keysSet :: Map k v -> Set k
map'keysSet m = Set (map'map (const ()) m)

map'valid :: Ord k => Map k v -> Bool
map'valid m = let keys = map'keys m in and (zipWith (<) keys (drop 1 keys))
