//! A snapshot of each reason why an instance cannot be derived.

use super::messages;
use crate::testing::snapshots;

snapshots! {
    |source: &[u8]| messages(&[source, b"\nmain = return ()"].concat());
    underivable_shapes: "import Data.Ix\ndata A = A | B Int deriving (Eq, Ord, Enum, Bounded, Ix)\ndata C deriving Enum\ndata D = forall e. D e deriving Show";
    underivable_classes: "{-# LANGUAGE DerivingStrategies #-}\ndata A = A Int deriving Num\ndata B = B Int deriving newtype Eq\nnewtype C = C Int deriving stock Num\nnewtype D a = D [a] deriving (Functor, Foldable) deriving newtype Traversable";
    underivable_functors: "data A = A deriving Functor\ndata B f = B (f Int) deriving Functor\ndata C a = C (a -> Int) deriving Functor\ndata D a = D (Int -> a) deriving Foldable\ndata E a = E (Either a Int) deriving Functor\ndata F a = Eq a => F a deriving Functor";
    other_errors_are_still_found: "data A = A Int deriving Enum\na = succ (A 1)\nb = not 'c'";
    field_without_the_class: "data A = A (Int -> Int) deriving Eq\ndata B = B\ndata C = C Int B deriving Show\ndata D = D deriving Ord";
}
