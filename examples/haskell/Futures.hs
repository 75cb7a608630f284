-- CHF's own `future` starts a thread, and stands for its result. GHC does not have it.
-- expect: may, should

total :: [Int] -> IO Int
total [] = return 0
total [x] = return x
total xs = do
  let (left, right) = splitAt (length xs `div` 2) xs
  a <- future (total left)
  b <- future (total right)
  return (a + b)

main :: IO ()
main = total [1 .. 4] >>= print
