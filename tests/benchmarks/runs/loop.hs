-- A tail call with a strict total: it must run in constant memory.
size :: Int
size = 10

main :: IO ()
main = print (go 0 1)
  where go total n = if n > size then total else total `seq` go (total + n) (n + 1)
