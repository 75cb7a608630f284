{-# LANGUAGE CPP #-}
main :: IO ()
main = do
#if __GLASGOW_HASKELL__ < 706 || defined(mingw32_HOST_OS)
#define OLD
  print 1
# if 1
  print 2
# else
  print 3
# endif
#elif MIN_VERSION_base(4,9,0) && !MIN_VERSION_base(5,0,0) /* a comment */
  print 4
#else
  print 5
#endif
#ifndef UNKNOWN
  print 6
#endif
#ifdef __GLASGOW_HASKELL__
  print 7
#endif
