{-# LANGUAGE FlexibleContexts #-}

-- The transformers and their classes: the order of effects, what each keeps, and how lazy each is.
import Control.Applicative
import Control.Monad.Cont
import Control.Monad.Except
import Control.Monad.Identity
import Control.Monad.Reader
import Control.Monad.State
import qualified Control.Monad.State.Strict as Strict
import Control.Monad.Trans.Cont (evalCont, reset, shift)
import Control.Monad.Trans.Maybe
import Control.Monad.Writer
import qualified Control.Monad.Writer.Strict as Strict
import Sample

everything ::
  (MonadState Int m, MonadReader Char m, MonadWriter String m, MonadError Int m) => m Int
everything = do
  modify' (+ 1)
  (_, heard) <- listens length (ask >>= tell . replicate 2)
  local succ (asks pure >>= tell)
  censor reverse (tell "xy") >> pass (((), drop 1) <$ writer ((), "pq"))
  caught <- (put 10 >> tell "lost?" >> gets negate >>= throwError) `catchError` return
  state (\n -> (n + heard + caught, n * 2))

leaving :: (MonadCont m, MonadState Int m) => m Int
leaving = callCC (\exit -> put 1 >> exit 2 >> put 3 >> return 4) >>= \n -> gets (+ n)

choosing :: (MonadPlus m, MonadState Int m) => m Int
choosing = (modify (+ 1) >> mzero) <|> (modify (* 2) >> get) `mplus` return 0

broken :: a
broken = errorWithoutStackTrace "evaluated"

main :: IO ()
main = do
  report
    [ "error inside" =: runReaderT (runWriterT (runStateT everything 0)) 'a' `asTypeOf` Left 0
    , "error outside" =: runWriter (runStateT (runReaderT (runExceptT everything) 'a') 0)
    , "strict" =: runExcept (Strict.runStateT (Strict.runWriterT (runReaderT everything 'a')) 0)
    , "strict outside" =: Strict.runWriterT (Strict.runStateT (runExceptT everything) 0) 'a'
    , "more layers" =:
        runStateT (runExceptT (runMaybeT (runIdentityT (runReaderT everything 'a')))) 0
        `asTypeOf` ("", undefined)
    , "state over cont" =: evalCont (runStateT leaving 0)
    , "cont over state" =: runState (runContT leaving return) 0
    , "layers over cont" =: evalCont
        (Strict.runStateT (runWriterT (runMaybeT (runExceptT (runReaderT leaving ())))) 0)
        `asTypeOf` ((Just (Left ()), ""), 0)
    , "local under cont" =: runReader (runContT ((,) <$> local succ ask <*> ask) return) 'a'
    , "shift" =: evalCont (reset ((* 2) <$> shift (\k -> return (k (k 3) + 1 :: Int))))
    , "withCont" =: runCont (withCont (. succ) (mapCont (* 2) (return 1))) (+ (10 :: Int))
    , "choice in lists" =: (runStateT choosing 5 :: [(Int, Int)])
    , "choice over state" =: runState (runMaybeT choosing) 5
    , "joined errors" =: runExcept (throwError "a" <|> withExcept show (throwError 'b') <|> empty)
        `asTypeOf` Right ()
    , "endless state" =:
        take 3 (evalState (mapM (\n -> state (\s -> (s, s + n))) [1 ..]) (0 :: Int))
    , "endless output" =: take 3 (execWriter (forever (tell "ab") :: Writer String ()))
    , "lazy step" =: execState (broken >> put 'a') 'b'
    , "strict step" =: Strict.execState (broken >> put 'a') 'b'
    , "lazy state" =: Strict.execState (modify broken >> put 'a') 'b'
    , "modify'" =: Strict.execState (modify' broken >> put 'a') 'b'
    , "lazy writer" =: fst (runWriter (broken *> return 'a' :: Writer String Char))
    , "strict writer" =: fst (Strict.runWriter (broken *> return 'a' :: Strict.Writer String Char))
    , "mfix" =: runState (runMaybeT (take 3 <$> mfix (\xs -> gets (: xs)))) 'a'
    , "shown" =: (MaybeT [Just 'a'], Just (tell "w" :: Writer String ()), IdentityT "i")
    , "read" =: (read "ExceptT [Left 1,Right ()]" :: ExceptT Int [] ())
    , "folded" =:
        (sum (MaybeT [Just 1, Nothing, Just (2 :: Int)]), traverse show (WriterT [(True, 'w')]))
    , "converted" =:
        (maybeToExceptT 'e' (MaybeT [Nothing, Just ()])
        , exceptToMaybeT (ExceptT [Left 'e', Right ()]))
    ]
  void (runExceptT (runStateT (liftIO (putStrLn "lifted") >> throwError ()) ()))
  evalStateT (do { Just x <- get; lift (print (x :: Int)) }) Nothing
    `catchError` \_ -> putStrLn "failed"
