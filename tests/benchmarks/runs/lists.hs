-- Lazy lists: the placings of queens, and a sieve.
size :: Int
size = 10

queens :: Int -> [[Int]]
queens n = place n
  where
    place 0 = [[]]
    place k = [q : qs | qs <- place (k - 1), q <- [1 .. n], safe q qs]
    safe q qs = and [q /= c && abs (q - c) /= d | (d, c) <- zip [1 ..] qs]

sieve :: [Int] -> [Int]
sieve [] = []
sieve (p : ns) = p : sieve (filter (\n -> n `mod` p /= 0) ns)

main :: IO ()
main = print (sum [length (queens (4 + n `mod` 2)) + sum (sieve [2 .. 100 + n `mod` 7]) | n <- [1 .. size]])
