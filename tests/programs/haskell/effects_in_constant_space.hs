-- A loop of catches, a loop through a handler, and young values written into a large, old array.
-- heap: 8m
-- stack: 1m
import Control.Monad
import Data.Array.IO
import Data.IORef
import System.IO.Error
import System.IO.Unsafe (unsafePerformIO)

retry :: Int -> IO Int
retry 0 = return 0
retry n = (putStr ('x' : failing) >> return n) `catchIOError` \_ -> retry (n - 1)
  where
    failing = if n > 0 then unsafePerformIO (ioError (userError (show n))) else ""

main :: IO ()
main = do
  failures <- newIORef (0 :: Int)
  forM_ [1 .. 200000 :: Int] $ \n ->
    when (odd n) (ioError (userError "odd")) `catchIOError` \_ -> modifyIORef' failures (+ 1)
  readIORef failures >>= print
  retry 200000 >>= print

  cells <- newArray (0, 19999) [] :: IO (IOArray Int [Int])
  forM_ [1 .. 400000] $ \n -> writeArray cells (n * 7919 `mod` 20000) [n, n + 1]
  getElems cells >>= print . sum . concat
