-- What each module exports in GHC 9.0. A name that the other files do not define is refused as
-- unsupported, and so is any name from a module that is not listed.

module Prelude
  ( (!!), ($!), ($), (&&), (++), (.), (<$>), (=<<), (^), (^^), (||), Applicative ((*>), (<*),
    (<*>), pure), Bool (False, True), Bounded (maxBound, minBound), Char, Double, Either (Left,
    Right), Enum (enumFrom, enumFromThen, enumFromThenTo, enumFromTo, fromEnum, pred, succ,
    toEnum), Eq ((/=), (==)), FilePath, Float, Floating ((**), acos, acosh, asin, asinh, atan,
    atanh, cos, cosh, exp, log, logBase, pi, sin, sinh, sqrt, tan, tanh), Foldable (elem, foldMap,
    foldl, foldl1, foldr, foldr1, length, maximum, minimum, null, product, sum), Fractional ((/),
    fromRational, recip), Functor ((<$), fmap), IO, IOError, Int, Integer, Integral (div, divMod,
    mod, quot, quotRem, rem, toInteger), Maybe (Just, Nothing), Monad ((>>), (>>=), return),
    MonadFail (fail), Monoid (mappend, mconcat, mempty), Num ((*), (+), (-), abs, fromInteger,
    negate, signum), Ord ((<), (<=), (>), (>=), compare, max, min), Ordering (EQ, GT, LT),
    Rational, Read (readList, readsPrec), ReadS, Real (toRational), RealFloat (atan2, decodeFloat,
    encodeFloat, exponent, floatDigits, floatRadix, floatRange, isDenormalized, isIEEE, isInfinite,
    isNaN, isNegativeZero, scaleFloat, significand), RealFrac (ceiling, floor, properFraction,
    round, truncate), Semigroup ((<>)), Show (show, showList, showsPrec), ShowS, String,
    Traversable (mapM, sequence, sequenceA, traverse), Word, all, and, any, appendFile, asTypeOf,
    break, concat, concatMap, const, curry, cycle, drop, dropWhile, either, error,
    errorWithoutStackTrace, even, filter, flip, fromIntegral, fst, gcd, getChar, getContents,
    getLine, head, id, init, interact, ioError, iterate, last, lcm, lex, lines, lookup, map, mapM_,
    maybe, not, notElem, odd, or, otherwise, print, putChar, putStr, putStrLn, read, readFile,
    readIO, readLn, readParen, reads, realToFrac, repeat, replicate, reverse, scanl, scanl1, scanr,
    scanr1, seq, sequence_, showChar, showParen, showString, shows, snd, span, splitAt, subtract,
    tail, take, takeWhile, uncurry, undefined, unlines, until, unwords, unzip, unzip3, userError,
    words, writeFile, zip, zip3, zipWith, zipWith3 ) where

module Control.Concurrent.MVar
  ( MVar, addMVarFinalizer, isEmptyMVar, mkWeakMVar, modifyMVar, modifyMVarMasked,
    modifyMVarMasked_, modifyMVar_, newEmptyMVar, newMVar, putMVar, readMVar, swapMVar, takeMVar,
    tryPutMVar, tryReadMVar, tryTakeMVar, withMVar, withMVarMasked ) where

module Control.Concurrent.Chan
  ( Chan, dupChan, getChanContents, newChan, readChan, writeChan, writeList2Chan ) where

module Control.Concurrent.QSem
  ( QSem, newQSem, signalQSem, waitQSem ) where

module Control.Concurrent.QSemN
  ( QSemN, newQSemN, signalQSemN, waitQSemN ) where

module Control.Concurrent
  ( module Control.Concurrent.MVar, module Control.Concurrent.Chan, module Control.Concurrent.QSem,
    module Control.Concurrent.QSemN, ThreadId, forkFinally, forkIO, forkIOWithUnmask, forkOS,
    forkOSWithUnmask, forkOn, forkOnWithUnmask, getNumCapabilities, isCurrentThreadBound,
    killThread, mkWeakThreadId, myThreadId, rtsSupportsBoundThreads, runInBoundThread,
    runInUnboundThread, setNumCapabilities, threadCapability, threadDelay, threadWaitRead,
    threadWaitReadSTM, threadWaitWrite, threadWaitWriteSTM, throwTo, yield ) where

