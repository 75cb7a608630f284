-- Monoids, functors and monads.

infixr 6 <>
infixl 4 <$>, <$, $>, <$!>, <*>, <*, *>, <**>
infixl 3 <|>
infixl 1 >>=, >>, <&>
infixr 1 =<<, >=>, <=<

class Semigroup a where
  (<>) :: a -> a -> a

class Semigroup a => Monoid a where
  mempty :: a
  mappend :: a -> a -> a
  mconcat :: [a] -> a
  mappend x y = x <> y
  mconcat xs = foldr mappend mempty xs

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a
  x <$ m = fmap (const x) m

class Functor f => Applicative f where
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  (*>) :: f a -> f b -> f b
  (<*) :: f a -> f b -> f a
  f <*> m = liftA2 id f m
  liftA2 f m n = fmap f m <*> n
  m *> n = (id <$ m) <*> n
  m <* n = liftA2 const m n

class Applicative m => Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  return :: a -> m a
  m >> n = m >>= \_ -> n
  return x = pure x

class Monad m => MonadFail m where
  fail :: String -> m a

class Applicative f => Alternative f where
  empty :: f a
  (<|>) :: f a -> f a -> f a
  some, many :: f a -> f [a]
  some m = let more = liftA2 (:) m (more <|> pure []) in more
  many m = let any = liftA2 (:) m any <|> pure [] in any

class (Alternative m, Monad m) => MonadPlus m where
  mzero :: m a
  mplus :: m a -> m a -> m a
  mzero = empty
  mplus m n = m <|> n

class Monad m => MonadFix m where
  mfix :: (a -> m a) -> m a

(<$>) :: Functor f => (a -> b) -> f a -> f b
f <$> m = fmap f m

(<&>) :: Functor f => f a -> (a -> b) -> f b
m <&> f = fmap f m

($>) :: Functor f => f a -> b -> f b
m $> x = x <$ m

void :: Functor f => f a -> f ()
void m = () <$ m

(<**>) :: Applicative f => f a -> f (a -> b) -> f b
m <**> f = liftA2 (&) m f

liftA :: Applicative f => (a -> b) -> f a -> f b
liftA f m = pure f <*> m

liftA3 :: Applicative f => (a -> b -> c -> d) -> f a -> f b -> f c -> f d
liftA3 f l m n = liftA2 f l m <*> n

(=<<) :: Monad m => (a -> m b) -> m a -> m b
f =<< m = m >>= f

