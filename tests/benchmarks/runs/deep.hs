-- Each call waits for the next.
size :: Int
size = 10

main :: IO ()
main = print (foldr (+) 0 [1 .. size])
