-- Two transfers in opposite directions. Each locks its source, then waits for the other's.
-- expect: may, not should
import Control.Concurrent

type Account = MVar Int

transfer :: Int -> Account -> Account -> IO ()
transfer amount from to = do
  debit <- takeMVar from
  credit <- takeMVar to
  putMVar from (debit - amount)
  putMVar to (credit + amount)

main :: IO ()
main = do
  account1 <- newMVar 100
  account2 <- newMVar 50
  done <- newEmptyMVar
  forkIO $ do
    transfer 30 account1 account2
    putMVar done ()
  transfer 10 account2 account1
  takeMVar done
  balances <- mapM readMVar [account1, account2]
  print balances
