//! `--emit=haskell` gives GHC the layouts that lazyc has, and no more strictness or laziness.

use super::Folder;
use super::common::command;

const WRAPPERS: &str = r#"
data Step = { Step (Int -> Int) }
data Strict = { Strict !Int }
data Delayed = { Delayed Int }
data Mapped = { Mapped Int }
data Point = { Point !Float !Float }
data Segment = { Segment !Point Point }
data Endless = { Endless !Int !Endless, End }

defn add n m = { n + m }
defn run (Step f) = { f 1 }
defn ignore (Step _) = { "ignored" }
defn isDelayed (Delayed _) = { "delayed" }
defn isMapped (Mapped _) = { "mapped" }
defn start (Segment (Point x _) _) = { x }

defn main = { do {
    putStrLn (showInt (run (Step (add 1)) + run (Step (\n -> { n }))));
    putStrLn (case Strict (1 + 2) of { Strict n -> { showInt n } });
    putStrLn (isDelayed (Delayed undefined));
    mapM_ (compose putStrLn isMapped) (map Mapped [undefined]);
    putStrLn (showFloat (start (Segment (Point 0.5 1.0) undefined)));
    putStrLn (case Endless 1 End of { _ -> { "ended" } });
    putStrLn (ignore (error "the wrapper is evaluated"))
} }
"#;

const INPUT: &str = r#"
defn show texts = { putStrLn (join "|" texts) }
defn number text = { maybe "-" showInt (readInt text) }
defn main = { do {
    file <- readFile "input";
    show (map number (lines file));
    ended <- isEOF;
    first <- getLine;
    rest <- getLines;
    unless ended (show (first :: rest))
} }
"#;

/// Builds `./peer` from `main.lazy`, if GHC is installed.
fn build_peer(folder: &Folder) -> bool {
    let found = command("ghc").arg("--version").output();
    if !found.is_ok_and(|found| found.status.success()) {
        eprintln!("skipped: there is no ghc");
        return false;
    }
    folder.output(
        "lazyc --emit=haskell main.lazy -o Main.hs && ghc -O0 -w -package-env=- Main.hs -o peer",
    );
    true
}

#[test]
fn only_a_wrapper_that_never_holds_a_thunk_is_a_newtype() {
    let haskell = Folder::with(WRAPPERS).output("lazyc --emit=haskell main.lazy");
    for declaration in [
        "newtype Step",
        "newtype Strict",
        "data Delayed",
        "data Mapped",
    ] {
        assert!(haskell.contains(&format!("\n{declaration}_")), "{haskell}");
    }
    let unpacked: Vec<&str> = haskell.split("{-# UNPACK #-} ").skip(1).collect();
    assert!(
        matches!(unpacked[..], [field] if field.starts_with("!Point")),
        "{haskell}"
    );
}

#[test]
fn wrappers_are_as_lazy_under_ghc() {
    let folder = Folder::with(WRAPPERS);
    let mut programs = vec!["lazyc run --backend=reference main.lazy"];
    if build_peer(&folder) {
        programs.push("./peer");
    }
    for program in programs {
        let outcome = folder.shell(program);
        assert_eq!(
            outcome.output, "3\n3\ndelayed\nmapped\n0.5\nended\n",
            "{program}"
        );
        assert!(
            outcome.errors.contains("the wrapper is evaluated"),
            "{outcome:?}"
        );
    }
}

#[test]
fn ghc_reads_the_same_lines_and_numbers() {
    let folder = Folder::with(INPUT);
    if !build_peer(&folder) {
        return;
    }
    let text = "\u{FEFF}12\r\n-9223372036854775808\r9223372036854775808\n\n-\nλ";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [Vec::from(text), utf16] {
        folder.write("input", input);
        let expected = folder.output("lazyc run --backend=reference main.lazy < input");
        assert!(expected.starts_with("12|-9223372036854775808|-|-|-|-\n12|"));
        assert_eq!(folder.output("./peer < input"), expected);
    }
}

#[test]
fn searches_of_a_list_are_compiled_for_int() {
    let folder = Folder::with("defn main = { (elem 1 [2], notElem 1 [2], lookup 1 [(1, 'a')]) }");
    let haskell = folder.output("lazyc --emit=haskell main.lazy");
    for overloaded in ["(elem ", "(notElem ", "(lookup "] {
        assert!(!haskell.contains(overloaded), "{haskell}");
    }
    assert!(haskell.contains("(elemInt ") && haskell.contains("\nlookup_"));
}
