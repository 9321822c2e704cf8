-- Throwing and catching: by type, in order among effects, and again from an abandoned thunk.
-- fails: Refused 3
import Control.Exception
import Control.Monad (forM_)
import Data.IORef
import Data.Typeable
import System.Exit
import System.IO.Error
import System.IO.Unsafe (unsafePerformIO)

newtype Refused = Refused Int deriving (Show)

instance Exception Refused

data Shape = Dot | Box {width :: Int, depth :: Int}

report :: IO String -> IO ()
report action = (action `catches` handlers) >>= putStrLn
  where
    handlers =
      [ Handler (\(Refused n) -> return ("refused " ++ show n))
      , Handler (\(ErrorCall message) -> return ("error " ++ take 24 message))
      , Handler (\e -> return ("arithmetic " ++ show (e :: ArithException)))
      , Handler (\e -> return ("exit " ++ show (e :: ExitCode)))
      , Handler (\e -> return ("io " ++ show (e :: IOException)))
      , Handler (\(SomeException e) -> return (show (typeOf e)))
      ]

force :: Show a => a -> IO ()
force x = report (show <$> evaluate x)

{-# NOINLINE pick #-}
pick :: Bool -> Int -> IO String
pick refuses n = if refuses then throwIO (Refused 1) else return $! seq n "picked"

main :: IO ()
main = do
  force (7 `mod` (0 :: Int))
  force (case "ab" of [c] -> c)
  force (width Dot)
  force (depth Box {width = 1})
  force (error (cycle "endless ") :: Int)
  force (undefined :: Int)
  force (mapException (\(Refused n) -> Refused (n + 1)) (throw (Refused 4) :: Int))
  report (pick True (error "too early"))
  report (evaluate (throw (Refused 2)) >> (return $! error "too late"))
  report (exitWith (ExitFailure 9))
  report (throwIO ExitSuccess)
  report (throwIO (userError "thrown") `catchIOError` (return . ioeGetErrorString))
  report (fail "failed" `finally` putStr "finally, ")

  -- The thunk runs once, however often it throws.
  runs <- newIORef (0 :: Int)
  let once = unsafePerformIO (modifyIORef runs (+ 1) >> throwIO (Refused 6)) :: Int
      tower = foldr (+) once [1 .. 200]
  forM_ [tower, once, tower + 1] force
  readIORef runs >>= print

  -- What a failure cuts short is never printed, and a text inside another comes out first.
  report (putStrLn ("lost" ++ throw (Refused 7)) >> return "")
  putStrLn ("outer" ++ unsafePerformIO (putStrLn "inner" >> return "!"))

  print (cast (3 :: Int) :: Maybe Int, cast 'x' :: Maybe Int)
  print (cast (1.5 :: Double, "wide") :: Maybe (Double, String))
  print [typeOf (Just [Left 'a', Right ()]), typeOf (not, Dot), typeRep (Proxy :: Proxy (IO Integer))]
  bracket (return 3) print (throwIO . Refused)
