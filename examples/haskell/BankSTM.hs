-- The two transfers of Bank.hs, each as one transaction. There are no locks to take in order.
-- Main's has to wait until the other has brought in enough.
-- expect: may, should
import Control.Concurrent
import Control.Concurrent.STM

transfer :: Int -> TVar Int -> TVar Int -> STM ()
transfer amount from to = do
  balance <- readTVar from
  check (balance >= amount)
  writeTVar from $! balance - amount
  modifyTVar' to (+ amount)

main :: IO ()
main = do
  account1 <- newTVarIO 100
  account2 <- newTVarIO 50
  forkIO (atomically (transfer 30 account1 account2))
  atomically (transfer 60 account2 account1)
  balances <- atomically (mapM readTVar [account1, account2])
  print balances