(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
(f >=> g) x = f x >>= g

(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
(g <=< f) x = f x >>= g

join :: Monad m => m (m a) -> m a
join m = m >>= id

liftM, (<$!>) :: Monad m => (a -> b) -> m a -> m b
liftM f m = m >>= \x -> return (f x)
f <$!> m = m >>= \x -> return $! f x

liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 f m n = do { x <- m; y <- n; return (f x y) }

liftM3 :: Monad m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 f l m n = do { x <- l; y <- m; z <- n; return (f x y z) }

liftM4 :: Monad m => (a -> b -> c -> d -> e) -> m a -> m b -> m c -> m d -> m e
liftM4 f k l m n = k >>= \w -> liftM3 (f w) l m n

ap :: Monad m => m (a -> b) -> m a -> m b
ap f m = liftM2 id f m

guard :: Alternative f => Bool -> f ()
guard condition = if condition then pure () else empty

optional :: Alternative f => f a -> f (Maybe a)
optional m = fmap Just m <|> pure Nothing

mfilter :: MonadPlus m => (a -> Bool) -> m a -> m a
mfilter p m = m >>= \x -> if p x then return x else mzero

-- Loops. Each tests its counter before it acts, so that the counter is a number while it acts.

when, unless :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()
unless condition action = if condition then pure () else action

{-# INLINE forever #-}
forever :: Applicative f => f a -> f b
forever action = let again = action *> again in again

{-# INLINE replicateM_ #-}
replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ count action = loop count
  where loop n = if n <= 0 then pure () else action *> loop (n - 1)

{-# INLINE replicateM #-}
replicateM :: Applicative f => Int -> f a -> f [a]
replicateM count action = loop count
  where loop n = if n <= 0 then pure [] else liftA2 (:) action (loop (n - 1))

filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM _ [] = pure []
filterM p (x : xs) = liftA2 (\keep ys -> if keep then x : ys else ys) (p x) (filterM p xs)

zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = sequenceA (zipWith f xs ys)

zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f (x : xs) (y : ys) = f x y *> zipWithM_ f xs ys
zipWithM_ _ _ _ = pure ()

mapAndUnzipM :: Applicative f => (a -> f (b, c)) -> [a] -> f ([b], [c])
mapAndUnzipM f xs = fmap unzip (traverse f xs)

-- Instances

instance Functor [] where
  fmap f xs = map f xs

instance Applicative [] where
  pure x = [x]
  fs <*> xs = [f x | f <- fs, x <- xs]

instance Monad [] where
  xs >>= f = concatMap f xs

instance MonadFail [] where
  fail _ = []

instance Alternative [] where
  empty = []
  xs <|> ys = xs ++ ys

instance MonadPlus []

instance MonadFix [] where
  mfix f = [x | x : _ <- takeWhile (not . null) [fix (drop i . f . head) | i <- [0 ..]]]

instance Functor Maybe where
  fmap f m = maybe Nothing (Just . f) m

instance Applicative Maybe where
  pure x = Just x
  f <*> m = maybe Nothing (<$> m) f
  m *> n = m >> n

instance Monad Maybe where
  m >>= f = maybe Nothing f m

instance MonadFail Maybe where
  fail _ = Nothing

instance Alternative Maybe where
  empty = Nothing
  m <|> n = maybe n Just m

instance MonadPlus Maybe

instance MonadFix Maybe where
  mfix f = fix (f . fromMaybe (error "mfix Maybe: Nothing"))

instance Functor (Either e) where
  fmap f m = either Left (Right . f) m

instance Applicative (Either e) where
  pure x = Right x
  f <*> m = either Left (<$> m) f

instance Monad (Either e) where
  m >>= f = either Left f m

instance MonadFix (Either e) where
  mfix f = fix (f . fromRight (error "mfix Either: Left"))

instance Functor ((->) r) where
  fmap f g r = f (g r)

instance Applicative ((->) r) where
  pure x _ = x
  (f <*> g) r = f r (g r)

instance Monad ((->) r) where
  (g >>= f) r = f (g r) r

instance MonadFix ((->) r) where
  mfix f r = fix (`f` r)

instance Functor ((,) w) where
  fmap f (w, x) = (w, f x)

instance Monoid w => Applicative ((,) w) where
  pure x = (mempty, x)
  (v, f) <*> (w, x) = (v <> w, f x)

instance Monoid w => Monad ((,) w) where
  (v, x) >>= f = case f x of (w, y) -> (v <> w, y)

instance Functor ((,,) v w) where
  fmap f (v, w, x) = (v, w, f x)

newtype Identity a = Identity { runIdentity :: a }
  deriving (Eq, Ord, Bounded, Functor, Traversable, Num, Semigroup, Monoid, NFData)

instance Show a => Show (Identity a) where
  showsPrec d (Identity x) = showParen (d > 10) (showString "Identity " . showsPrec 11 x)

instance Foldable Identity where
  foldr f z (Identity x) = f x z
  sum = runIdentity

instance Applicative Identity where
  pure x = Identity x
  Identity f <*> m = fmap f m

instance Monad Identity where
  Identity x >>= f = f x

instance MonadFix Identity where
  mfix f = fix (f . runIdentity)

newtype ZipList a = ZipList { getZipList :: [a] }
  deriving (Eq, Ord, Show, Read, Functor, Traversable, NFData)
  deriving newtype Foldable

instance Applicative ZipList where
  pure x = ZipList (repeat x)
  liftA2 f (ZipList xs) (ZipList ys) = ZipList (zipWith f xs ys)

instance Alternative ZipList where
  empty = ZipList []
  ZipList xs <|> ZipList ys = ZipList (xs ++ drop (length xs) ys)

newtype Sum a = Sum { getSum :: a } deriving (Eq, Ord, Show, Read, Bounded, Num, Functor, NFData)
newtype Product a = Product { getProduct :: a } deriving (Eq, Ord, Show, Read, Bounded, Num, Functor, NFData)
newtype All = All { getAll :: Bool } deriving (Eq, Ord, Show, Read, NFData, Bounded)
newtype Any = Any { getAny :: Bool } deriving (Eq, Ord, Show, Read, NFData, Bounded)
newtype First a = First { getFirst :: Maybe a } deriving (Eq, Ord, Show, Read, NFData, Functor, Applicative, Monad, Foldable)
newtype Last a = Last { getLast :: Maybe a } deriving (Eq, Ord, Show, Read, NFData, Functor, Applicative, Monad, Foldable)
newtype Dual a = Dual { getDual :: a } deriving (Eq, Ord, Show, Read, NFData, Bounded, Functor)
newtype Endo a = Endo { appEndo :: a -> a }

instance Foldable Sum where { foldr f z (Sum x) = f x z; sum = getSum }
instance Foldable Product where { foldr f z (Product x) = f x z; sum = getProduct }

instance Semigroup [a] where xs <> ys = xs ++ ys
instance Semigroup () where _ <> _ = ()
instance Semigroup Ordering where a <> b = case a of { EQ -> b; _ -> a }
instance Semigroup b => Semigroup (a -> b) where (f <> g) x = f x <> g x
instance (Semigroup a, Semigroup b) => Semigroup (a, b) where (a, b) <> (c, d) = (a <> c, b <> d)
instance (Semigroup a, Semigroup b, Semigroup c) => Semigroup (a, b, c) where
  (a, b, c) <> (d, e, f) = (a <> d, b <> e, c <> f)
instance (Semigroup a, Semigroup b, Semigroup c, Semigroup d) => Semigroup (a, b, c, d) where
  (a, b, c, d) <> (e, f, g, h) = (a <> e, b <> f, c <> g, d <> h)
instance Semigroup (Either a b) where a <> b = either (const b) (const a) a
instance Num a => Semigroup (Sum a) where a <> b = a + b
instance Num a => Semigroup (Product a) where a <> b = a * b
instance Semigroup All where All a <> All b = All (a && b)
instance Semigroup Any where Any a <> Any b = Any (a || b)
instance Semigroup (First a) where First a <> First b = First (a <|> b)
instance Semigroup (Last a) where Last a <> Last b = Last (b <|> a)
instance Semigroup a => Semigroup (Dual a) where Dual a <> Dual b = Dual (b <> a)
instance Semigroup (Endo a) where Endo f <> Endo g = Endo (f . g)

instance Semigroup a => Semigroup (Maybe a) where
  Nothing <> n = n
  Just x <> n = n `seq` Just (maybe x (x <>) n)

instance Monoid [a] where mempty = []
instance Monoid () where { mempty = (); mconcat _ = () }
instance Monoid Ordering where mempty = EQ
instance Monoid b => Monoid (a -> b) where mempty _ = mempty
instance (Monoid a, Monoid b) => Monoid (a, b) where mempty = (mempty, mempty)
instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where mempty = (mempty, mempty, mempty)
instance (Monoid a, Monoid b, Monoid c, Monoid d) => Monoid (a, b, c, d) where
  mempty = (mempty, mempty, mempty, mempty)
instance Semigroup a => Monoid (Maybe a) where mempty = Nothing
instance Num a => Monoid (Sum a) where mempty = 0
instance Num a => Monoid (Product a) where mempty = 1
instance Monoid All where mempty = All True
instance Monoid Any where mempty = Any False
instance Monoid (First a) where mempty = First Nothing
instance Monoid (Last a) where mempty = Last Nothing
instance Monoid a => Monoid (Dual a) where mempty = Dual mempty
instance Monoid (Endo a) where mempty = Endo id