module Control.Monad
  ( (<$!>), (<=<), (=<<), (>=>), Functor ((<$), fmap), Monad ((>>), (>>=), return), MonadFail
    (fail), MonadPlus (mplus, mzero), ap, filterM, foldM, foldM_, forM, forM_, forever, guard,
    join, liftM, liftM2, liftM3, liftM4, liftM5, mapAndUnzipM, mapM, mapM_, mfilter, msum,
    replicateM, replicateM_, sequence, sequence_, unless, void, when, zipWithM, zipWithM_ ) where

module Control.Monad.Fail
  ( MonadFail (fail) ) where

module Control.Monad.Fix
  ( MonadFix (mfix), fix ) where

module Control.Monad.IO.Class
  ( MonadIO (liftIO) ) where

module Control.Applicative
  ( (<$), (<$>), (<**>), Alternative ((<|>), empty, many, some), Applicative ((*>), (<*), (<*>),
    liftA2, pure), Const (Const, getConst), WrappedArrow (WrapArrow, unwrapArrow), WrappedMonad
    (WrapMonad, unwrapMonad), ZipList (ZipList, getZipList), liftA, liftA3, optional ) where

module Control.Arrow
  ( (<<<), (<<^), (>>>), (>>^), (^<<), (^>>), Arrow ((&&&), (***), arr, first, second), ArrowApply
    (app), ArrowChoice ((+++), (|||), left, right), ArrowLoop (loop), ArrowMonad (ArrowMonad),
    ArrowPlus ((<+>)), ArrowZero (zeroArrow), Kleisli (Kleisli, runKleisli), leftApp, returnA ) where

