-- Calls and arithmetic: Fibonacci's and Takeuchi's functions.
size :: Int
size = 10

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

tak :: Int -> Int -> Int -> Int
tak x y z
  | y < x = tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)
  | otherwise = z

main :: IO ()
main = print (sum [fib (14 + n `mod` 2) + tak (10 + n `mod` 2) 6 2 | n <- [1 .. size]])
