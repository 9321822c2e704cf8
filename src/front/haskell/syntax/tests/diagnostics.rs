//! A snapshot of each message, beside the source that draws it.

use super::{messages, messages_of};
use crate::testing::snapshots;

snapshots! {
    |source| messages_of("Main.lhs", source);
    prose_touches_code: "> a = 1\nb = 2\n> c = 3\n";
    unpaired_delimiters: "\\end{code}\n\\begin{code}\na = 1\n";
    no_literate_code: "main = print 1\n";
}

snapshots! {
    |source| messages(&[b"{-# LANGUAGE CPP #-}\n".as_slice(), source].concat());
    unpaired_conditionals: "#else\n#endif\n#if 1\n#else\n#elif 1\n";
    bad_conditions: "#if 1 +\n#endif\n#if 1 / 0\n#endif\n#if F(1)\n#endif\n#if defined\n#endif\n#if (1 2\n#endif\n#ifdef\n#endif";
    bad_macros: "#define\n#define F(1) x\n#define G(x) G(x)\na = G(1)\nb = G(1, 2)\nc = G(1\n#error stop here";
    bad_includes: "#include sizes.h\n#include \"absent.h\"\n#include \"faulty.h\"\n#include \"loop.h\"";
}

snapshots! {
    messages;
    refused_extensions: "{-# LANGUAGE GADTs, LamdbaCase #-}\n{-# OPTIONS_GHC -Wall -XTypeFamilies #-}\ndata A where";
    directive_without_cpp: "#if 1\na = 1\n#endif";
    extensions_that_are_off: "a = \\case {}\nb = \\case {}\nc = if | d -> e\nf (g -> H {..}) = 1\ndata I = I ~J deriving stock K\nclass L m | m -> m where default n :: m";
    block_as_an_argument: "a = when b do c\nd = do\n  e\n   let f = 1\n  g";
    symbols_of_extensions: "a ∷ B → C\nd (I# e) = e +# 1#\nimport F (g#)";
    unsupported_declarations: "data A where\ntype family B\nclass C d where\n  type E d\nforeign import ccall f :: G\npattern H :: I\n$(j)\ndata K = K deriving L via M";
    unsupported_types: "a :: B 1\nc :: d ~ e => d\nf :: _\ng :: (?h :: I) => J\ndata K (l :: m)\ndata N (o :: P)\nq :: 'R";
    unsupported_expressions: "a (n + 1) = n\nb = [c | d <- e | f <- g]\nh = (# 1, 2 #)\ni = [| j |]\nk = do\n  rec l <- m\n  n";
    surrogate_in_an_unboxed_string: "{-# LANGUAGE MagicHash #-}\na = \"\\xD800\"#";

    unclosed_comment: "a = 1 {- one {- two -}\nb = 2";
    bad_strings: "a = \"open\nb = \"\\q\"\nc = \"\\1114112\"\nd = \"x\\ y\"";
    bad_characters: "a = 'bc'\nd = '''\ne = ''";
    bad_numbers: "a = 1e1000001\ninfixl 10 +";
    stray_characters: "a = “text”\nb = 1\u{200B}\nc = \x1B";
    undecodable_bytes: b"-- caf\xE9\na = \"caf\xE9\"\nb = \xFF";
    utf16_without_a_mark: b"a\0 \0=\0";

    line_left_of_its_block: "a = b\n  where\n    b = 1\n   c = 2\nd = do\n    e <- f\n  g e\nh = case i of\n    1 -> 2\n   _ -> 3";
    line_right_of_its_block: "a = do\n  b\n   c <- d\n  e\nf = g where\n  g = 1\n   h = 2\ni :: J\n i = 3";
    tabs_and_spaces: "a = do\n\tb\n    c";
    first_line_indented: " a = 1\nb = 2";
    continuation_not_indented: "b c\n| c = 1\na = 1 +\n2\nd = (e,\nf)\ndata G = H\n| I\ndata J = J\nderiving Eq";
    in_aligned_with_let: "a = do\n  let b = 1\n  in b";
    unclosed_brackets: "a = (1 + 2\nb = [3, 4)\nc = 5)\nd = e {";
    errors_within_an_instance: "instance A B where\n  c = )\n  d = 1\n  (e, f) = 2\n  infix 1 `g`\nh = ]";

    bad_header: "module main (a b) where\nimport c\nimport D (E.f)\ng = 1\nmodule H where\nimport I";
    expression_at_the_top: "a b -> c\nd e :: F\nprint 1";
    clauses_of_different_lengths: "a 0 = 1\na Just b = 2";
    patterns_as_expressions: "a = _\nb = c@d\ne = f <- g\nh = do\n  i = 1\n  j";
    expressions_as_patterns: "a (b c) = 1\nd (e ++ f) = 2\ng M.h = 3\n!i = 4\nj ((,) k) = 5\n(Just l) m = 6";
    unfinished_expressions: "a = if b then c\nd = \\ -> 1\ne = \\f : g -> 1\nh = case i of j = 1\nl = do m <- n\no = [A..]\np = q {}\nr = do";
    bad_constructors: "data a = B\ndata C D = E\ndata F = g\ndata H = H { i :: !Maybe J }\ntype K = L | M\ndata N = N deriving Eq, Ord\no :: !P";
    bad_newtypes: "newtype A = B C | D E\nnewtype F = F\nnewtype G = G !H\nnewtype I = forall j. I j";
}
