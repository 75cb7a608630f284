-- Data.Map and Data.Set, as ordered lists: equal contents are then equal states.
--
-- Data.Map's `lookup` is `map'lookup` here, and what differs in Data.Map.Strict is `strict'…`.

infixl 9 `map'at`, `map'atMaybe`, `map'without`, `set'without`

data Map k v = NoEntries | Entry !k v !(Map k v) deriving (Eq, Ord)

instance (Show k, Show v) => Show (Map k v) where
  showsPrec d m = showParen (d > 10) (showString "fromList " . shows (map'toList m))

instance Functor (Map k) where
  fmap f m = map'map f m

instance Foldable (Map k) where
  foldr f z m = map'foldr f z m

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

map'lookupMin, map'lookupMax :: Map k v -> Maybe (k, v)
map'lookupMin m = listToMaybe (map'toList m)
map'lookupMax m = listToMaybe (map'toDescList m)

map'findMin, map'findMax :: Map k v -> (k, v)
map'findMin m = head (map'toList m)
map'findMax m = last (map'toList m)

-- Changing one entry

entryIf :: k -> Maybe v -> Map k v -> Map k v
entryIf k found rest = maybe rest (\v -> Entry k v rest) found

forcingJust :: Maybe v -> Maybe v
forcingJust found = found >>= (Just $!)

map'alter, strict'alter :: Ord k => (Maybe v -> Maybe v) -> k -> Map k v -> Map k v
map'alter change !key m = case m of
  Entry k v rest
    | GT <- order -> Entry k v (map'alter change key rest)
    | EQ <- order -> entryIf k (change (Just v)) rest
    where order = compare key k
  _ -> entryIf key (change Nothing) m
strict'alter change k m = map'alter (forcingJust . change) k m

map'insert, strict'insert :: Ord k => k -> v -> Map k v -> Map k v
map'insert k v m = map'union (map'singleton k v) m
strict'insert k !v m = map'insert k v m

map'insertWith, strict'insertWith :: Ord k => (v -> v -> v) -> k -> v -> Map k v -> Map k v
map'insertWith f k v m = map'unionWith f (map'singleton k v) m
strict'insertWith f k v m = strict'alter (Just . maybe v (f v)) k m

map'delete :: Ord k => k -> Map k v -> Map k v
map'delete k m = map'alter (const Nothing) k m

map'adjust, strict'adjust :: Ord k => (v -> v) -> k -> Map k v -> Map k v
map'adjust f k m = map'alter (fmap f) k m
strict'adjust f k m = strict'alter (fmap f) k m

map'update, strict'update :: Ord k => (v -> Maybe v) -> k -> Map k v -> Map k v
map'update f k m = map'alter (>>= f) k m
strict'update f k m = strict'alter (>>= f) k m

-- Combining

unionUsing :: Ord k => (v -> v -> Maybe v) -> Map k v -> Map k v -> Map k v
unionUsing both m@(Entry j u ms) n@(Entry k v ns) = case compare j k of
  LT -> Entry j u (unionUsing both ms n)
  EQ -> entryIf j (both u v) (unionUsing both ms ns)
  GT -> Entry k v (unionUsing both m ns)
unionUsing _ NoEntries n = n
unionUsing _ m _ = m

map'union :: Ord k => Map k v -> Map k v -> Map k v
map'union m n = unionUsing (\u _ -> Just u) m n

map'unionWith, strict'unionWith :: Ord k => (v -> v -> v) -> Map k v -> Map k v -> Map k v
map'unionWith f m n = unionUsing (\u v -> Just (f u v)) m n
strict'unionWith f m n = unionUsing (\u v -> Just $! f u v) m n

map'unions :: (Foldable t, Ord k) => t (Map k v) -> Map k v
map'unions ms = foldl' map'union NoEntries ms

map'unionsWith, strict'unionsWith :: (Foldable t, Ord k) => (v -> v -> v) -> t (Map k v) -> Map k v
map'unionsWith f ms = foldl' (map'unionWith f) NoEntries ms
strict'unionsWith f ms = foldl' (strict'unionWith f) NoEntries ms

map'difference, map'without, map'intersection :: Ord k => Map k u -> Map k v -> Map k u
map'difference m n = map'filterWithKey (\k _ -> map'notMember k n) m
map'without m n = map'difference m n
map'intersection m n = map'filterWithKey (\k _ -> map'member k n) m

-- Every entry

map'foldrWithKey :: (k -> v -> b -> b) -> b -> Map k v -> b
map'foldrWithKey _ z NoEntries = z
map'foldrWithKey f z (Entry k v rest) = f k v (map'foldrWithKey f z rest)

map'foldlWithKey :: (b -> k -> v -> b) -> b -> Map k v -> b
map'foldlWithKey f z m = foldl (\b (k, v) -> f b k v) z (map'toList m)

map'foldr :: (v -> b -> b) -> b -> Map k v -> b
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
strict'traverseWithKey f m = fmap (strict'map id) (map'traverseWithKey f m)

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

-- Sets

newtype Set a = Set (Map a ()) deriving (Eq, Ord)

instance Show a => Show (Set a) where
  showsPrec d s = showParen (d > 10) (showString "fromList " . shows (toList s))

instance Foldable Set where
  foldr f z (Set m) = foldr f z (map'keys m)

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

set'isSubsetOf :: Ord a => Set a -> Set a -> Bool
set'isSubsetOf s t = all (`set'member` t) s

set'filter :: (a -> Bool) -> Set a -> Set a
set'filter p (Set m) = Set (map'filterWithKey (\x _ -> p x) m)

set'map :: Ord b => (a -> b) -> Set a -> Set b
set'map f s = set'fromList (map f (toList s))

set'foldr :: (a -> b -> b) -> b -> Set a -> b
set'foldr f z s = foldr f z s

set'findMin, set'findMax :: Set a -> a
set'findMin s = head (toList s)
set'findMax s = last (toList s)

set'fromList :: Ord a => [a] -> Set a
set'fromList xs = foldl' (flip set'insert) set'empty xs

set'toList, set'elems, set'toAscList :: Set a -> [a]
set'toList s = toList s
set'elems s = toList s
set'toAscList s = toList s
