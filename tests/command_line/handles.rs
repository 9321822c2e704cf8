//! Haskell programs that use files and streams.

use super::{Folder, NATIVE};

/// Runs `check` on each back end, with a folder that holds `main.hs` and the command that runs it.
fn on_each_backend(source: &str, check: impl Fn(&Folder, &str)) {
    for backend in ["reference", "gmachine", "llvm"] {
        if NATIVE || backend != "llvm" {
            let folder = Folder::with("");
            folder.write("main.hs", source);
            check(&folder, &format!("lazyc run --backend={backend} main.hs"));
        }
    }
}

/// The expected output is that of GHC 9.0.2.
#[test]
fn handles_have_the_states_and_errors_that_they_have_under_ghc() {
    on_each_backend(include_str!("programs/handles.hs"), |folder, run| {
        assert_eq!(folder.output(run), include_str!("programs/handles.out"));
    });
}

#[test]
fn a_lazy_reader_loses_nothing_to_a_writer_or_to_the_limit_on_files() {
    let source = r#"
import Control.Monad
import System.IO
main = do
  writeFile "f" "old"
  texts <- replicateM 200 (readFile "f")
  unclosed <- openFile "f" WriteMode
  hPutStr unclosed (last texts ++ " and new")
  print (length (filter (== "old") texts))
"#;
    on_each_backend(source, |folder, run| {
        assert_eq!(folder.output(&format!("ulimit -n 64; {run}")), "200\n");
        assert_eq!(folder.read("f"), "old and new");
    });
}

#[test]
fn an_error_that_nothing_catches_is_worded_as_one_that_is_caught() {
    let folder = Folder::with("");
    for (action, message) in [
        ("getLine", "<stdin>: hGetLine: end of file"),
        (
            "readFile \"x\"",
            "x: openFile: does not exist (No such file or directory)",
        ),
    ] {
        folder.write("main.hs", format!("main = putStr \"before\" >> {action}\n"));
        let outcome = folder.shell("lazyc run --backend=gmachine main.hs");
        assert_eq!((outcome.status, &outcome.output[..]), (Some(3), "before"));
        assert_eq!(outcome.errors, format!("error: {message}\n"));
    }
}

#[test]
fn interact_streams_and_ends_quietly_with_its_reader() {
    let folder = Folder::with("");
    folder.write("main.hs", "main = interact (map succ)\n");
    let run = "{ LAZYC_MAX_HEAP=4m lazyc run main.hs; echo $? > status; }";
    let script = format!("yes é | {run} | head -c 6000000 | tail -c 3");
    assert_eq!(folder.output(&script), "ê\u{B}");
    assert_eq!(folder.read("status"), "0\n");
}