module Data.IORef
  ( IORef, atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, mkWeakIORef, modifyIORef,
    modifyIORef', newIORef, readIORef, writeIORef ) where

module Data.List
  ( (!!), (++), (\\), all, and, any, break, concat, concatMap, cycle, delete, deleteBy,
    deleteFirstsBy, drop, dropWhile, dropWhileEnd, elem, elemIndex, elemIndices, filter, find,
    findIndex, findIndices, foldl, foldl', foldl1, foldl1', foldr, foldr1, genericDrop,
    genericIndex, genericLength, genericReplicate, genericSplitAt, genericTake, group, groupBy,
    head, init, inits, insert, insertBy, intercalate, intersect, intersectBy, intersperse,
    isInfixOf, isPrefixOf, isSubsequenceOf, isSuffixOf, iterate, iterate', last, length, lines,
    lookup, map, mapAccumL, mapAccumR, maximum, maximumBy, minimum, minimumBy, notElem, nub, nubBy,
    null, or, partition, permutations, product, repeat, replicate, reverse, scanl, scanl', scanl1,
    scanr, scanr1, singleton, sort, sortBy, sortOn, span, splitAt, stripPrefix, subsequences, sum,
    tail, tails, take, takeWhile, transpose, uncons, unfoldr, union, unionBy, unlines, unwords,
    unzip, unzip3, unzip4, unzip5, unzip6, unzip7, words, zip, zip3, zip4, zip5, zip6, zip7,
    zipWith, zipWith3, zipWith4, zipWith5, zipWith6, zipWith7 ) where

module Data.Maybe
  ( Maybe (Just, Nothing), catMaybes, fromJust, fromMaybe, isJust, isNothing, listToMaybe,
    mapMaybe, maybe, maybeToList ) where

module Data.Char
  ( Char, GeneralCategory (ClosePunctuation, ConnectorPunctuation, Control, CurrencySymbol,
    DashPunctuation, DecimalNumber, EnclosingMark, FinalQuote, Format, InitialQuote, LetterNumber,
    LineSeparator, LowercaseLetter, MathSymbol, ModifierLetter, ModifierSymbol, NonSpacingMark,
    NotAssigned, OpenPunctuation, OtherLetter, OtherNumber, OtherPunctuation, OtherSymbol,
    ParagraphSeparator, PrivateUse, Space, SpacingCombiningMark, Surrogate, TitlecaseLetter,
    UppercaseLetter), chr, digitToInt, generalCategory, intToDigit, isAlpha, isAlphaNum, isAscii,
    isAsciiLower, isAsciiUpper, isControl, isDigit, isHexDigit, isLatin1, isLetter, isLower,
    isMark, isNumber, isOctDigit, isPrint, isPunctuation, isSeparator, isSpace, isSymbol, isUpper,
    lexLitChar, ord, readLitChar, showLitChar, toLower, toTitle, toUpper ) where

module Data.Either
  ( Either (Left, Right), either, fromLeft, fromRight, isLeft, isRight, lefts, partitionEithers,
    rights ) where

module Data.Foldable
  ( Foldable (elem, fold, foldMap, foldMap', foldl, foldl', foldl1, foldr, foldr', foldr1, length,
    maximum, minimum, null, product, sum, toList), all, and, any, asum, concat, concatMap, find,
    foldlM, foldrM, forM_, for_, mapM_, maximumBy, minimumBy, msum, notElem, or, sequenceA_,
    sequence_, traverse_ ) where

module Data.Traversable
  ( Traversable (mapM, sequence, sequenceA, traverse), fmapDefault, foldMapDefault, for, forM,
    mapAccumL, mapAccumR ) where

module Data.Function
  ( ($), (&), (.), const, fix, flip, id, on ) where

module Data.Functor
  ( ($>), (<$>), (<&>), Functor ((<$), fmap), void ) where

module Data.Functor.Identity
  ( Identity (Identity, runIdentity) ) where

module Data.Ord
  ( Down (Down, getDown), Ord ((<), (<=), (>), (>=), compare, max, min), Ordering (EQ, GT, LT),
    comparing ) where

module Data.Eq
  ( Eq ((/=), (==)) ) where

module Data.Bool
  ( (&&), (||), Bool (False, True), bool, not, otherwise ) where

module Data.Tuple
  ( curry, fst, snd, swap, uncurry ) where

module Data.Monoid
  ( (<>), All (All, getAll), Alt (Alt, getAlt), Any (Any, getAny), Ap (Ap, getAp), Dual (Dual,
    getDual), Endo (Endo, appEndo), First (First, getFirst), Last (Last, getLast), Monoid (mappend,
    mconcat, mempty), Product (Product, getProduct), Sum (Sum, getSum) ) where

module Data.Ratio
  ( (%), Ratio, Rational, approxRational, denominator, numerator ) where

module Data.Bits
  ( Bits ((.&.), (.|.), bit, bitSize, bitSizeMaybe, clearBit, complement, complementBit, isSigned,
    popCount, rotate, rotateL, rotateR, setBit, shift, shiftL, shiftR, testBit, unsafeShiftL,
    unsafeShiftR, xor, zeroBits), FiniteBits (countLeadingZeros, countTrailingZeros,
    finiteBitSize), bitDefault, popCountDefault, testBitDefault, toIntegralSized ) where

module Data.Int
  ( Int, Int16, Int32, Int64, Int8 ) where

module Data.Word
  ( Word, Word16, Word32, Word64, Word8, bitReverse16, bitReverse32, bitReverse64, bitReverse8,
    byteSwap16, byteSwap32, byteSwap64 ) where

module Data.String
  ( IsString (fromString), String, lines, unlines, unwords, words ) where

module Numeric
  ( Floating ((**), acos, acosh, asin, asinh, atan, atanh, cos, cosh, exp, expm1, log, log1mexp,
    log1p, log1pexp, logBase, pi, sin, sinh, sqrt, tan, tanh), floatToDigits, fromRat, lexDigits,
    readDec, readFloat, readHex, readInt, readOct, readSigned, showEFloat, showFFloat,
    showFFloatAlt, showFloat, showGFloat, showGFloatAlt, showHFloat, showHex, showInt,
    showIntAtBase, showOct, showSigned ) where

module System.IO
  ( BufferMode (BlockBuffering, LineBuffering, NoBuffering), FilePath, Handle, HandlePosn, IO,
    IOMode (AppendMode, ReadMode, ReadWriteMode, WriteMode), Newline (CRLF, LF), NewlineMode
    (NewlineMode, inputNL, outputNL), SeekMode (AbsoluteSeek, RelativeSeek, SeekFromEnd),
    TextEncoding, appendFile, char8, fixIO, getChar, getContents, getContents', getLine, hClose,
    hFileSize, hFlush, hGetBuf, hGetBufNonBlocking, hGetBufSome, hGetBuffering, hGetChar,
    hGetContents, hGetContents', hGetEcho, hGetEncoding, hGetLine, hGetPosn, hIsClosed, hIsEOF,
    hIsOpen, hIsReadable, hIsSeekable, hIsTerminalDevice, hIsWritable, hLookAhead, hPrint, hPutBuf,
    hPutBufNonBlocking, hPutChar, hPutStr, hPutStrLn, hReady, hSeek, hSetBinaryMode, hSetBuffering,
    hSetEcho, hSetEncoding, hSetFileSize, hSetNewlineMode, hSetPosn, hShow, hTell, hWaitForInput,
    interact, isEOF, latin1, localeEncoding, mkTextEncoding, nativeNewline, nativeNewlineMode,
    noNewlineTranslation, openBinaryFile, openBinaryTempFile,
    openBinaryTempFileWithDefaultPermissions, openFile, openTempFile,
    openTempFileWithDefaultPermissions, print, putChar, putStr, putStrLn, readFile, readFile',
    readIO, readLn, stderr, stdin, stdout, universalNewlineMode, utf16, utf16be, utf16le, utf32,
    utf32be, utf32le, utf8, utf8_bom, withBinaryFile, withFile, writeFile ) where

module Text.Printf
  ( FieldFormat (FieldFormat, fmtAdjust, fmtAlternate, fmtChar, fmtModifiers, fmtPrecision,
    fmtSign, fmtWidth), FieldFormatter, FormatAdjustment (LeftAdjust, ZeroPad), FormatParse
    (FormatParse, fpChar, fpModifiers, fpRest), FormatSign (SignPlus, SignSpace), HPrintfType,
    IsChar (fromChar, toChar), ModifierParser, PrintfArg (formatArg, parseFormat), PrintfType,
    errorBadArgument, errorBadFormat, errorMissingArgument, errorShortFormat, formatChar,
    formatInt, formatInteger, formatRealFloat, formatString, hPrintf, perror, printf, vFmt ) where

module Text.Show
  ( Show (show, showList, showsPrec), ShowS, showChar, showListWith, showParen, showString, shows )
    where

module Control.Exception
  ( AllocationLimitExceeded (AllocationLimitExceeded), ArithException (Denormal, DivideByZero,
    LossOfPrecision, Overflow, RatioZeroDenominator, Underflow), ArrayException (IndexOutOfBounds,
    UndefinedElement), AssertionFailed (AssertionFailed), AsyncException (HeapOverflow,
    StackOverflow, ThreadKilled, UserInterrupt), BlockedIndefinitelyOnMVar
    (BlockedIndefinitelyOnMVar), BlockedIndefinitelyOnSTM (BlockedIndefinitelyOnSTM),
    CompactionFailed (CompactionFailed), Deadlock (Deadlock), ErrorCall (ErrorCall,
    ErrorCallWithLocation), Exception (displayException, fromException, toException), Handler
    (Handler), IOException, MaskingState (MaskedInterruptible, MaskedUninterruptible, Unmasked),
    NestedAtomically (NestedAtomically), NoMethodError (NoMethodError), NonTermination
    (NonTermination), PatternMatchFail (PatternMatchFail), RecConError (RecConError), RecSelError
    (RecSelError), RecUpdError (RecUpdError), SomeAsyncException (SomeAsyncException),
    SomeException (SomeException), TypeError (TypeError), allowInterrupt, assert,
    asyncExceptionFromException, asyncExceptionToException, bracket, bracketOnError, bracket_,
    catch, catchJust, catches, evaluate, finally, getMaskingState, handle, handleJust,
    interruptible, ioError, mapException, mask, mask_, onException, throw, throwIO, throwTo, try,
    tryJust, uninterruptibleMask, uninterruptibleMask_ ) where

module System.Environment
  ( getArgs, getEnv, getEnvironment, getExecutablePath, getProgName, lookupEnv, setEnv, unsetEnv,
    withArgs, withProgName ) where

module System.Exit
  ( ExitCode (ExitFailure, ExitSuccess), die, exitFailure, exitSuccess, exitWith ) where

module System.IO.Unsafe
  ( unsafeDupablePerformIO, unsafeFixIO, unsafeInterleaveIO, unsafePerformIO ) where

module System.Timeout
  ( Timeout, timeout ) where

module System.IO.Error
  ( IOError, IOErrorType, alreadyExistsErrorType, alreadyInUseErrorType, annotateIOError,
    catchIOError, doesNotExistErrorType, eofErrorType, fullErrorType, illegalOperationErrorType,
    ioError, ioeGetErrorString, ioeGetErrorType, ioeGetFileName, ioeGetHandle, ioeGetLocation,
    ioeSetErrorString, ioeSetErrorType, ioeSetFileName, ioeSetHandle, ioeSetLocation,
    isAlreadyExistsError, isAlreadyExistsErrorType, isAlreadyInUseError, isAlreadyInUseErrorType,
    isDoesNotExistError, isDoesNotExistErrorType, isEOFError, isEOFErrorType, isFullError,
    isFullErrorType, isIllegalOperation, isIllegalOperationErrorType, isPermissionError,
    isPermissionErrorType, isResourceVanishedError, isResourceVanishedErrorType, isUserError,
    isUserErrorType, mkIOError, modifyIOError, permissionErrorType, resourceVanishedErrorType,
    tryIOError, userError, userErrorType ) where

module System.Mem
  ( disableAllocationLimit, enableAllocationLimit, getAllocationCounter, performGC, performMajorGC,
    performMinorGC, setAllocationCounter ) where

module Data.Typeable
  ( Proxy (Proxy), TyCon, TypeRep, Typeable, cast, eqT, funResultTy, gcast, gcast1, gcast2, mkFunTy,
    rnfTyCon, rnfTypeRep, showsTypeRep, splitTyConApp, tyConFingerprint, tyConModule, tyConName,
    tyConPackage, typeOf, typeOf1, typeOf2, typeOf3, typeOf4, typeOf5, typeOf6, typeOf7, typeRep,
    typeRepArgs, typeRepFingerprint, typeRepTyCon ) where

module Data.Unique
  ( Unique, hashUnique, newUnique ) where

module Numeric.Natural
  ( Natural ) where

module Control.Monad.STM
  ( STM, atomically, catchSTM, check, orElse, retry, throwSTM ) where

module Control.Concurrent.STM.TVar
  ( TVar, mkWeakTVar, modifyTVar, modifyTVar', newTVar, newTVarIO, readTVar, readTVarIO,
    registerDelay, stateTVar, swapTVar, writeTVar ) where

module Control.Concurrent.STM.TMVar
  ( TMVar, isEmptyTMVar, mkWeakTMVar, newEmptyTMVar, newEmptyTMVarIO, newTMVar, newTMVarIO,
    putTMVar, readTMVar, swapTMVar, takeTMVar, tryPutTMVar, tryReadTMVar, tryTakeTMVar ) where

module Control.Concurrent.STM.TChan
  ( TChan, cloneTChan, dupTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, newTChan,
    newTChanIO, peekTChan, readTChan, tryPeekTChan, tryReadTChan, unGetTChan, writeTChan ) where

module Control.Concurrent.STM.TQueue
  ( TQueue, flushTQueue, isEmptyTQueue, newTQueue, newTQueueIO, peekTQueue, readTQueue,
    tryPeekTQueue, tryReadTQueue, unGetTQueue, writeTQueue ) where

module Control.Concurrent.STM.TBQueue
  ( TBQueue, flushTBQueue, isEmptyTBQueue, isFullTBQueue, lengthTBQueue, newTBQueue, newTBQueueIO,
    peekTBQueue, readTBQueue, tryPeekTBQueue, tryReadTBQueue, unGetTBQueue, writeTBQueue ) where

module Control.Concurrent.STM.TSem
  ( TSem, newTSem, signalTSem, signalTSemN, waitTSem ) where

module Control.Concurrent.STM
  ( module Control.Monad.STM, module Control.Concurrent.STM.TVar,
    module Control.Concurrent.STM.TMVar, module Control.Concurrent.STM.TChan,
    module Control.Concurrent.STM.TQueue, module Control.Concurrent.STM.TBQueue, TArray ) where

module Control.Concurrent.Async
  ( Async (asyncThreadId), AsyncCancelled (AsyncCancelled), Concurrently (Concurrently,
    runConcurrently), ExceptionInLinkedThread (ExceptionInLinkedThread), async, asyncBound, asyncOn,
    asyncOnWithUnmask, asyncWithUnmask, cancel, cancelWith, compareAsyncs, concurrently,
    concurrently_, forConcurrently, forConcurrently_, link, link2, link2Only, linkOnly,
    mapConcurrently, mapConcurrently_, poll, pollSTM, race, race_, replicateConcurrently,
    replicateConcurrently_, uninterruptibleCancel, wait, waitAny, waitAnyCancel, waitAnyCatch,
    waitAnyCatchCancel, waitAnyCatchSTM, waitAnySTM, waitBoth, waitBothSTM, waitCatch, waitCatchSTM,
    waitEither, waitEitherCancel, waitEitherCatch, waitEitherCatchCancel, waitEitherCatchSTM,
    waitEitherSTM, waitEitherSTM_, waitEither_, waitSTM, withAsync, withAsyncBound, withAsyncOn,
    withAsyncOnWithUnmask, withAsyncWithUnmask ) where

module GHC.Conc
  ( BlockReason (BlockedOnBlackHole, BlockedOnException, BlockedOnForeignCall, BlockedOnMVar,
    BlockedOnOther, BlockedOnSTM), STM, TVar, ThreadId, ThreadStatus (ThreadBlocked, ThreadDied,
    ThreadFinished, ThreadRunning), atomically, catchSTM, childHandler, disableAllocationLimit,
    enableAllocationLimit, forkIO, forkIOWithUnmask, forkOn, forkOnWithUnmask, getAllocationCounter,
    getNumCapabilities, getNumProcessors, getUncaughtExceptionHandler, killThread, labelThread,
    mkWeakThreadId, myThreadId, newTVar, newTVarIO, numCapabilities, numSparks, orElse, par, pseq,
    readTVar, readTVarIO, registerDelay, reportError, retry, runSparks, setAllocationCounter,
    setNumCapabilities, setUncaughtExceptionHandler, threadCapability, threadDelay, threadStatus,
    threadWaitRead, threadWaitReadSTM, threadWaitWrite, threadWaitWriteSTM, throwSTM, throwTo,
    unsafeIOToSTM, withMVar, writeTVar, yield ) where

module GHC.Conc.Sync
  ( module GHC.Conc ) where

module Control.Exception.Base
  ( module Control.Exception ) where

module Debug.Trace
  ( putTraceMsg, trace, traceEvent, traceEventIO, traceIO, traceId, traceM, traceMarker,
    traceMarkerIO, traceShow, traceShowId, traceShowM, traceStack ) where

module Text.Read
  ( (+++), (<++), Lexeme (Char, EOF, Ident, Number, Punc, String, Symbol), Prec, Read (readList,
    readListPrec, readPrec, readsPrec), ReadPrec, ReadS, choice, get, lex, lexP, lift, look,
    minPrec, parens, pfail, prec, read, readEither, readListDefault, readListPrecDefault,
    readMaybe, readP_to_Prec, readParen, readPrec_to_P, readPrec_to_S, readS_to_Prec, reads, reset,
    step ) where

module Control.DeepSeq
  ( ($!!), (<$!!>), NFData (rnf), NFData1 (liftRnf), NFData2 (liftRnf2), deepseq, force, rnf1,
    rnf2, rwhnf ) where

module Data.Bifunctor
  ( Bifunctor (bimap, first, second) ) where

module Data.Map
  ( (!), (!?), Map, (\\), adjust, adjustWithKey, alter, alterF, assocs, compose, delete, deleteAt,
    deleteFindMax, deleteFindMin, deleteMax, deleteMin, difference, differenceWith,
    differenceWithKey, disjoint, drop, dropWhileAntitone, elemAt, elems, empty, filter,
    filterWithKey, findIndex, findMax, findMin, findWithDefault, foldMapWithKey, foldl, foldl',
    foldlWithKey, foldlWithKey', foldr, foldr', foldrWithKey, foldrWithKey', fromAscList,
    fromAscListWith, fromAscListWithKey, fromDescList, fromDescListWith, fromDescListWithKey,
    fromDistinctAscList, fromDistinctDescList, fromList, fromListWith, fromListWithKey, fromSet,
    insert, insertLookupWithKey, insertWith, insertWithKey, intersection, intersectionWith,
    intersectionWithKey, isProperSubmapOf, isProperSubmapOfBy, isSubmapOf, isSubmapOfBy, keys,
    keysSet, lookup, lookupGE, lookupGT, lookupIndex, lookupLE, lookupLT, lookupMax, lookupMin,
    map, mapAccum, mapAccumRWithKey, mapAccumWithKey, mapEither, mapEitherWithKey, mapKeys,
    mapKeysMonotonic, mapKeysWith, mapMaybe, mapMaybeWithKey, mapWithKey, maxView, maxViewWithKey,
    member, mergeWithKey, minView, minViewWithKey, notMember, null, partition, partitionWithKey,
    restrictKeys, singleton, size, spanAntitone, split, splitAt, splitLookup, splitRoot, take,
    takeWhileAntitone, toAscList, toDescList, toList, traverseMaybeWithKey, traverseWithKey, union,
    unionWith, unionWithKey, unions, unionsWith, update, updateAt, updateLookupWithKey, updateMax,
    updateMaxWithKey, updateMin, updateMinWithKey, updateWithKey, valid, withoutKeys ) where

module Data.Map.Lazy
  ( module Data.Map ) where

module Data.Map.Strict
  ( module Data.Map ) where

module Data.Set
  ( Set, (\\), alterF, cartesianProduct, delete, deleteAt, deleteFindMax, deleteFindMin, deleteMax,
    deleteMin, difference, disjoint, disjointUnion, drop, dropWhileAntitone, elemAt, elems, empty,
    filter, findIndex, findMax, findMin, fold, foldl, foldl', foldr, foldr', fromAscList,
    fromDescList, fromDistinctAscList, fromDistinctDescList, fromList, insert, intersection,
    isProperSubsetOf, isSubsetOf, lookupGE, lookupGT, lookupIndex, lookupLE, lookupLT, lookupMax,
    lookupMin, map, mapMonotonic, maxView, member, minView, notMember, null, partition, powerSet,
    singleton, size, spanAntitone, split, splitAt, splitMember, splitRoot, take, takeWhileAntitone,
    toAscList, toDescList, toList, union, unions, valid ) where

module Data.Text
  ( Text, all, any, append, break, breakOn, breakOnAll, breakOnEnd, center, chunksOf,
    commonPrefixes, compareLength, concat, concatMap, cons, copy, count, drop, dropAround, dropEnd,
    dropWhile, dropWhileEnd, elem, empty, filter, find, findIndex, foldl, foldl', foldl1, foldl1',
    foldr, foldr1, group, groupBy, head, index, init, inits, intercalate, intersperse, isInfixOf,
    isPrefixOf, isSuffixOf, justifyLeft, justifyRight, last, length, lines, map, mapAccumL,
    mapAccumR, maximum, minimum, null, pack, partition, replace, replicate, reverse, scanl, scanl1,
    scanr, scanr1, singleton, snoc, span, split, splitAt, splitOn, strip, stripEnd, stripPrefix,
    stripStart, stripSuffix, tail, tails, take, takeEnd, takeWhile, takeWhileEnd, toCaseFold,
    toLower, toTitle, toUpper, transpose, uncons, unfoldr, unfoldrN, unlines, unpack, unsnoc,
    unwords, words, zip, zipWith ) where

module Data.Text.IO
  ( appendFile, getContents, getLine, hGetChunk, hGetContents, hGetLine, hPutStr, hPutStrLn,
    interact, putStr, putStrLn, readFile, writeFile ) where
