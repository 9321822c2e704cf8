//! The types that programs are given, and the limits within which they are found.

use std::fmt::Write;

use super::{Options, checked, messages};
use crate::front::diagnostic::render_all;
use crate::testing::on_large_stack;

/// Asserts that `check` prints each of `expected`.
#[track_caller]
fn infers(source: &str, expected: &[&str]) {
    let signatures = on_large_stack(|| {
        let (sources, diagnostics, checked) = checked(source.as_bytes(), &Options::default());
        match checked {
            Some(checked) => checked.signatures(),
            None => render_all(&diagnostics, &sources, false),
        }
    });
    for line in expected {
        assert!(
            signatures.lines().any(|found| found == *line),
            "no `{line}` in:\n{signatures}"
        );
    }
}

#[test]
fn contexts_are_simplified_by_instances_and_superclasses() {
    infers(
        "between x y = [x] == [y] || (x, 'c') < (y, 'c')\n\
         twice action = fmap fst (action >>= \\x -> pure (x, x))\n\
         mean xs = sum xs / fromIntegral (length xs)\n\
         shown x = show (fmap not x)",
        &[
            "between :: Ord a => a -> a -> Bool",
            "twice :: Monad f => f a -> f a",
            "mean :: (Fractional a, Foldable f) => f a -> a",
            "shown :: (Show (f Bool), Functor f) => f Bool -> String",
        ],
    );
}

#[test]
fn a_local_definition_takes_only_the_constraints_on_its_own_types() {
    infers(
        "f x = (near 'c', near True) where near y = show y ++ show (x + 1)",
        &["f :: (Show a, Num a) => a -> (String, String)"],
    );
}

#[test]
fn a_recursive_group_shares_its_context() {
    infers(
        "down n = n == 0 || up (n - 1)\nup n = down (n - 1)",
        &[
            "down :: (Eq a, Num a) => a -> Bool",
            "up :: (Eq a, Num a) => a -> Bool",
        ],
    );
}

#[test]
fn the_restriction_is_resolved_at_the_end_of_the_module() {
    infers(
        "limit = 10\nscale = 2.5\nbig = 2 ^ 70\nnone = []\nlater = take limit \"text\"",
        &[
            "limit :: Int",
            "scale :: Double",
            "big :: Integer",
            "none :: [a]",
        ],
    );
    infers(
        "default (Int, Float)\na = 1\nb = 1.5",
        &["a :: Int", "b :: Float"],
    );
}

#[test]
fn variables_of_higher_kinds_stand_for_partial_applications() {
    infers(
        "newtype Fix f = Fix (f (Fix f))\n\
         out (Fix x) = x\n\
         pair = fmap not ('c', True)\n\
         composed = fmap not even (1 :: Int)\n\
         right = Fix (Left 'c')\n\
         reader = Fix (\\b -> if b then reader else reader)",
        &[
            "out :: Fix f -> f (Fix f)",
            "pair :: (Char, Bool)",
            "composed :: Bool",
            "right :: Fix (Either Char)",
            "reader :: Fix ((->) Bool)",
        ],
    );
}

#[test]
fn dependencies_improve_by_instances_givens_superclasses_and_other_wanteds() {
    infers(
        "{-# LANGUAGE FunctionalDependencies, UndecidableInstances #-}\n\
         class Holds c e | c -> e where first :: c -> e\n\
         instance Holds [a] a where first = head\n\
         instance Holds c e => Holds (Maybe c) e where first = maybe undefined first\n\
         class Holds c Int => Counts c where total :: c -> Int\n\
         byInstance = first (Just (Just \"text\"))\n\
         byWanted c = (first c, first c)\n\
         bySuperclass c = (total c, first c)\n\
         byGiven :: (Holds c e, Show e) => c -> String\n\
         byGiven c = show (first c)",
        &[
            "byInstance :: Char",
            "byWanted :: Holds a b => a -> (b, b)",
            "bySuperclass :: Counts a => a -> (Int, Int)",
        ],
    );
}

#[test]
fn derived_contexts_are_the_least_that_do() {
    infers(
        "data Tree a b c = Leaf | Node (Forest b a c) a deriving (Eq, Ord)\n\
         newtype Forest a b c = Forest [Tree a b c] deriving (Eq, Ord)\n\
         data Nest f a = Nest (f [a]) deriving Functor\n\
         data Rose f a = Rose a (f a) deriving Eq\n\
         same rose@(Rose _ _) = rose == rose\n\
         order tree@Leaf = compare tree tree\n\
         mapped nest@(Nest _) = fmap not nest",
        &[
            "same :: (Eq a, Eq (f a)) => Rose f a -> Bool",
            "order :: (Ord a, Ord b) => Tree a b c -> Ordering",
            "mapped :: Functor f => Nest f Bool -> Nest f Bool",
        ],
    );
}

