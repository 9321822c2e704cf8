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
fn classes_multiply_the_entries_of_haskell_only() {
    let folder = Folder::with(&[("a.hs", "main = print 1"), ("b.lazy", "defn main = { 1 }")]);
    let outcome = folder.lazyc(&format!(
        "compare . --classes=dictionary,specialise -O0,2 {ONCE}"
    ));
    let report = folder.report();
    let names = |program: usize| -> Vec<&str> {
        let entries = report.programs[program].measured();
        entries.map(|entry| entry.name.as_str()).collect()
    };
    let all = ["mono+dictionary+O0", "mono+O0", "mono+dictionary", "mono"];
    assert_eq!(names(0), all, "{outcome:#?}");
    assert_eq!(names(1), ["mono+O0", "mono"]);
    let code = |name| report.programs[0].entry(name).unwrap().code_size;
    assert_ne!(code("mono+O0"), code("mono"));
    assert_ne!(code("mono+O0"), code("mono+dictionary+O0"));
}

#[test]
fn counts_in_the_library_go_to_the_lines_that_share_it() {
    let source = "main = do\n  putStrLn (show 1 ++ replicate 5 'a' ++ \"b\")\n  \
        putStrLn (concatMap show [1 .. 900] ++ \"c\")\n";
    let folder = Folder::with(&[("a.hs", source)]);
    let options = ONCE.replace("--no-counters", "-O0");
    let outcome = folder.lazyc(&format!("compare a.hs {options}"));
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    let lines = &folder.report().programs[0].entries[0].lines;
    let is_ours = |line: &lazyc_compare::Line| line.file == "a.hs" || line.line == 0;
    assert!(lines.iter().all(is_ours), "{lines:#?}");
    assert!(lines[0].line == 3 && lines[0].shared >= 900, "{lines:#?}");
}

#[test]
fn a_ghc_without_llvm_is_named_before_any_work() {
    let ghc = "#!/bin/sh\ncase $* in *-fllvm*) echo 'no opt' >&2; exit 1 ;; esac\necho 9.0.2\n";
    let folder = Folder::with(&[("a.lazy", "defn main = { 1 }"), ("text", ghc)]);
    // A file that this process wrote could still be open in another test's child.
    let mut install = std::process::Command::new("install");
    install.args([folder.path("text"), folder.path("ghc")]);
    assert!(install.status().unwrap().success());
    let mut command = folder.command(&format!("compare a.lazy --peer=ghc-tuned {ONCE}"));
    let outcome = crate::common::finish(command.env("PATH", folder.path(".")), b"");
    assert_eq!(outcome.status, Some(1), "{outcome:#?}");
    assert!(outcome.errors.contains("llvm-14") && outcome.errors.contains("no opt"));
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
