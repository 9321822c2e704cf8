//! Sources as people save and name them, and the files and streams of a running program.

use super::common::ROOT;
use super::{ANSWER, Folder, runners};

#[test]
fn a_resaved_example_prints_the_same() {
    for name in ["frequencies", "json"] {
        let [text, input, expected] = ["lazy", "in", "out"]
            .map(|end| std::fs::read_to_string(format!("{ROOT}/examples/{name}.{end}")).unwrap());
        let marked = format!("\u{FEFF}{text}");
        let variants: [Vec<u8>; 5] = [
            marked.clone().into(),
            marked
                .replace('\n', "\r\n")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace("\n    ", "\n\t").replace('\n', "\r\n").into(),
            [b"-- d\xE9j\xE0 vu\n", text.as_bytes()].concat(),
        ];
        for variant in variants {
            let folder = Folder::with(variant);
            folder.write("input", &input);
            assert_eq!(
                folder.output("lazyc run -O0 --backend=gmachine main.lazy < input"),
                expected
            );
        }
    }
}

#[test]
fn the_extension_chooses_the_language() {
    let folder = Folder::with(ANSWER);
    folder.write("GREET.TIG", "print(\"tiger\")");
    assert_eq!(
        folder.output("lazyc run --backend=gmachine GREET.TIG"),
        "tiger"
    );
    assert_eq!(
        folder.output("lazyc run --backend=gmachine --language=tig - < GREET.TIG"),
        "tiger"
    );
    assert_eq!(
        folder.output("cp main.lazy main.txt; lazyc check main.txt"),
        "main : Int\n"
    );
    assert_eq!(
        folder.output("lazyc run --backend=gmachine - < main.lazy"),
        "Result: 42\n"
    );
}

#[test]
fn odd_names_stay_text() {
    let folder = Folder::with(ANSWER);
    folder.write(
        "my files/-o $(touch x); \"λ\".lazy",
        "import Lib\ndefn main = { malloc' 1 }",
    );
    folder.write(
        "my files/Lib.lazy",
        "defn malloc' n = { if (n > 3) (error \"%s%n\") (1 + malloc' (n + 1)) }",
    );
    for run in runners() {
        folder.fails(&format!("{run} my*/-o*"), 3, "%s%n");
    }
    assert!(!folder.path("x").exists());
}

#[test]
fn a_message_cannot_steer_the_terminal() {
    let folder = Folder::with(ANSWER);
    folder.write(
        "\x1b[2J.lazy",
        "defn main = { missing \"\x1b[31m\" } -- \x1b]0;title\x07",
    );
    let errors = folder.fails("lazyc check ./?[[]2J.lazy", 1, "missing");
    assert!(!errors.contains(['\x1b', '\x07']), "{errors:?}");
}

#[test]
fn what_is_no_source_is_a_clear_error() {
    let folder = Folder::with([0x7F, b'E', b'L', b'F', 2, 1, 1, 0, 0xFF, 0xC3]);
    folder.fails("lazyc check main.lazy", 1, "main.lazy:1:1");
    folder.fails(
        "lazyc check absent.lazy",
        1,
        "cannot read `absent.lazy`: no such file",
    );
    folder.fails("lazyc check .", 1, "directory");
    folder.fails("lazyc run - < /dev/null", 1, "main");
}

#[test]
fn output_never_overwrites_a_source() {
    let folder = Folder::with("import Lib\ndefn main = { answer }");
    folder.write("Lib.lazy", "defn answer = { 42 }");
    folder.output("ln -s main.lazy soft; ln main.lazy hard");
    for target in ["main.lazy", "./Lib.lazy", "soft", "hard"] {
        folder.fails(&format!("lazyc main.lazy -o {target}"), 2, "overwrite");
        folder.fails(
            &format!("lazyc --emit=ir main.lazy -o {target}"),
            2,
            "overwrite",
        );
        folder.fails(
            &format!("lazyc run main.lazy --stats={target}"),
            2,
            "overwrite",
        );
    }
    folder.fails("lazyc hard", 2, "overwrite");
    assert_eq!(
        folder.output("lazyc run --backend=gmachine main.lazy"),
        "Result: 42\n"
    );
}

#[test]
fn a_program_reads_and_writes_files() {
    let folder = Folder::with(
        "defn main = { do { [a, b] <- getArgs; s <- readFile a; writeFile b (s <> s) } }",
    );
    folder.write("in put", "λ\n");
    for run in runners() {
        assert_eq!(
            folder.output(&format!(
                "{run} main.lazy -- 'in put' --copy && cat ./--copy && rm ./--copy"
            )),
            "λ\nλ\n"
        );
        folder.fails(
            &format!("{run} main.lazy -- 'in put' absent/copy"),
            3,
            "absent/copy",
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let folder = Folder::with("defn main = { mapM_ putStrLn (repeat \"yes\") }");
    for run in runners() {
        let outcome = folder.shell(&format!("({run} main.lazy; echo $? > status) | head -n 2"));
        assert_eq!(
            [outcome.output, outcome.errors, folder.read("status")],
            ["yes\nyes\n", "", "0\n"]
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let folder = Folder::with(ANSWER);
    for run in runners() {
        folder.fails(&format!("{run} main.lazy > /dev/full"), 3, "write");
    }
    folder.fails("lazyc --emit=ir main.lazy > /dev/full", 1, "cannot write");
}
