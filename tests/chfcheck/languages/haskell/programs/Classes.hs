{-# LANGUAGE DeriveFunctor, FlexibleInstances, GeneralizedNewtypeDeriving, InstanceSigs #-}
{-# LANGUAGE StandaloneDeriving #-}
import Control.Applicative
import Control.Monad
import Control.Monad.IO.Class
import Data.Foldable

class Show a => Animal a where
  name :: a -> String
  name = show
  legs :: a -> Int
  {-# MINIMAL legs #-}

class Container f where
  none :: f a
  add :: a -> f a -> f a
  shown :: Show a => f a -> String

data Dog = Dog deriving Show
data Bird = Bird
deriving instance Show Bird

instance (Animal Dog) where legs _ = 4
instance Animal Bird where
  name :: Bird -> String
  name _ = "a bird"
  legs _ = 2
instance (Animal a, Animal b) => Animal (a, b) where legs (a, b) = legs a + legs b
instance Animal String where legs = length

instance Container [] where { none = []; add = (:); shown = show }

data V = V Int Int deriving Eq
instance Show V where show (V a b) = "<" ++ show a ++ "|" ++ show b ++ ">"
instance Ord V where V a _ <= V b _ = a <= b
instance Num V where
  V a b + V c d = V (a + c) (b + d)
  negate (V a b) = V (-a) (-b)
  fromInteger n = V (fromInteger n) 0
instance Semigroup V where (<>) = (+)
instance Monoid V where mempty = 0

newtype Money = Money Int deriving (Eq, Ord, Show, Num, Enum, Real, Integral)

data Rose a = Rose a [Rose a] (Maybe (a, Int)) deriving (Show, Functor)
data Tree a = Tip | Bin (Tree a) a (Tree a) deriving Functor
instance Foldable Tree where
  foldMap _ Tip = mempty
  foldMap f (Bin l x r) = foldMap f l <> f x <> foldMap f r
instance Traversable Tree where
  traverse _ Tip = pure Tip
  traverse f (Bin l x r) = Bin <$> traverse f l <*> f x <*> traverse f r

newtype StateT s m a = StateT {runStateT :: s -> m (a, s)}
instance Monad m => Functor (StateT s m) where fmap = liftM
instance Monad m => Applicative (StateT s m) where
  pure a = StateT $ \s -> return (a, s)
  (<*>) = ap
instance Monad m => Monad (StateT s m) where
  m >>= k = StateT $ runStateT m >=> \(a, s) -> runStateT (k a) s
instance MonadIO m => MonadIO (StateT s m) where
  liftIO io = StateT $ \s -> (\a -> (a, s)) <$> liftIO io

newtype App a = App (StateT Int IO a) deriving (Functor, Applicative, Monad, MonadIO)

tick :: App Int
tick = App (StateT (\n -> return (n, n + 1)))

data Parser a = Parser {parse :: String -> [(a, String)]}
instance Functor Parser where fmap = liftA
instance Applicative Parser where
  pure a = Parser (\s -> [(a, s)])
  p <*> q = Parser (\s -> [(f a, u) | (f, t) <- parse p s, (a, u) <- parse q t])
instance Alternative Parser where
  empty = Parser (const [])
  p <|> q = Parser (\s -> take 1 (parse p s ++ parse q s))

char c = Parser (\s -> [(c, tail s) | take 1 s == [c]])

data Free f a = Pure a | Free (f (Free f a))
steps :: Free Maybe a -> Int
steps (Free (Just rest)) = 1 + steps rest
steps _ = 0

mean xs = sum xs / fromIntegral (length xs)
restricted = 3
double x = x + x

main = do
  print (name Dog, name Bird, name (Dog, Bird), legs (Dog, (Bird, "abc")), shown (add 'a' none :: String))
  print (V 1 2 - 3, Just (V 1 1), [V 1 2] < [V 2 0], max (V 1 1) (V 0 5), mconcat [1, V 1 1], V 1 1 /= 1)
  print (Money 7 `div` 2 + 1, [Money 1 .. 3], toInteger (Money 4))
  print (fmap succ (Rose 'a' [Rose 'b' [] Nothing] (Just ('c', 1))))
  let tree = Bin (Bin Tip 1 Tip) 2 (Bin Tip 3 Tip)
  print (sum tree, maximum tree, length tree, toList (fmap (* 2) tree), elem 2 tree, foldl (-) 0 tree)
  mapM print tree >>= print . length
  let App app = replicateM_ 2 (tick >>= liftIO . print) >> tick
  runStateT app 10 >>= print
  print (parse (many (char 'a') *> some (char 'b') <* optional (char 'c')) "aabbcd")
  print (steps (Free (Just (Free (Just (Pure ()))))))
  print (mean [1, 2], restricted + length "a", double 2, double 2.5, 2 ^ 70, 7 / 2, round 2.5)
