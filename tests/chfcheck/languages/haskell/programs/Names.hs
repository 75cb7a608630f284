{-# LANGUAGE ExplicitForAll, NamedFieldPuns, Trustworthy #-}
import safe Data.Char (ord)

infixr 5 <+>

data Group = Group { unit :: Int, (<+>) :: Int -> Int -> Int }
data Scale = Scale { (%%), (⊕) :: Int
                   , ( ! ) :: Bool } deriving (Show, Read)

data Pair = (:*:) { left, right :: Int } deriving Show

forall :: forall a. [a] -> (a -> Bool) -> Bool
forall xs p = all p xs

a − b = a * b
a --⊕ b = a + b
(a, _) ★ b = a + b
a → b = not a || b

(∀) :: [a] -> (a -> Bool) -> Bool
(∀) = flip all

twice :: (λa -> λa) -> λa -> λa
twice λ x = λ (λ x)

main :: IO ()
main = do
  let g = Group { unit = 0, (<+>) = (-) }
      scale = Scale { (%%) = 1, (⊕) = 2, (!) = True }
  print ((<+>) g 1 (unit g), (g { (<+>) = (*) } <+> 2 + 3) 4)
  print (case g of Group { (<+>) = f } -> f 5 1, case scale of Scale { (%%) } -> (%%))
  print ((:*:) { left = 1 --⊕ 2, right = 2 }, case 1 :*: 2 of (:*:) { right } -> right)
  print (scale { (Main.%%) = 3 }, read (show scale) :: Scale)
  print (forall [1, 3] (odd.abs), forall [2] (even.abs), forall [2] even && (odd.abs) 1)
  let xs = [1] :: [Int]
      holds :: (Int -> Bool) -> Bool
      holds = forall xs . (not .)
  print (holds even :: Bool, (\ys -> forall ys . const) xs True)
  print (map (\λi -> λi * 2) [1, 2], case 1 of { λ1 -> λ1 }, twice succ 0, 2 − 3)
  let (family, role, stock, anyclass, via, static, as, hiding, qualified) = (1, 2, 3, 4, 5, 6, 7, 8, 9)
      infixl' = 0
      nominal export ccall safe = export + ccall + safe
  print [family, role, stock, anyclass, via, static, as, hiding, qualified, nominal 1 2 infixl']
  print ((ord 'a', ()) ★ 1, True → False, [2] ∀ even, let a ⊸ _ = a in 1 ⊸ 2)
