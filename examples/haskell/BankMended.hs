-- Two transfers in opposite directions, mended: accounts are locked in the order of their numbers.
-- expect: may, should
import Control.Concurrent

data Account = Account {number :: Int, balance :: MVar Int}

transfer :: Int -> Account -> Account -> IO ()
transfer amount from to
  | number from > number to = transfer (negate amount) to from
  | otherwise = do
      debit <- takeMVar (balance from)
      credit <- takeMVar (balance to)
      putMVar (balance from) (debit - amount)
      putMVar (balance to) (credit + amount)

main :: IO ()
main = do
  account1 <- Account 1 <$> newMVar 100
  account2 <- Account 2 <$> newMVar 50
  done <- newEmptyMVar
  forkIO $ do
    transfer 30 account1 account2
    putMVar done ()
  transfer 10 account2 account1
  takeMVar done
  balances <- mapM (readMVar . balance) [account1, account2]
  print balances
