-- A search tree: pseudo-random keys go in, and are then folded.
size :: Int
size = 10

data Tree = Leaf | Node Tree Int Tree

insert :: Int -> Tree -> Tree
insert x Leaf = Node Leaf x Leaf
insert x t@(Node left y right)
  | x < y = Node (insert x left) y right
  | x > y = Node left y (insert x right)
  | otherwise = t

fold :: (a -> Int -> a -> a) -> a -> Tree -> a
fold _ z Leaf = z
fold f z (Node left x right) = f (fold f z left) x (fold f z right)

keys :: Int -> [Int]
keys = take 200 . iterate (\x -> (x * 1103 + 12345) `mod` 65521)

weigh :: Tree -> Int
weigh t = fold (\l x r -> l + x + r) 0 t + fold (\l _ r -> 1 + max l r) 0 t

main :: IO ()
main = print (sum [weigh (foldr insert Leaf (keys n)) | n <- [1 .. size]])
