-- Control.DeepSeq, and Debug.Trace, whose messages go to standard error.

infixr 0 $!!, `deepseq`

class NFData a where
  rnf :: a -> ()

deepseq :: NFData a => a -> b -> b
deepseq x y = rnf x `seq` y

force :: NFData a => a -> a
force x = x `deepseq` x

($!!) :: NFData a => (a -> b) -> a -> b
f $!! x = x `deepseq` f x

rwhnf :: a -> ()
rwhnf x = x `seq` ()

instance NFData () where rnf = rwhnf
instance NFData Bool where rnf = rwhnf
instance NFData Char where rnf = rwhnf
instance NFData Int where rnf = rwhnf
instance NFData Integer where rnf = rwhnf
instance NFData Double where rnf = rwhnf
instance NFData Float where rnf = rwhnf
instance NFData Natural where rnf = rwhnf
instance NFData Ordering where rnf = rwhnf
instance NFData Text where rnf = rwhnf
instance NFData (a -> b) where rnf = rwhnf
instance NFData a => NFData (Ratio a) where rnf (a :% b) = rnf (a, b)
instance NFData a => NFData [a] where rnf xs = foldr deepseq () xs
instance NFData a => NFData (Maybe a) where rnf m = maybe () rnf m
instance (NFData a, NFData b) => NFData (Either a b) where rnf e = either rnf rnf e
instance (NFData a, NFData b) => NFData (a, b) where rnf (a, b) = a `deepseq` rnf b
instance (NFData a, NFData b, NFData c) => NFData (a, b, c) where rnf (a, b, c) = rnf (a, (b, c))
instance (NFData a, NFData b, NFData c, NFData d) => NFData (a, b, c, d) where rnf (a, b, c, d) = rnf (a, b, (c, d))
instance (NFData a, NFData b, NFData c, NFData d, NFData e) => NFData (a, b, c, d, e) where
  rnf (a, b, c, d, e) = rnf (a, b, c, (d, e))
instance (NFData k, NFData v) => NFData (Map k v) where rnf m = rnf (map'toList m)
instance NFData a => NFData (Set a) where rnf s = rnf (toList s)

trace :: String -> a -> a
trace message x = pack message `seq` x

traceShow :: Show a => a -> b -> b
traceShow shown x = trace (show shown) x

traceShowId :: Show a => a -> a
traceShowId x = traceShow x x

traceM :: Applicative f => String -> f ()
traceM message = trace message (pure ())

traceId :: String -> String
traceId message = trace message message

traceShowM :: (Show a, Applicative f) => a -> f ()
traceShowM x = traceM (show x)

traceIO, traceEventIO, traceMarkerIO :: String -> IO ()
traceIO message = hPutStrLn stderr message
traceEventIO _ = return ()
traceMarkerIO _ = return ()
