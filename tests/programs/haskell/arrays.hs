-- Lazy and unboxed arrays, mutable and not.
-- fails: index
import Control.Monad
import Control.Monad.ST
import qualified Control.Monad.ST.Lazy as Lazy
import qualified Data.Array as A
import Data.Array.Base (unsafeAt)
import Data.Array.IO
import Data.Array.ST
import Data.Array.Unboxed
import Data.Array.Unsafe

paths :: A.Array (Int, Int) Integer
paths = A.array corners [(place, count place) | place <- range corners]
  where
    corners = ((0, 0), (5, 4))
    count (row, column)
      | row == 0 || column == 0 = 1
      | otherwise = paths A.! (row - 1, column) + paths A.! (row, column - 1)

runningTotals :: [Double] -> UArray Int Double
runningTotals xs = runSTUArray $ do
  cells <- newListArray (1, length xs) xs
  forM_ [2 .. length xs] $ \i ->
    liftM2 (+) (readArray cells (i - 1)) (readArray cells i) >>= writeArray cells i
  return cells

lazily :: forall s. Lazy.ST s String
lazily = do
  cells <- newListArray (1, 2) "ab" :: Lazy.ST s (STArray s Int Char)
  writeArray cells 1 'c'
  getElems cells

main :: IO ()
main = do
  putStrLn (Lazy.runST lazily)
  print (paths A.! (5, 4), length paths, maximum paths)
  let letters = A.listArray ('a', 'c') (undefined : [2 ..]) :: A.Array Char Int
  print (Just (letters A.// [('a', 0)]), fmap negate letters A.! 'b')
  print (A.accumArray (flip (:)) [] (False, True) [(odd n, n) | n <- [1 .. 5 :: Int]])
  print (A.listArray (1, 0) "" == A.listArray (7, 3 :: Int) "")
  print (read "array (0,1) [(1,'y'),(0,'x')]" :: A.Array Int Char)

  let totals = runningTotals [0.5, 1, 2]
  print (totals, unsafeAt totals 2, accum (*) totals [(1, 3), (1, 3)] < totals)
  print (amap (> 1) totals // [(3, False)], array (0, 2) [(1, 'k')] :: UArray Int Char)
  print (elems (runSTArray (newArray ((), ()) "only")))

  cells <- newArray (-1, 1) 0 :: IO (IOUArray Int Int)
  copied <- freeze cells :: IO (UArray Int Int)
  writeArray cells 0 maxBound
  lazy <- unsafeFreeze cells :: IO (Array Int Int)
  thawed <- thaw lazy :: IO (IOArray Int Int)
  mapIndices (0, 1) negate thawed >>= mapArray show >>= getAssocs >>= print
  print (elems copied, thawed == thawed)
  stToIO (unsafeThaw totals >>= \again -> getBounds (again :: STUArray RealWorld Int Double)) >>= print
  readArray cells 2 >>= print