#[test]
fn polymorphic_types_stand_beside_arrows_and_in_fields() {
    infers(
        "type Lens s a = forall f. Functor f => (a -> f a) -> s -> f s\n\
         first :: Lens (a, b) a\n\
         first f (x, y) = fmap (\\z -> (z, y)) (f x)\n\
         both :: Lens s a -> Lens a b -> Lens s b\n\
         both outer inner f = outer (inner f)\n\
         deep x = both first first Just x\n\
         data Numbers = Numbers (forall a. Num a => [a])\n\
         firstOf (Numbers (x : _)) = x :: Int\n\
         special :: (forall a. a -> a) -> String\n\
         special (f :: forall b. [b] -> [b]) = f \"text\"\n\
         annotated (f :: forall a. a -> a) = (f 'c', f True)",
        &[
            "deep :: ((a, b), c) -> Maybe ((a, b), c)",
            "firstOf :: Numbers -> Int",
            "annotated :: (forall a. a -> a) -> (Char, Bool)",
        ],
    );
}

#[test]
fn aliases_stand_for_constraints() {
    infers(
        "type Text a = (Show a, Read a)\n\
         type Key a = (Text a, Ord a)\n\
         again :: Key a => a -> Bool\n\
         again x = read (show x) < x",
        &["again :: (Show a, Read a, Ord a) => a -> Bool"],
    );
}

#[test]
fn types_are_applied_and_scoped() {
    infers(
        "number = read @Int\n\
         left = Left @_ @Bool 'c'\n\
         top :: forall a. (Bounded a, Show a) => a -> String\n\
         top _ = show (maxBound :: a)\n\
         bottom (x :: b) = [x, minBound :: b]",
        &[
            "number :: String -> Int",
            "left :: Either Char Bool",
            "bottom :: Bounded a => a -> [a]",
        ],
    );
}

#[test]
fn evidence_may_be_cyclic() {
    infers(
        "{-# LANGUAGE UndecidableInstances #-}\n\
         newtype Fix f = Fix (f (Fix f))\n\
         deriving instance Show (f (Fix f)) => Show (Fix f)\n\
         text = show (Fix (Just (Fix Nothing)))",
        &["text :: String"],
    );
}

#[test]
fn an_instance_may_use_itself_although_another_overlaps_it() {
    infers(
        "class Size a where size :: a -> Int\n\
         instance Size [a] where { size [] = 0; size (_ : rest) = 1 + size rest }\n\
         instance {-# OVERLAPPING #-} Size [Bool] where size _ = 0\n\
         sizes = (size \"text\", size [True])",
        &["sizes :: (Int, Int)"],
    );
}

/// `first`, and then a line for each number below `count`.
fn ladder(first: &str, count: usize, line: impl Fn(usize, usize) -> String) -> String {
    let mut source = format!("{first}\n");
    for index in 0..count {
        writeln!(source, "{}", line(index, index + 1)).unwrap();
    }
    source
}

#[test]
fn a_constraint_that_is_huge_as_a_tree_is_solved() {
    let source = ladder("x0 = 'c'", 60, |a, b| format!("x{b} = (x{a}, x{a})"));
    infers(&(source + "same = x60 == x60"), &["same :: Bool"]);
}

#[test]
fn superclasses_that_are_reached_in_many_ways_are_looked_at_once() {
    let source = ladder("class C0 a where c :: a -> a", 60, |a, b| {
        format!("class C{a} a => L{a} a\nclass C{a} a => R{a} a\nclass (L{a} a, R{a} a) => C{b} a")
    });
    infers(
        &(source + "f :: C60 a => a -> a\nf = c"),
        &["f :: C60 a => a -> a"],
    );
}

#[test]
fn a_long_chain_of_derived_contexts_is_inferred() {
    let source = ladder("data T1000 a = T1000 a deriving Eq", 1000, |a, b| {
        format!("data T{a} a = T{a} (T{b} a) deriving Eq")
    });
    infers(
        &(source + "f x@(T0 _) = x == x"),
        &["f :: Eq a => T0 a -> Bool"],
    );
}

#[test]
fn what_doubles_without_end_is_refused() {
    let kinds = ladder("data K0 a = K0", 40, |a, b| {
        format!("data K{b} f g = K{b} (f K{a}) (g K{a})")
    });
    let contexts = ladder("type C0 a = Eq a", 40, |a, b| {
        format!("type C{b} a = (C{a} a, C{a} a)")
    }) + "f :: C40 a => a\nf = f";
    let instances = format!(
        "{{-# LANGUAGE UndecidableInstances #-}}\n\
         class C n a where c :: n -> a -> Int\ninstance C () a\n\
         instance (C n [a], C n (Maybe a)) => C (Maybe n) a\nx = c {}(){} True",
        "(Just ".repeat(60),
        ")".repeat(60)
    );
    for (source, reason) in [
        (kinds, "kind of this is too large"),
        (contexts, "type of this is too large"),
        (instances, "does not end"),
    ] {
        let rendered = messages(source.as_bytes());
        assert!(rendered.contains(reason), "{rendered}");
        assert_eq!(rendered.matches("error: ").count(), 1, "{rendered}");
    }
}
