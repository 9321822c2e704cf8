//! What happens before the lexer: literate files, pragmas and the preprocessor.

use super::{parsed, read_as};
use crate::front::haskell::syntax::Options;

fn expanded(source: &str) -> String {
    let source = format!("{{-# LANGUAGE CPP #-}}\n{source}");
    read_as("Main.hs", &source, &Options::default())
}

#[test]
fn both_literate_styles_give_their_code() {
    let marked = "Prosé\n\n> a = b where\n>\tb = 1\n\n#no directive\n\n>       c = 2\n";
    let enclosed = "Prose\n\\begin{code}\na = 1\n\\end{code}\nMore.";
    let options = Options::default();
    assert_eq!(
        read_as("A.LHS", marked, &options),
        "a = b where { b = 1; c = 2 }"
    );
    assert_eq!(read_as("A.lhs", enclosed, &options), "a = 1");
}

#[test]
fn a_literate_file_may_have_directives() {
    let source = "> {-# OPTIONS -cpp -DB=2 #-}\n#if B > 1\n> a = B\n#else\n> ) (\n#endif\n";
    assert_eq!(read_as("A.lhs", source, &Options::default()), "a = 2");
}

#[test]
fn the_preprocessor_decides_which_pragmas_count() {
    let source = "#if 0\n{-# LANGUAGE GADTs #-}\n#else\n{-# language -- why\n  LambdaCase #-}\n\
        #endif\na = \\case {}";
    assert_eq!(expanded(source), "a = (\\case { })");
}

#[test]
#[rustfmt::skip]
fn macros_expand_as_in_a_traditional_preprocessor() {
    let cases = [
        ("#define A B\n#define B 1 + A\na = A", "a = (1 + A)"),
        ("#define F(x, y) [y, \\\n x]\na = F(F(1, 2),\n(3, ','))", "a = [(3, ','), [2, 1]]"),
        ("#define F(x) x/**/1 \"x\"\n#define G F\na = G(b) F", "a = (b1 \"b\" F)"),
        ("#define F() 1\n#define A 2\na = f' F() '\"' A \"A\" AA -- F(", "a = (f' 1 '\"' 2 \"A\" AA)"),
        ("#define A 1 /* a\ncomment */\na = A /* b\n*/ + __LINE__", "a = (1 + 4)"),
        ("#define A\n#undef A\n#ifdef A\n#if (\n#error\n#endif\n#else\na = A\n#endif", "a = A"),
        ("#include \"sizes.h\"\na = SMALL", "large = (1 + 1 * 2)\na = (1 + 1)"),
    ];
    for (source, reading) in cases {
        assert_eq!(expanded(source), reading);
    }
}

#[test]
fn conditions_are_those_of_c() {
    let holds = |condition| expanded(&format!("#if {condition}\na = 1\n#endif")) == "a = 1";
    for condition in [
        "1 + 2 * 3 == 7 && 7 - 2 - 1 == 4 && 1 << 4 == 0x10 && 010 == 8L",
        "defined __GLASGOW_HASKELL__ && !defined(A) && __GLASGOW_HASKELL__ == 900",
        "(A ? 1 / A : -1) < 0 || 1 % 0",
        "MIN_VERSION_base(4,9,0) && !MIN_VERSION_base(4,16,0) /* a comment */",
        "(~0 & 6 | 1) ^ 7 ^ 1",
    ] {
        assert!(holds(condition), "{condition}");
    }
    assert!(!holds("A") && !holds("2 <= 1"));
}

#[test]
fn an_error_after_expansion_is_where_it_was_written() {
    let source = "#define LONG(x) x + \\\n x\n#include \"sizes.h\"\na = LONG(\n1) + é ]";
    let mut options = Options::default();
    assert_eq!(options.extensions.set("CPP"), Ok(()));
    let (sources, errors, _) = parsed("Main.hs", source.as_bytes(), &options);
    assert_eq!(sources.location(errors[0].primary.span), "Main.hs:5:8");
}
