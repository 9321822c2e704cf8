//! Comparisons of Haskell programs.

use super::{Folder, has};

const ONCE: &str = "--repr=mono --backend=gmachine --runs=1 --no-counters --no-code --json r.json";

/// It fails unless its arguments are those of the module `Wanted`.
const PICKY: &str = "import System.Environment\nimport Wanted\n\
    main = getArgs >>= \\words -> if words == wanted then print (fst ((, ()) SIZE)) else error \"no\"\n";

fn folder() -> Folder {
    Folder::with(&[
        ("picky.hs", PICKY),
        ("picky.args", "-n  3\n"),
        (
            "Wanted.hs",
            "module Wanted where\n-- For main.\nwanted = [\"-n\", \"3\"]\n",
        ),
        ("Unused.hs", "module Unused where\nimport Absent\n"),
    ])
}

#[test]
fn a_search_takes_the_files_with_a_main_and_their_arguments() {
    let folder = folder();
    let outcome = folder.lazyc(&format!("compare . -cpp -DSIZE=1 {ONCE}"));
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    assert!(outcome.output.contains("picky.hs -n 3"), "{outcome:#?}");
    let [program] = &folder.report().programs[..] else {
        panic!("{outcome:#?}");
    };
    assert_eq!(program.arguments, Some(vec!["-n".into(), "3".into()]));

    let overridden = folder.lazyc(&format!("compare . -cpp -DSIZE=1 {ONCE} -- other"));
    assert_eq!(overridden.status, Some(3), "{overridden:#?}");
}

#[test]
fn ghc_compiles_the_original_and_leaves_nothing_beside_it() {
    if !has("ghc") {
        return;
    }
    let folder = folder();
    let outcome = folder.lazyc(&format!("compare picky.hs --peer=ghc -cpp -DSIZE=1 {ONCE}"));
    let entries = &folder.report().programs[0].entries;
    assert!(
        entries.len() == 2 && entries.iter().all(|entry| entry.problem.is_none()),
        "{outcome:#?}"
    );
    let files = std::fs::read_dir(folder.path(".")).unwrap().count();
    assert_eq!(files, 5, "only the report is new");
}
