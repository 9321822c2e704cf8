-- Evaluation of a value all the way down.
module Control.DeepSeq (NFData (..), deepseq, force, ($!!), (<$!!>), rwhnf) where

import Control.Applicative (ZipList (..))
import Data.Array (Array, bounds, elems)
import Data.Complex (Complex (..))
import Data.Functor.Const (Const (..))
import Data.Functor.Identity (Identity (..))
import Data.IORef (IORef)
import Data.Int (Int16, Int32, Int64, Int8)
import Data.Monoid qualified as Monoid
import Data.Ord (Down (..))
import Data.Ratio (Ratio, denominator, numerator)
import Data.STRef (STRef)
import Data.Semigroup (Arg (..), First (..), Last (..), Max (..), Min (..))
import Data.Void (Void)
import Data.Word (Word16, Word32, Word64, Word8)
import Lazyc.Core (NonEmpty (..))
import Lazyc.DeepSeq (NFData (..))
import Lazyc.Exception (ExitCode, statusOf)
import Lazyc.Wrappers (All, Any, Dual (..), Product (..), Sum (..))
import Numeric.Natural (Natural)

infixl 4 <$!!>
infixr 0 `deepseq`, $!!

deepseq :: NFData a => a -> b -> b
deepseq x y = rnf x `seq` y

force :: NFData a => a -> a
force x = x `deepseq` x

($!!) :: NFData a => (a -> b) -> a -> b
f $!! x = x `deepseq` f x

(<$!!>) :: (Monad m, NFData b) => (a -> b) -> m a -> m b
f <$!!> action = action >>= \x -> return $!! f x

rwhnf :: a -> ()
rwhnf x = x `seq` ()

-- These have nothing inside that can be reached.
instance NFData ()
instance NFData Bool
instance NFData Char
instance NFData Ordering
instance NFData Int
instance NFData Int8
instance NFData Int16
instance NFData Int32
instance NFData Int64
instance NFData Word
instance NFData Word8
instance NFData Word16
instance NFData Word32
instance NFData Word64
instance NFData Integer
instance NFData Natural
instance NFData Float
instance NFData Double
instance NFData Void
instance NFData All
instance NFData Any
instance NFData (a -> b)
instance NFData (IORef a)
instance NFData (STRef s a)

instance NFData a => NFData [a] where
  rnf [] = ()
  rnf (x : xs) = x `deepseq` rnf xs

instance NFData a => NFData (NonEmpty a) where
  rnf (x :| xs) = x `deepseq` rnf xs

instance NFData a => NFData (Maybe a) where
  rnf = maybe () rnf

instance (NFData a, NFData b) => NFData (Either a b) where
  rnf = either rnf rnf

instance NFData a => NFData (Ratio a) where
  rnf ratio = numerator ratio `deepseq` rnf (denominator ratio)

instance NFData a => NFData (Complex a) where
  rnf (real :+ imaginary) = real `deepseq` rnf imaginary

instance (NFData a, NFData b) => NFData (Array a b) where
  rnf table = bounds table `deepseq` rnf (elems table)

instance NFData a => NFData (Const a b) where
  rnf (Const x) = rnf x

instance NFData a => NFData (Identity a) where
  rnf (Identity x) = rnf x

instance NFData a => NFData (Down a) where
  rnf (Down x) = rnf x

instance NFData a => NFData (Dual a) where
  rnf (Dual x) = rnf x

instance NFData a => NFData (Sum a) where
  rnf (Sum x) = rnf x

instance NFData a => NFData (Product a) where
  rnf (Product x) = rnf x

instance NFData a => NFData (Min a) where
  rnf (Min x) = rnf x

instance NFData a => NFData (Max a) where
  rnf (Max x) = rnf x

instance NFData a => NFData (First a) where
  rnf (First x) = rnf x

instance NFData a => NFData (Last a) where
  rnf (Last x) = rnf x

instance NFData a => NFData (Monoid.First a) where
  rnf (Monoid.First x) = rnf x

instance NFData a => NFData (Monoid.Last a) where
  rnf (Monoid.Last x) = rnf x

instance NFData a => NFData (ZipList a) where
  rnf (ZipList x) = rnf x

instance (NFData a, NFData b) => NFData (Arg a b) where
  rnf (Arg key value) = key `deepseq` rnf value

instance NFData ExitCode where
  rnf code = rnf (statusOf code)

instance (NFData a, NFData b) => NFData (a, b) where
  rnf (a, b) = a `deepseq` rnf b

instance (NFData a, NFData b, NFData c) => NFData (a, b, c) where
  rnf (a, b, c) = a `deepseq` b `deepseq` rnf c

instance (NFData a, NFData b, NFData c, NFData d) => NFData (a, b, c, d) where
  rnf (a, b, c, d) = a `deepseq` b `deepseq` c `deepseq` rnf d

instance (NFData a, NFData b, NFData c, NFData d, NFData e) => NFData (a, b, c, d, e) where
  rnf (a, b, c, d, e) = a `deepseq` b `deepseq` c `deepseq` d `deepseq` rnf e

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f)
  => NFData (a, b, c, d, e, f) where
  rnf (a, b, c, d, e, f) = a `deepseq` b `deepseq` c `deepseq` d `deepseq` e `deepseq` rnf f

instance (NFData a, NFData b, NFData c, NFData d, NFData e, NFData f, NFData g)
  => NFData (a, b, c, d, e, f, g) where
  rnf (a, b, c, d, e, f, g) =
    a `deepseq` b `deepseq` c `deepseq` d `deepseq` e `deepseq` f `deepseq` rnf g
