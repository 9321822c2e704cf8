//! Sources beside how they are read. Each reading must also read as itself.

use super::{extended, read_as};

type Cases = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
const LEXEMES: Cases = &[
    ("a = [0x1F, 0O17, 0b1_01, 1_000, 007, 0x]", "a = [31, 15, 5, 1000, 7, (0 x)]"),
    ("a = 0xFFFFFFFFFFFFFFFFFF", "a = 4722366482869645213695"),
    ("a = [1.50, 2e3, 0.1_5E-2, 1.e2, 3e]", "a = [150e-2, 2e3, 15e-4, (1 . e2), (3 e)]"),
    ("a = [1..2]", "a = [1 .. 2]"),
    (r#"a = "\SOH\SO\&H\^A\DEL\x41\o101\65\&5\'""#, r#"a = "\1\&\14\&H\1\&\127\&AAA5'""#),
    ("a = \"x\\  \n\t\\y\"", r#"a = "xy""#),
    (r#"a = ('\'', '"', '\xD800', 'λ', "\xD800z")"#, r#"a = ('\'', '"', '\55296', '\955', ['\55296', 'z'])"#),
    ("a = f' 'x' x'y' --| b -- c", "a = ((f' 'x' x'y') --| b)"),
    ("a = {- {- -} --} 1 {-# UNKNOWN #-} ---", "a = 1"),
    ("a = M.N.f M.. M.C M.:+ g.h", "a = (M.N.f M.. M.C M.:+ g . h)"),
    ("größe₁ ∷ ∀ α. Ǆ α ⇒ α → 数", "größe₁ :: (forall α . (((Ǆ α)) => (α -> 数)))"),
    ("a = x\u{A0}∘ y", "a = (x ∘ y)"),
    ("a = f# -1# 2## \"t\"# (x-3#)", "a = (f# -1# 2## \"t\"# (x - 3#))"),
    ("#!/usr/bin/env runghc\na = 1\n# 7 \"other.y\"\nb = 2", "a = 1\nb = 2"),
];

#[rustfmt::skip]
const LAYOUT: Cases = &[
    ("a = let b = 1; c = 2 in b", "a = (let { b = 1; c = 2 } in b)"),
    ("a = let in 1 where", "a = (let { } in 1)"),
    ("a = (case b of c -> d, do e)", "a = ((case b of { c -> d }), (do { e }))"),
    ("a = [b | let c | d, e = f, g]", "a = [b | let { c | d, e = f }, g]"),
    ("a = if do b then do c else d", "a = (if (do { b }) then (do { c }) else d)"),
    ("a = do\n  if b\n  then c\n  else d\n  e", "a = (do { (if b then c else d); e })"),
    ("a = do { if b; then c; else d }", "a = (do { (if b then c else d) })"),
    ("a = do\n  b\n  where\n  b = c", "a = (do { b }) where { b = c }"),
    ("a = do\n  b\n  >>= c\n  `d` e", "a = ((do { b }) >>= c `d` e)"),
    ("a = do\n  b $ do\n  c\n  d\ne = 1", "a = (do { (b $ (do { c; d })) })\ne = 1"),
    ("a = do\n\tb\n        c\n  \td", "a = (do { b; c; d })"),
    ("a = do {-# SCC b #-} b\n       c", "a = (do { b; c })"),
    ("a = let {\nb = R {\nc = 1 }\n;; d = 2 } in b", "a = (let { b = (R { c = 1 }); d = 2 } in b)"),
    ("a = case b of\n  c | d -> e\n    where f = g\n  _ -> h\n where i = j", "a = (case b of { c | d -> e where { f = g }; _ -> h }) where { i = j }"),
    ("a = if | b -> if | c -> d\n                 | e -> f\n       | g -> h", "a = (if { | b -> (if { | c -> d | e -> f }) | g -> h })"),
    ("  a = 1\n  b = \"\\\n\\\" c", "a = 1\nb = (\"\" c)"),
    ("module M where { class C a where\n  m :: a\n; a = 1 }", "module M where\nclass C a where { m :: a }\na = 1"),
];

#[rustfmt::skip]
const EXPRESSIONS: Cases = &[
    ("a = - b * - c", "a = (- b * - c)"),
    ("a = [(- b), (-), (`c` d), (e + f -), (! g), (:)]", "a = [(- b), (-), (`c` d), (e + f -), (! g), (:)]"),
    ("a = [(), (,), (,b), (b,,c :: D)]", "a = [(), (,), (,b), (b,,(c :: D))]"),
    ("a = \\b ~c -> b + c :: D", "a = (\\ b (~c) -> ((b + c) :: D))"),
    ("a = b c { d = 1 } { e } F { M.g, .. }", "a = (b ((c { d = 1 }) { e = e }) (F { M.g = g, .. }))"),
    ("a = b @C @_ d @[e]", "a = (((b @C @_) d) @[e])"),
    ("a = ([b ..], [b, c .. d], b!c, b !c)", "a = ([b ..], [b, c .. d], (b ! c), (b ! c))"),
    ("a = b do { c } \\case { d -> e }", "a = (b (do { c }) (\\case { d -> e }))"),
    ("a = do { b :: C -> D <- e; let { f = g } in h; -1 }", "a = (do { (b :: (C -> D)) <- e; (let { f = g } in h); (- 1) })"),
];

#[rustfmt::skip]
const BINDINGS: Cases = &[
    ("a 0 = 1\na _ = 2\nb = 3", "a 0 = 1; a _ = 2\nb = 3"),
    ("a : b +++ C d = e", "(+++) (a : b) (C d) = e"),
    ("(a `b` c) d = e", "b a c d = e"),
    ("a !b ~c = 1\nA a ! b = 2\na!b = 3", "a (!b) (~c) = 1\n(!) (A a) b = 2; (!) a b = 3"),
    ("a = b where { !c = 1; d @ (E f) = 2; g `H` i = 3; j :: K = 4; (l) = 5 }", "a = b where { (!c) = 1; (d@(E f)) = 2; (g `H` i) = 3; (j :: K) = 4; l = 5 }"),
    ("a (-1) ((,) b c) [d -> E {}] (f :: G -> H) = 1", "a (- 1) (b, c) [(d -> (E { }))] (f :: (G -> H)) = 1"),
    ("a, (+) :: B\ninfixl 3 +, `a`\ninfix ==", "a, (+) :: B\ninfixl 3 +, `a`\ninfix 9 =="),
    ("{-# inline CONLIKE [~1] a #-}\n{-# NOINLINE (+) #-}\n{-# RULES \"r\" a = b #-}", "{-# INLINE a #-}\n{-# NOINLINE (+) #-}"),
    ("as qualified hiding forall family = 1", "as qualified hiding forall family = 1"),
];

#[rustfmt::skip]
const DECLARATIONS: Cases = &[
    ("module A.B (, c, D (..), E (F, (+)), (:+:), type (+), module G,) where", "module A.B (c, D (..), E (F, (+)), (:+:), type (+), module G) where"),
    ("import A qualified as B hiding (c)\nimport safe D ()", "import qualified A as B hiding (c)\nimport D ()"),
    ("data Eq a => A a = B ! a [a] | C a :+ !a | a `D` a | (:-) { e, f :: !a }", "data A a = B !a [a] | (C a) :+ !a | a `D` a | (:-) { e :: !a, f :: !a }"),
    ("data (a :+: b) (c :: * -> Type) = forall d. E d => F d", "data (:+:) a b (c :: Type -> Type) = forall d . ((E d)) => F d"),
    ("newtype A = B C deriving D deriving newtype (E f, G)", "newtype A = B C deriving (D) deriving newtype (E f, G)"),
    ("type A b = ((->) b) ([] ((,) b)) `C` D + () -> forall e.[e]", "type A b = ((((->) b ([] ((,) b))) `C` D + ()) -> (forall e . [e]))"),
    ("class (A b, C d) => E b d | b -> d where { f :: b; default f :: G b => b }", "class ((A b), (C d)) => E b d | b -> d where { default f :: (((G b)) => b); f :: b }"),
    ("instance {-# OVERLAPS #-} forall a. A a => B [a] where a == b = c", "instance {-# OVERLAPS #-} forall a . ((A a)) => B [a] where { (==) a b = c }"),
    ("deriving stock instance A B\ndefault ()", "deriving stock instance A B\ndefault ()"),
];

pub const ALL: [Cases; 5] = [LEXEMES, LAYOUT, EXPRESSIONS, BINDINGS, DECLARATIONS];

#[test]
fn each_source_is_read_as_shown() {
    for &(source, reading) in ALL.into_iter().flatten() {
        assert_eq!(read_as("Main.hs", source, &extended()), reading);
        assert_eq!(read_as("Main.hs", reading, &extended()), reading);
    }
}

#[test]
fn strict_marks_parameters_local_bindings_and_fields() {
    let source = "{-# LANGUAGE Strict #-}\n\
        data A = B C ~D\nnewtype E = F G\n\
        a = 1\nb c ~d = let { e = 1; ~f = 2; g h = 3 } in \\i -> do { j <- k; l }";
    let reading = "data A = B !C D\nnewtype E = F G\na = 1\n\
        b (!c) d = (let { (!e) = 1; f = 2; g (!h) = 3 } in (\\ (!i) -> (do { (!j) <- k; l })))";
    assert_eq!(read_as("Main.hs", source, &extended()), reading);
}
