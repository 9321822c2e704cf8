//! How Haskell programs are found and read: extensions of files, search paths and flags.

use super::common::{NATIVE, ROOT};
use super::{ANSWER, Folder};

const RUN: &str = "lazyc run --backend=gmachine";

#[test]
fn the_extension_in_any_case_or_the_option_chooses_haskell() {
    let folder = Folder::with(ANSWER);
    folder.write("loud.HS", "main = putChar 'a'\n");
    folder.write("essay.Lhs", "Prose.\n\n> main = putChar 'b'\n");
    folder.write("plain.txt", "main = putChar 'c'\n");
    let script = format!("{RUN} loud.HS; {RUN} essay.Lhs; {RUN} --language=haskell plain.txt");
    assert_eq!(folder.output(&script), "abc");
}

#[test]
fn a_lazy_program_with_a_haskell_name_compiles_with_a_warning() {
    let folder = Folder::with(ANSWER);
    for name in ["old.hs", "old.lhs"] {
        folder.write(name, ANSWER);
        let outcome = folder.shell(&format!("{RUN} {name}"));
        assert_eq!(outcome.output, "Result: 42\n");
        assert!(
            outcome
                .errors
                .contains("warning: this is a program of the lazy language")
        );
    }
    folder.fails("lazyc check --language=haskell old.hs", 1, "old.hs:1:");
    folder.write("wrong.hs", "defn main = { lenght [] }\n");
    folder.fails("lazyc check wrong.hs", 1, "did you mean `length`?");
}

#[test]
fn a_module_is_sought_beside_the_file_then_in_each_folder_then_in_the_library() {
    let folder = Folder::with(ANSWER);
    let module = |path: &str, name: &str, definition: &str| {
        folder.write(path, format!("module {name} where\n{definition}\n"));
    };
    module("app/A.hs", "A", "a = \"beside \"");
    module("one/A.hs", "A", "a = \"wrong \"");
    module("one/Deep/B.hs", "Deep.B", "b = \"first \"");
    module("two/Deep/B.hs", "Deep.B", "b = \"wrong \"");
    folder.write(
        "two/Data/Maybe.lhs",
        "> module Data.Maybe where\n> c = \"ours \"\n",
    );
    folder.write(
        "app/Main.hs",
        "import A\nimport Deep.B\nimport Data.Maybe\nimport Data.List\n\
         main = putStr (a ++ b ++ c ++ sort \"zyx\")\n",
    );
    for flags in ["-i one -itwo", "-ione:two"] {
        let output = folder.output(&format!("{RUN} {flags} app/Main.hs"));
        assert_eq!(output, "beside first ours xyz");
    }
    folder.fails(
        "lazyc check app/Main.hs",
        1,
        "cannot find the module `Deep.B`",
    );
}

#[test]
fn a_module_can_be_checked_by_itself_but_not_built() {
    let folder = Folder::with(ANSWER);
    folder.write("Shop/Item.hs", "module Shop.Item where\ndata Item = Item\n");
    folder.write(
        "Shop/Till.hs",
        "module Shop.Till where\nimport Shop.Item\nx <+> y = (Item, x == y)\n",
    );
    let types = folder.output("lazyc check Shop/Till.hs");
    assert_eq!(types, "(<+>) :: Eq a => a -> a -> (Item, Bool)\n");
    folder.fails(
        &format!("{RUN} Shop/Till.hs"),
        1,
        "this program has no `main`",
    );
}

#[test]
fn flags_switch_on_extensions_and_the_preprocessor() {
    let folder = Folder::with(ANSWER);
    folder.write(
        "flags.hs",
        "import System.Environment\n#ifdef ON\nmain = getArgs >>= \\case [it] -> putStr (WORD ++ it)\n#endif\n",
    );
    let flags = "-XLambdaCase -cpp -DON '-DWORD=\"flag\"'";
    assert_eq!(
        folder.output(&format!("{RUN} {flags} flags.hs -- -cpp")),
        "flag-cpp"
    );
    folder.fails("lazyc check -cpp -DON flags.hs", 1, "LambdaCase");
    folder.fails(
        "lazyc check -XGADTs flags.hs",
        2,
        "`GADTs` is not supported",
    );
    folder.fails(
        "lazyc check -XLamdaCase flags.hs",
        2,
        "did you mean `LambdaCase`?",
    );
}

#[test]
fn every_stage_can_be_printed_and_no_source_is_overwritten() {
    let folder = Folder::with(ANSWER);
    folder.write("Main.hs", "import Part\nmain = putChar letter\n");
    folder.write("Part.hs", "module Part where\nletter = 'x'\n");
    for stage in ["ast", "ir", "repr", "gcode"] {
        let text = folder.output(&format!("lazyc --emit={stage} Main.hs"));
        assert!(
            text.contains(if stage == "ast" { "letter" } else { "entry" }),
            "{stage}"
        );
    }
    folder.fails("lazyc --emit=haskell Main.hs", 2, "only a lazy program");
    folder.fails("lazyc --emit=ir Main.hs -o Part.hs", 2, "would overwrite");
    if NATIVE {
        assert_eq!(folder.output("lazyc Main.hs && ./Main"), "x");
    }
}

#[test]
fn the_library_can_come_from_a_folder() {
    let folder = Folder::with(ANSWER);
    folder.output(&format!("cp -R '{ROOT}/library' copy"));
    folder.write(
        "copy/Extra.hs",
        "module Extra where\ngood, bad :: Char\ngood = 'g'\nbad = True\n",
    );
    folder.write("uses.hs", "import Extra\nmain = putChar good\n");
    assert_eq!(
        folder.output(&format!("LAZYC_LIBRARY=copy {RUN} uses.hs")),
        "g"
    );
    let thorough = "LAZYC_LIBRARY=copy lazyc check --check-library uses.hs";
    folder.fails(thorough, 1, "Extra.hs:4:7");
    folder.fails(
        "LAZYC_LIBRARY=copy/Data lazyc check uses.hs",
        2,
        "holds no `Prelude.hs`",
    );
    folder.fails(
        "LAZYC_LIBRARY=absent lazyc check uses.hs",
        1,
        "LAZYC_LIBRARY",
    );
}
