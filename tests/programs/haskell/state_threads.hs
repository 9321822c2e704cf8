-- References, state threads, and effects that hide in pure code.
-- status: 4
import Control.Exception (evaluate, finally)
import Control.Monad
import Control.Monad.ST
import qualified Control.Monad.ST.Lazy as Lazy
import Data.IORef
import Data.STRef
import qualified Data.STRef.Lazy as Lazy
import GHC.Stack (HasCallStack)
import System.Environment
import System.Exit
import System.IO (fixIO)
import System.IO.Unsafe

{-# NOINLINE supply #-}
supply :: IORef Int
supply = unsafePerformIO (newIORef 0)

next :: IO Int
next = atomicModifyIORef' supply (\n -> (n + 1, n))

total :: HasCallStack => [Double] -> Double
total xs = runST $ do
  cell <- newSTRef 0
  forM_ xs (\x -> modifySTRef' cell (+ x))
  readSTRef cell

doublings :: [Integer]
doublings = Lazy.runST $ do
  cell <- Lazy.newSTRef 1
  let rest = do
        n <- Lazy.readSTRef cell
        Lazy.writeSTRef cell (2 * n)
        (n :) <$> rest
  rest

main :: IO ()
main = do
  print (total [0.5, 1.5], total [], take 5 doublings)

  -- Each run of one action has a thunk of its own, which runs when it is needed, and once.
  [first, second] <- replicateM 2 (unsafeInterleaveIO next)
  mapM_ evaluate [second, first, second]
  print (first, second)
  late <- unsafeInterleaveIO (readIORef supply)
  writeIORef supply 50
  evaluate late >>= print

  cells <- replicateM 2 (newIORef undefined)
  print [a == b | a <- cells, b <- cells]
  zipWithM_ writeIORef cells ["left", "right"]
  mapM readIORef cells >>= print
  fixIO (\ones -> return (1 : ones)) >>= print . take 3

  setEnv "LAZYC_EXAMPLE" "a=b"
  getEnv "LAZYC_EXAMPLE" >>= putStrLn
  unsetEnv "LAZYC_EXAMPLE"
  lookupEnv "LAZYC_EXAMPLE" >>= print
  withProgName "some/tool" (withArgs ["é", ""] (liftM2 (,) getProgName getArgs)) >>= print
  exitWith (ExitFailure 4) `finally` (getArgs >>= print)
