import Data.Bool (bool)
import Data.Char
import Data.Either
import Data.Function
import Data.List
import Data.Maybe
import Data.Ord
import Data.Tuple (swap)

main :: IO ()
main = do
  let xs = [3, 1, 4, 1, 5] :: [Int]
      near a b = abs (a - b) <= 1
  print (head xs, last xs, tail xs, init xs, uncons xs, xs !! 2, null xs, length xs, reverse xs, singleton 1)
  print (map succ xs, filter odd xs, xs ++ [0], concat [xs, xs], concatMap show xs, sum xs, product xs)
  print (foldr (-) 0 xs, foldl (-) 0 xs, foldl' (-) 0 xs, foldr1 (-) xs, foldl1 (-) xs, foldl1' (-) xs)
  print (scanl (-) 0 xs, scanl' (-) 0 xs, scanr (-) 0 xs, scanl1 (-) xs, scanr1 (-) xs)
  print (and [], or [], any even xs, all odd xs, elem 4 xs, notElem 4 xs, maximum xs, minimum xs)
  print (take 3 (iterate (* 2) 1), take 2 (iterate' succ 1), take 2 (repeat 1), replicate 2 'a', take 5 (cycle "ab"))
  print (take (-1) xs, drop 9 xs, splitAt 2 xs, takeWhile odd xs, dropWhile odd xs, dropWhileEnd odd xs)
  print (span odd xs, break even xs, partition odd xs, stripPrefix "a" "ab", group "aab", groupBy near [1, 2, 3, 4])
  print (inits "ab", tails "ab", subsequences "abc", permutations "abcd", transpose ["abc", "d", "ef"])
  print (isPrefixOf "a" "ab", isSuffixOf "a" "ab", isInfixOf "bc" "abcd", isSubsequenceOf "ac" "abc")
  print (intersperse ',' "abc", intercalate ", " ["a", "b"], unfoldr (\n -> bool Nothing (Just (n, n - 1)) (n > 0)) 3)
  print (lookup 2 (zip [1 ..] "ab"), find even xs, elemIndex 1 xs, elemIndices 1 xs, findIndex even xs, findIndices odd xs)
  print (zip3 xs "ab" xs, zip4 xs "a" xs xs, zip5 xs "a" xs xs xs, zipWith (+) xs xs, zipWith3 (,,) xs "a" xs)
  print (zipWith4 (,,,) xs "a" xs xs, unzip [(1, 'a'), (2, 'b')], unzip3 [(1, 'a', ())])
  print (nub xs, nubBy (<) xs, delete 1 xs, deleteBy (<) 3 xs, xs \\ [1, 5], deleteFirstsBy (<) xs [3])
  print (union xs [9, 9, 1], intersect xs [1, 4], unionBy near xs [6, 8], intersectBy (<) xs [4])
  print (sort xs, sortBy (comparing Down) xs, sortOn even xs, insert 2 xs, insertBy (flip compare) 2 xs)
  print (maximumBy (comparing even) [2, 4, 1], minimumBy (compare `on` even) xs, Down 1 < Down 2, getDown (Down 1), Just (Down 1))
  print (mapAccumL (\s x -> (s + x, s)) 0 xs, mapAccumR (\s x -> (s + x, s)) 0 xs)
  print (genericLength xs :: Integer, genericTake 1 xs, genericDrop 4 xs, genericReplicate 2 'a', genericSplitAt 1 xs, genericIndex xs 2)
  print (lines "a\n\nb\n", unlines ["a", "b"], words " a\tb\n", unwords ["a", "b"], take 2 (words (cycle "a ")))
  print (maybe 0 succ (Just 1), isJust Nothing, isNothing Nothing, fromJust (Just 1), fromMaybe 0 Nothing)
  print (listToMaybe xs, maybeToList (Just 1), catMaybes [Just 1, Nothing], mapMaybe (`elemIndex` xs) [4, 9])
  let es = [Left 1, Right 'a'] :: [Either Int Char]
  print (map (either show pure) es, lefts es, rights es, partitionEithers es, map isLeft es, map isRight es)
  print (map (fromLeft 0) es, map (fromRight 'z') es, minimum es, (1, 'a') < (1, 'b'), compare "ab" "b", min [] [1])
  print (fst (1, 2), snd (1, 2), swap (1, 2), curry fst 1 2, uncurry (-) (1, 2), id 1, const 1 2, 1 & succ)
  print (until (> 9) (* 2) 1, fix (\go n -> if n < 1 then 1 else n * go (n - 1)) 5, asTypeOf 1 pi, succ $! 1)
  print (1 >= 2, 1 > 2, 1 <= 2, 1 /= 2, otherwise, [False ..], [LT ..], minBound :: (Bool, Char), (1, 2, 3, 4, 5) == (1, 2, 3, 4, 5))
  print (enumFromTo 1 2, enumFromThenTo 'a' 'c' 'f', take 2 (enumFrom 'y'), take 2 (enumFromThen 1 5))
  let sample = "aZ5 \n_+é²\DEL"
  mapM_ (\test -> print (filter test sample))
    [ isAlpha, isLetter, isAlphaNum, isDigit, isOctDigit, isHexDigit, isNumber, isUpper, isLower, isSpace
    , isControl, isPrint, isPunctuation, isSymbol, isSeparator, isMark, isAscii, isLatin1, isAsciiUpper, isAsciiLower ]
  print (map toUpper "aéß", map toLower "AÉ", ord 'a', chr 955, digitToInt 'f', intToDigit 11, ['\0' .. ' '])
  putStrLn (shows 1 . showChar ' ' . showString "a" . showParen True (showsPrec 11 (-1)) . showList "b" . showLitChar '\n' $ "")
