-- Foldable and Traversable. Most of it goes through `toList`, which costs nothing on a list.

infix 4 `elem`, `notElem`

class Foldable t where
  foldr, foldr' :: (a -> b -> b) -> b -> t a -> b
  foldl, foldl' :: (b -> a -> b) -> b -> t a -> b
  foldr1, foldl1 :: (a -> a -> a) -> t a -> a
  foldMap, foldMap' :: Monoid m => (a -> m) -> t a -> m
  fold :: Monoid m => t m -> m
  toList :: t a -> [a]
  null :: t a -> Bool
  length :: t a -> Int
  elem :: Eq a => a -> t a -> Bool
  maximum, minimum :: Ord a => t a -> a
  sum, product :: Num a => t a -> a
  foldr f z xs = appEndo (foldMap (Endo . f) xs) z
  foldr' f z xs = foldlForcingResults (flip f) z (reverse (toList xs))
  foldl f z xs = foldlList f z (toList xs)
  foldl' f z xs = foldlForcingResults f z (toList xs)
  foldr1 f xs = if null xs then error "foldr1: empty structure" else foldr1 f (toList xs)
  foldl1 f xs = fromFirst "foldl1: empty structure" (foldlList f) xs
  foldMap f xs = foldr (\x rest -> f x <> rest) mempty xs
  foldMap' f xs = foldl' (\done x -> done <> f x) mempty xs
  fold xs = foldMap id xs
  toList xs = foldr (:) [] xs
  null xs = case toList xs of { [] -> True; _ -> False }
  length xs = lengthFrom 0 (toList xs)
  elem x xs = any (x ==) xs
  maximum xs = fromFirst "maximum: empty structure" (foldl' (\x y -> if x >= y then x else y)) xs
  minimum xs = fromFirst "minimum: empty structure" (foldl' (\x y -> if x <= y then x else y)) xs
  sum xs = sumFrom 0 (toList xs)
  product xs = foldl' (*) 1 xs

fromFirst :: Foldable t => String -> (a -> [a] -> a) -> t a -> a
fromFirst ifEmpty f xs = case toList xs of { [] -> error ifEmpty; x : rest -> f x rest }

-- For derived instances.
foldrOnto :: Foldable t => (a -> b -> b) -> t a -> b -> b
foldrOnto f xs z = foldr f z xs

foldlList, foldlStrictly, foldlForcingResults :: (b -> a -> b) -> b -> [a] -> b
foldlList _ z [] = z
foldlList f z (x : xs) = foldlList f (f z x) xs
foldlStrictly f !z xs = case xs of { [] -> z; y : ys -> foldlStrictly f (f z y) ys }
foldlForcingResults f z xs = case xs of { [] -> z; y : ys -> foldlStrictly f (f z y) ys }

lengthFrom :: Int -> [a] -> Int
lengthFrom !n xs = case xs of { [] -> n; _ : ys -> lengthFrom (n + 1) ys }

sumFrom :: Num a => a -> [a] -> a
sumFrom !total xs = case xs of { [] -> total; y : ys -> sumFrom (total + y) ys }

instance Foldable [] where
  toList = same
  foldr _ z [] = z
  foldr f z (x : xs) = f x (foldr f z xs)
  foldl' f z xs = foldlStrictly f z xs
  foldr1 _ [] = error "Prelude.foldr1: empty list"
  foldr1 f (x : xs) = case xs of { [] -> x; _ -> f x (foldr1 f xs) }
  foldl1 f xs = fromFirst "Prelude.foldl1: empty list" (foldlList f) xs
  maximum xs = fromFirst "Prelude.maximum: empty list" (foldl' max) xs
  minimum xs = fromFirst "Prelude.minimum: empty list" (foldl' min) xs

instance Foldable Maybe where
  foldr f z m = maybe z (`f` z) m

instance Foldable (Either e) where
  foldr f z m = either (const z) (`f` z) m

instance Foldable ((,) w) where
  foldr f z (_, x) = f x z
  length _ = 1
  null _ = False

concat :: Foldable t => t [a] -> [a]
concat xss = foldr (++) [] xss

concatMap :: Foldable t => (a -> [b]) -> t a -> [b]
concatMap f xs = [y | x <- toList xs, y <- f x]

and, or :: Foldable t => t Bool -> Bool
and xs = all id xs
or xs = any id xs

any, all :: Foldable t => (a -> Bool) -> t a -> Bool
any p xs = not (null (dropWhile (not . p) (toList xs)))
all p xs = null (dropWhile p (toList xs))

notElem :: (Foldable t, Eq a) => a -> t a -> Bool
notElem x xs = not (elem x xs)

find :: Foldable t => (a -> Bool) -> t a -> Maybe a
find p xs = listToMaybe (filter p (toList xs))

maximumBy, minimumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
maximumBy order xs = fromFirst "maximumBy: empty structure" (foldlList (\x y -> case order x y of { GT -> x; _ -> y })) xs
minimumBy order xs = fromFirst "minimumBy: empty structure" (foldlList (\x y -> case order x y of { GT -> y; _ -> x })) xs

asum :: (Foldable t, Alternative f) => t (f a) -> f a
asum ms = foldr (<|>) empty ms

msum :: (Foldable t, MonadPlus m) => t (m a) -> m a
msum ms = asum ms

{-# INLINE mapM_ #-}
mapM_ :: (Foldable t, Monad m) => (a -> m b) -> t a -> m ()
mapM_ f items = each (toList items)
  where
    each [] = return ()
    each (x : xs) = f x >> each xs

{-# INLINE traverse_ #-}
traverse_ :: (Foldable t, Applicative f) => (a -> f b) -> t a -> f ()
traverse_ f items = each (toList items)
  where
    each [] = pure ()
    each (x : xs) = f x *> each xs

{-# INLINE forM_ #-}
forM_ :: (Foldable t, Monad m) => t a -> (a -> m b) -> m ()
forM_ xs f = mapM_ f xs

{-# INLINE for_ #-}
for_ :: (Foldable t, Applicative f) => t a -> (a -> f b) -> f ()
for_ xs f = traverse_ f xs

sequence_ :: (Foldable t, Monad m) => t (m a) -> m ()
sequence_ ms = mapM_ id ms

sequenceA_ :: (Foldable t, Applicative f) => t (f a) -> f ()
sequenceA_ ms = traverse_ id ms

{-# INLINE foldM #-}
foldM, foldlM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldM f start items = each (toList items) start
  where
    each [] z = return z
    each (x : xs) z = f z x >>= each xs
foldlM f z xs = foldM f z xs

foldM_ :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m ()
foldM_ f z xs = foldM f z xs >> return ()

foldrM :: (Foldable t, Monad m) => (a -> b -> m b) -> b -> t a -> m b
foldrM f z xs = foldM (flip f) z (reverse (toList xs))

class (Functor t, Foldable t) => Traversable t where
  traverse :: Applicative f => (a -> f b) -> t a -> f (t b)
  sequenceA :: Applicative f => t (f a) -> f (t a)
  mapM :: Monad m => (a -> m b) -> t a -> m (t b)
  sequence :: Monad m => t (m a) -> m (t a)
  traverse f xs = sequenceA (fmap f xs)
  sequenceA ms = traverse id ms
  mapM f xs = traverse f xs
  sequence ms = mapM id ms

{-# INLINE mapM #-}

instance Traversable [] where
  traverse _ [] = pure []
  traverse f (x : xs) = liftA2 (:) (f x) (traverse f xs)
  mapM f items = each items
    where
      each [] = return []
      each (x : xs) = do { y <- f x; ys <- each xs; return (y : ys) }

instance Traversable Maybe where
  traverse f m = maybe (pure Nothing) (fmap Just . f) m

instance Traversable (Either e) where
  traverse f m = either (pure . Left) (fmap Right . f) m

instance Traversable ((,) w) where
  traverse f (w, x) = fmap ((,) w) (f x)

{-# INLINE forM #-}
forM :: (Traversable t, Monad m) => t a -> (a -> m b) -> m (t b)
forM xs f = mapM f xs

for :: (Traversable t, Applicative f) => t a -> (a -> f b) -> f (t b)
for xs f = traverse f xs

newtype Threaded s a = Threaded (s -> (s, a))

instance Functor (Threaded s) where
  fmap f m = liftA f m

instance Applicative (Threaded s) where
  pure x = Threaded (\s -> (s, x))
  Threaded m <*> Threaded n = Threaded $ \s -> let { (t, f) = m s; (u, x) = n t } in (u, f x)

mapAccumL :: Traversable t => (s -> a -> (s, b)) -> s -> t a -> (s, t b)
mapAccumL f s xs = case traverse (\x -> Threaded (`f` x)) xs of Threaded run -> run s

-- The same, with the state passed from right to left.
newtype Unthreaded s a = Unthreaded (Threaded s a)

instance Functor (Unthreaded s) where
  fmap f m = liftA f m

instance Applicative (Unthreaded s) where
  pure x = Unthreaded (pure x)
  Unthreaded m <*> Unthreaded n = Unthreaded (n <**> m)

mapAccumR :: Traversable t => (s -> a -> (s, b)) -> s -> t a -> (s, t b)
mapAccumR f s xs = case traverse (\x -> Unthreaded (Threaded (`f` x))) xs of Unthreaded (Threaded run) -> run s
