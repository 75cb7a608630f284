{-# LANGUAGE ScopedTypeVariables #-}
-- Of two threads that race, one never ends, so it has one output.
import Control.Applicative
import Control.Concurrent
import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Exception
import Control.Monad

never :: IO Int
never = forever (threadDelay 1000000)

tell :: Show a => IO a -> IO ()
tell action = (action >>= print) `catch` \(e :: SomeException) -> putStrLn ("threw " ++ show e)

main :: IO ()
main = do
  let state = getMaskingState
      bad = throwIO Overflow :: IO Int
  forM_ [async, asyncBound, asyncOn 0] $ \start -> tell (mask_ (start state) >>= wait)
  forM_ [withAsync, withAsyncBound, withAsyncOn 0] $ \with -> tell (with state wait)
  mask_ $ do
    tell (asyncWithUnmask (\unmask -> unmask state) >>= wait)
    tell (asyncOnWithUnmask 0 (\unmask -> state) >>= wait)
    tell (withAsyncWithUnmask (\unmask -> unmask state) wait)
    tell (withAsyncOnWithUnmask 0 (\unmask -> unmask state) wait)
  tell (withAsync never return >>= poll)

  [good, failed, stuck] <- mapM async [return 1, bad, never]
  forM_ [good, failed] $ \job -> do
    tell (waitCatch job) >> tell (wait (fmap succ job)) >> tell (atomically (waitSTM job))
    tell (atomically (liftA2 (,) (pollSTM job) (waitCatchSTM job)))
    tell (waitEither stuck job) >> tell (waitEitherCatch job stuck) >> tell (waitEither_ stuck job)
    tell (atomically (waitEitherSTM_ job stuck >> waitEitherSTM job good))
    tell (atomically (waitEitherCatchSTM stuck job)) >> tell (atomically (waitBothSTM good job))
    tell (snd <$> waitAny [stuck, job]) >> tell ((== job) . fst <$> waitAnyCatch [stuck, job])
    tell (snd <$> atomically (waitAnySTM [job])) >> tell (snd <$> atomically (waitAnyCatchSTM [job]))
  tell (waitBoth stuck failed) >> tell (poll stuck)
  print (compareAsyncs good stuck, asyncThreadId good == asyncThreadId failed)
  forM_ [ cancel, uninterruptibleCancel, (`cancelWith` Underflow), void . waitEitherCancel good
        , void . waitEitherCatchCancel failed, \job -> void (waitAnyCancel [job, good])
        , \job -> void (waitAnyCatchCancel [failed, job]) ] $ \stop ->
    async never >>= \job -> stop job >> tell (waitCatch job)

  tell (race never (return 'r')) >> tell (race bad never) >> tell (race_ (return ()) never)
  tell (concurrently state (return 'c')) >> tell (concurrently never bad) >> tell (concurrently_ state state)
  tell (mask_ (race (never `onException` putStrLn "the loser cleans up first") state))
  tell (mapConcurrently return (Just 1)) >> tell (forConcurrently [never, bad] id)
  tell (mapConcurrently_ return "ab") >> tell (forConcurrently_ "ab" return)
  tell (replicateConcurrently 2 state) >> tell (replicateConcurrently_ 2 bad)
  tell (runConcurrently ((,) <$> (empty <|> pure 1) <*> (Concurrently (return "a") <> mempty)))

  let linked action = mask_ (action >> never) `catch` \(ExceptionInLinkedThread _ e) -> print e >> return 0
  linked (link good >> link failed)
  linked (linkOnly (const False) failed >> async (throwIO Denormal) >>= linkOnly (const True))
  forM_ [link2, link2Only (const True)] $ \tie -> do
    job <- mask_ (async (linked (return ())))
    tie failed job >> tell (wait job)
