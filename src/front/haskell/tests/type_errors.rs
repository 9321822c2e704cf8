//! A snapshot of each message about kinds, classes and types, beside the source that draws it.

use super::messages;
use crate::testing::snapshots;

snapshots! {
    messages;
    kind_arguments: "data Pair a b = Pair a b\nf :: Pair Int -> Int\nf _ = 1\ng :: Maybe Int Int\ng = Nothing\nh :: m -> m a\nh = undefined";
    kind_classes_and_types: "f :: Eq -> Bool\nf _ = True\ng :: Int => Int\ng = 1";
    kind_in_an_instance: "data Box a = Box a\ninstance Functor (Box a)\ninstance Eq Box\ninstance Show Box a\nmain = print (fmap not (Box True))";
    kind_infinite: "data Loop f = Loop (f f)";
    kind_annotated: "import Data.Kind\ndata Tagged (f :: Type -> Type) = Tagged\ntype Wrong = Tagged Int";
    alias_partly_applied: "type Twice a = (a, a)\ndata Wrap f = Wrap (f Int)\nx :: Wrap Twice\nx = undefined";
    polymorphic_type_argument: "f :: Maybe (forall a. a -> a) -> [Show b => b]\nf = undefined";
    superclass_cycle: "class B a => A a\nclass A a => B a\nclass C a => C a";
    ambiguous_signatures: "size :: Show a => Int\nsize = 1\nclass Sized a where { bytes :: Int }\ndata Any = forall a. Show a => Any\nmain = print (size + bytes)";
    ambiguous_instance: "data T a = T a\ninstance Show b => Show (T a)";

    instance_twice: "data T = T deriving Eq\ninstance Eq T\ninstance Show Bool";
    instance_without_superclass: "data T a = T a\ninstance Ord (T a)\nnewtype U a = U a deriving Eq\ninstance Ord (U a)";
    instances_overlap: "class C a where { c :: a -> Int }\ninstance C [a]\ninstance C [Bool]\nx = c [True]\nclass D a where { d :: a -> Int }\ninstance D [a]\ninstance {-# OVERLAPPING #-} D [Bool]\nf :: [a] -> Int\nf = d";
    instances_without_end: "{-# LANGUAGE UndecidableInstances #-}\nclass C a where { c :: a -> Int }\ninstance (C [a], C (Maybe a)) => C a\nx = c True";
    instances_that_do_not_shrink: "{-# LANGUAGE FunctionalDependencies #-}\nclass C a\ninstance Show a => C a\nclass Holds c e | c -> e\ninstance Holds c e => Holds [c] e\nclass Two a b\ninstance Two a a => Two [a] (Maybe b)";
    superclass_that_is_a_variable: "class c a => Wrapped c a";
    context_of_a_data_type: "data Ord a => Sorted a = Sorted { items :: [a] } | Unknown deriving Eq\nf :: Sorted a -> [a]\nf = items\ng = Sorted [not]\nh :: Sorted a\nh = Unknown";
    dependency_broken_by_instances: "{-# LANGUAGE FunctionalDependencies #-}\nclass Holds c e | c -> e\ninstance Holds [a] a\ninstance Holds [Int] Bool\ninstance Holds (Maybe a) b";
    dependency_broken_by_a_use: "{-# LANGUAGE FunctionalDependencies #-}\nclass Holds c e | c -> e where { first :: c -> e }\ninstance Holds [a] a where { first = head }\nx :: Bool\nx = first \"text\"";
    method_of_the_wrong_type: "data T = T\ninstance Eq T where { _ == _ = 'y' }\ninstance Show T where { show :: T -> Int; show _ = 1 }";
    default_needs_more: "{-# LANGUAGE DefaultSignatures #-}\nclass Named a where { name :: a -> String; default name :: Show a => a -> String; name = show }\ndata T = T\ninstance Named T";

    no_instance_but_derivable: "data Suit = Hearts | Spades\na = show [Just Hearts]\nb = succ Spades";
    no_instance_and_not_derivable: "data Step = Step (Int -> Int)\na = Step id == Step id\nclass Shape a where { area :: a -> Int }\nb = area (Just 'c')";
    no_instance_for_a_function: "main = print (max 'a')";
    no_instance_for_a_number: "half :: Int -> Int\nhalf n = n / 2.0\ntruth = if 1 then 'a' else 'b'\ntwice x = [x] + [x]";
    no_constraint_in_a_signature: "same :: [a] -> Bool\nsame xs = xs == xs\nouter :: Eq b => b -> String\nouter x = inner () where { inner :: c -> String; inner y = show x ++ show y }";
    no_constraint_in_an_instance: "data Box a = Box a\ninstance Show (Box a) where { show (Box x) = show x }\ninstance Functor Box where { fmap f (Box x) = if x == x then Box (f x) else undefined }";
    no_constraint_in_a_constructor: "data Any = forall a. Any a\nf (Any x) = show x";

    ambiguous_type: "main = putStrLn (show (read \"1\"))";
    ambiguous_number: "class Pretty a where { pretty :: a -> String }\ninstance Pretty Int\nmain = putStrLn (pretty 1)";
    ambiguous_by_the_restriction: "render = show";
    two_types_despite_the_restriction: "plus = (+)\na = plus 1 (2 :: Int)\nb = plus (0.5 :: Double) 1";
    default_that_is_no_number: "default (Bool)";

    cannot_derive_for_a_field: "data Plain = Plain\ndata A = A Plain deriving Show\ndata B = B (Int -> Int) deriving Eq\ndata C f = C (f Int) deriving Eq\ndata D = D deriving Ord\nmain = print (A Plain)";
    cannot_derive_for_a_newtype: "newtype Pairs a = Pairs [(a, a)] deriving (Functor, Applicative)\nnewtype Name = Name String deriving Num";

    hidden_type_escapes: "data Any = forall a. Any a\nf box = case box of Any x -> [x]";
    argument_not_polymorphic: "both :: (forall a. a -> a) -> (Int, Bool)\nboth f = (f 1, f True)\na = both not\nb f = both f";
    wrong_type_arguments: "a = show @Int @Int\nb = fmap @Int\nsame x = x\nc = same @Int";
    conditions_and_branches: "f x | 'c' = x\ng = if 'c' then () else ()\nh b = if b then 'c' else ()";
    wrong_statements: "main :: IO ()\nmain = do\n  putStrLn\n  line <- \"text\"\n  getLine";
    clauses_wrong_in_one_way: "f :: a -> Int\nf Nothing = 0\nf (Just _) = 1";

    type_errors_are_independent: "data T = T\na = not 'c' && read \"x\" == read \"y\"\nb = show T\nc = a && null b\nd :: Maybe\nd = Just (read \"z\")\ne = show (read \"w\")";
}
