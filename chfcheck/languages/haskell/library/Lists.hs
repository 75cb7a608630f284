-- Data.List, as far as it is not about any Foldable.

infixl 9 !!
infixr 5 ++
infix 5 \\

(++) :: [a] -> [a] -> [a]
[] ++ ys = ys
(x : xs) ++ ys = x : (xs ++ ys)

head, last :: [a] -> a
head [] = error "Prelude.head: empty list"
head (x : _) = x
last [] = error "Prelude.last: empty list"
last (x : xs) = case xs of { [] -> x; _ -> last xs }

tail, init :: [a] -> [a]
tail [] = error "Prelude.tail: empty list"
tail (_ : xs) = xs
init [] = error "Prelude.init: empty list"
init (x : xs) = case xs of { [] -> []; _ -> x : init xs }

uncons :: [a] -> Maybe (a, [a])
uncons [] = Nothing
uncons (x : xs) = Just (x, xs)

singleton :: a -> [a]
singleton x = [x]

(!!) :: [a] -> Int -> a
xs !! n
  | n < 0 = error "Prelude.!!: negative index"
  | otherwise = case drop n xs of { [] -> error "Prelude.!!: index too large"; x : _ -> x }

map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

filter :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter p (x : xs) = if p x then x : filter p xs else filter p xs

reverse :: [a] -> [a]
reverse xs = reverseOnto [] xs

reverseOnto :: [a] -> [a] -> [a]
reverseOnto done [] = done
reverseOnto done (x : xs) = reverseOnto (x : done) xs

foldl1' :: (a -> a -> a) -> [a] -> a
foldl1' _ [] = error "Prelude.foldl1': empty list"
foldl1' f (x : xs) = foldl' f x xs

scanl, scanl' :: (b -> a -> b) -> b -> [a] -> [b]
scanl f z xs = z : case xs of { [] -> []; y : ys -> scanl f (f z y) ys }
scanl' f !z xs = z : case xs of { [] -> []; y : ys -> scanl' f (f z y) ys }

scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ z [] = [z]
scanr f z (x : xs) = let rest = scanr f z xs in f x (head rest) : rest

scanl1, scanr1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ [] = []
scanl1 f (x : xs) = scanl f x xs
scanr1 _ [] = []
scanr1 _ [x] = [x]
scanr1 f (x : xs) = let rest = scanr1 f xs in f x (head rest) : rest

iterate, iterate' :: (a -> a) -> a -> [a]
iterate f x = x : iterate f (f x)
iterate' f x = let !next = f x in x : iterate' f next

repeat :: a -> [a]
repeat x = let xs = x : xs in xs

replicate :: Int -> a -> [a]
replicate n x = if n <= 0 then [] else x : replicate (n - 1) x

cycle :: [a] -> [a]
cycle [] = error "Prelude.cycle: empty list"
cycle xs = let ys = xs ++ ys in ys

unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr f seed = case f seed of { Nothing -> []; Just (x, next) -> x : unfoldr f next }

-- Sublists

take, drop :: Int -> [a] -> [a]
take n xs = if n <= 0 then [] else case xs of { [] -> []; y : ys -> y : take (n - 1) ys }
drop n xs = if n <= 0 then xs else case xs of { [] -> []; _ : ys -> drop (n - 1) ys }

splitAt :: Int -> [a] -> ([a], [a])
splitAt n xs = if n > 0 then xs `seq` (take n xs, drop n xs) else ([], xs)

takeWhile, dropWhile, dropWhileEnd :: (a -> Bool) -> [a] -> [a]
takeWhile p (x : xs) | p x = x : takeWhile p xs
takeWhile _ _ = []
dropWhile p (x : xs) | p x = dropWhile p xs
dropWhile _ xs = xs
dropWhileEnd p xs = foldr (\x rest -> if p x && null rest then [] else x : rest) [] xs

span, break, partition :: (a -> Bool) -> [a] -> ([a], [a])
span p (x : xs) | p x = let (front, back) = span p xs in (x : front, back)
span _ xs = ([], xs)
break p xs = span (not . p) xs
partition _ [] = ([], [])
partition p (x : xs) = let (yes, no) = partition p xs in if p x then (x : yes, no) else (yes, x : no)

stripPrefix :: Eq a => [a] -> [a] -> Maybe [a]
stripPrefix [] ys = Just ys
stripPrefix (x : xs) (y : ys) | x == y = stripPrefix xs ys
stripPrefix _ _ = Nothing

group :: Eq a => [a] -> [[a]]
group xs = groupBy (==) xs

groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _ [] = []
groupBy alike (x : xs) = let (run, rest) = span (alike x) xs in (x : run) : groupBy alike rest

inits, tails, subsequences, permutations :: [a] -> [[a]]
inits xs = [] : case xs of { [] -> []; y : ys -> map (y :) (inits ys) }
tails xs = xs : case xs of { [] -> []; _ : ys -> tails ys }
subsequences xs = [] : nonEmpty xs
  where
    nonEmpty [] = []
    nonEmpty (y : ys) = [y] : concatMap (\zs -> [zs, y : zs]) (nonEmpty ys)

-- In GHC's order: for each element in turn, those that move it and leave the later ones alone.
permutations xs = xs : moving [] xs
  where
    moving _ [] = []
    moving before (y : after) = concatMap (placings y after) (permutations before) ++ moving (y : before) after
    placings y after front = [take i front ++ y : drop i front ++ after | i <- [0 .. length front - 1]]

isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf xs ys = isJust (stripPrefix xs ys)
isSuffixOf xs ys = case ahead xs ys of { Just extra -> Just xs == ahead extra ys; Nothing -> False }
  where
    -- As many items dropped as the first list has, which may have no end.
    ahead [] rest = Just rest
    ahead (_ : more) rest = case rest of { [] -> Nothing; _ : later -> ahead more later }
isInfixOf xs ys = any (isPrefixOf xs) (tails ys)
isSubsequenceOf [] _ = True
isSubsequenceOf _ [] = False
isSubsequenceOf (x : xs) (y : ys) = isSubsequenceOf (if x == y then xs else x : xs) ys

intersperse :: a -> [a] -> [a]
intersperse _ [] = []
intersperse between (x : xs) = x : concatMap (\y -> [between, y]) xs

intercalate :: [a] -> [[a]] -> [a]
intercalate between xss = concat (intersperse between xss)

transpose :: [[a]] -> [[a]]
transpose rows = case filter (not . null) rows of
  [] -> []
  remaining -> map head remaining : transpose (map tail remaining)

-- Searching

lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _ [] = Nothing
lookup key ((k, value) : rest) = if key == k then Just value else lookup key rest

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x xs = findIndex (x ==) xs

elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices x xs = findIndices (x ==) xs

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex p xs = listToMaybe (findIndices p xs)

findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices p xs = [i | (x, i) <- zip xs [0 ..], p x]

-- Zipping

zip :: [a] -> [b] -> [(a, b)]
zip (x : xs) (y : ys) = (x, y) : zip xs ys
zip _ _ = []

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 xs ys zs = zipWith3 (,,) xs ys zs

zip4 :: [a] -> [b] -> [c] -> [d] -> [(a, b, c, d)]
zip4 ws xs ys zs = zipWith4 (,,,) ws xs ys zs

zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys
zipWith _ _ _ = []

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 f xs ys zs = zipWith id (zipWith f xs ys) zs

zipWith4 :: (a -> b -> c -> d -> e) -> [a] -> [b] -> [c] -> [d] -> [e]
zipWith4 f ws xs ys zs = zipWith id (zipWith3 f ws xs ys) zs

zip5 :: [a] -> [b] -> [c] -> [d] -> [e] -> [(a, b, c, d, e)]
zip5 vs ws xs ys zs = zipWith id (zipWith4 (,,,,) vs ws xs ys) zs

unzip :: [(a, b)] -> ([a], [b])
unzip pairs = foldr (\(x, y) ~(xs, ys) -> (x : xs, y : ys)) ([], []) pairs

unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 triples = foldr (\(x, y, z) ~(xs, ys, zs) -> (x : xs, y : ys, z : zs)) ([], [], []) triples

-- Lists as sets

nub :: Eq a => [a] -> [a]
nub xs = nubBy (==) xs

nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy _ [] = []
nubBy alike (x : xs) = x : nubBy alike (filter (not . alike x) xs)

delete :: Eq a => a -> [a] -> [a]
delete x xs = deleteBy (==) x xs

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _ _ [] = []
deleteBy alike x (y : ys) = if alike x y then ys else y : deleteBy alike x ys

(\\), union, intersect :: Eq a => [a] -> [a] -> [a]
xs \\ ys = foldl (flip delete) xs ys
union xs ys = unionBy (==) xs ys
intersect xs ys = intersectBy (==) xs ys

deleteFirstsBy, unionBy, intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
deleteFirstsBy alike xs ys = foldl (flip (deleteBy alike)) xs ys
unionBy alike xs ys = xs ++ deleteFirstsBy alike (nubBy alike ys) xs
intersectBy _ [] _ = []
intersectBy _ _ [] = []
intersectBy alike xs ys = filter (\x -> any (alike x) ys) xs

-- Ordered lists

sort :: Ord a => [a] -> [a]
sort xs = sortBy compare xs

sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key xs = map snd (sortBy (comparing fst) [k `seq` (k, x) | x <- xs, let k = key x])

sortBy :: (a -> a -> Ordering) -> [a] -> [a]
sortBy order xs = mergeAll (map singleton xs)
  where
    mergeAll [] = []
    mergeAll [run] = run
    mergeAll runs = mergeAll (mergePairs runs)
    mergePairs (a : b : runs) = merge a b : mergePairs runs
    mergePairs runs = runs
    merge [] bs = bs
    merge as [] = as
    merge as@(a : as') bs@(b : bs') = case order a b of
      GT -> b : merge as bs'
      _ -> a : merge as' bs

insert :: Ord a => a -> [a] -> [a]
insert x xs = insertBy compare x xs

insertBy :: (a -> a -> Ordering) -> a -> [a] -> [a]
insertBy order x (y : ys) | GT <- order x y = y : insertBy order x ys
insertBy _ x ys = x : ys

-- With any kind of number

genericLength :: Num n => [a] -> n
genericLength xs = foldr (\_ n -> 1 + n) 0 xs

genericTake, genericDrop :: Integral n => n -> [a] -> [a]
genericTake n xs = take (clamped n) xs
genericDrop n xs = drop (clamped n) xs

genericSplitAt :: Integral n => n -> [a] -> ([a], [a])
genericSplitAt n xs = splitAt (clamped n) xs

genericIndex :: Integral n => [a] -> n -> a
genericIndex xs n = xs !! (if n < 0 then -1 else clamped n)

genericReplicate :: Integral n => n -> a -> [a]
genericReplicate n x = replicate (clamped n) x

clamped :: Integral n => n -> Int
clamped n = fromInteger (max 0 (min (toInteger n) (toInteger (maxBound :: Int))))
