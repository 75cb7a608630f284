-- Standard input and the arguments, which are fixed before the program starts.

foreign import prim "arguments" arguments :: [Packed]

-- Each with its newline, so none is empty.
foreign import prim "inputLines" inputLines :: [Packed]

getArgs :: IO [String]
getArgs = return (map unpack arguments)

getProgName :: IO String
getProgName = return "main"

data Input = Pending [Packed] | HandedOver

standardInput :: MVar Input
standardInput = unsafePerformIO (newMVar (Pending inputLines))

-- One operation on a handle. Its step gives Nothing at the end of the input.
consuming :: String -> ([Packed] -> Maybe (Input, a)) -> Handle -> IO a
consuming location step handle = case handle of
    Stdin -> join $ indivisibly $ takeMVar standardInput >>= \before -> case before of
      Pending texts -> case step texts of
        Just (!after, result) -> return result <$ putMVar standardInput after
        Nothing -> refused "the input has ended" EndOfFile "" "<stdin>" <$ putMVar standardInput before
      HandedOver -> illegal "handle is semi-closed" "<stdin>" <$ putMVar standardInput before
    Stdout -> illegal "handle is not open for reading" "<stdout>"
    Stderr -> illegal "handle is not open for reading" "<stderr>"
  where
    illegal why name = refused why IllegalOperation why name
    refused why kind text name = failing (location ++ ": " ++ why) (IOError kind location text (Just name))

hGetLine, hGetContents, hGetContents' :: Handle -> IO String
hGetLine = consuming "hGetLine" $ \texts -> case texts of
  [] -> Nothing
  line : rest -> Just (Pending rest, takeWhile (/= '\n') (unpack line))
hGetContents = consuming "hGetContents" (\texts -> Just (HandedOver, concatMap unpack texts))
hGetContents' = hGetContents

hGetChar, hLookAhead :: Handle -> IO Char
hGetChar = consuming "hGetChar" $ \texts -> case texts of
  [] -> Nothing
  line : rest -> let !others = tailOfString line in
    Just (if equal others (pack []) then Pending rest else Pending (others : rest), headOfString line)
hLookAhead = consuming "hLookAhead" $ \texts -> fmap (\line -> (Pending texts, headOfString line)) (listToMaybe texts)

hIsEOF :: Handle -> IO Bool
hIsEOF = consuming "hIsEOF" (\texts -> let !ended = null texts in Just (Pending texts, ended))

getLine, getContents, getContents' :: IO String
getLine = hGetLine stdin
getContents = hGetContents stdin
getContents' = getContents

getChar :: IO Char
getChar = hGetChar stdin

isEOF :: IO Bool
isEOF = hIsEOF stdin

interact :: (String -> String) -> IO ()
interact f = getContents >>= putStr . f

readLn :: Read a => IO a
readLn = getLine >>= readIO

readIO :: Read a => String -> IO a
readIO text = case wholeReadings text of
  [x] -> return x
  [] -> fail "Prelude.readIO: no parse"
  _ -> fail "Prelude.readIO: ambiguous parse"

-- The input is no terminal.
hSetEcho :: Handle -> Bool -> IO ()
hSetEcho _ _ = return ()
