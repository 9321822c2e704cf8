//! Building executables.

use super::{ANSWER, Folder};

#[test]
fn the_executable_is_named_after_the_source() {
    let folder = Folder::with(ANSWER);
    folder.write("sub folder/other.v2.lazy", "defn main = { 'x' }");
    assert_eq!(folder.output("lazyc main.lazy && ./main"), "Result: 42\n");
    assert_eq!(
        folder.output("lazyc sub*/other.v2.lazy && ./other.v2"),
        "Result: 'x'\n"
    );
    assert_eq!(
        folder.output("lazyc - < main.lazy && ./a.out"),
        "Result: 42\n"
    );
    assert_eq!(
        folder.output("lazyc main.lazy -o './-l x' && './-l x'"),
        "Result: 42\n"
    );
}

#[test]
fn a_failed_build_leaves_the_earlier_executable() {
    let folder = Folder::with(ANSWER);
    folder.output("lazyc main.lazy");
    folder.fails(
        "echo 'defn main = { 1 }' > main.lazy; PATH=/nowhere $(command -v lazyc) main.lazy",
        1,
        "`cc`",
    );
    folder.fails(
        "echo 'defn main = {' > main.lazy; lazyc main.lazy",
        1,
        "main.lazy:",
    );
    folder.fails(
        "echo 'defn main = { 1 }' | lazyc - -o absent/main",
        1,
        "cannot write `absent/main`",
    );
    assert_eq!(
        folder.output("./main; ls -A"),
        "Result: 42\nmain\nmain.lazy\n"
    );
}

#[test]
fn running_leaves_nothing_behind() {
    let folder = Folder::with(ANSWER);
    let script = "mkdir tmp; export TMPDIR=$PWD/tmp; lazyc run main.lazy; lazyc run --stats=/dev/null main.lazy; ls -A . tmp";
    assert_eq!(
        folder.output(script),
        "Result: 42\nResult: 42\n.:\nmain.lazy\ntmp\n\ntmp:\n"
    );
    folder.fails("TMPDIR=absent lazyc run main.lazy", 1, "absent");
}

#[test]
fn llvm_ir_and_assembly_name_the_functions() {
    let folder = Folder::with(
        "defn steps n = { if (n < 2) n (steps (n - 1) + steps (n - 2)) } defn main = { steps 9 }",
    );
    assert!(
        folder
            .output("lazyc --emit=llvm main.lazy")
            .lines()
            .any(|line| line.starts_with("define") && line.contains("steps"))
    );
    assert!(
        folder
            .output("lazyc --emit=asm main.lazy")
            .lines()
            .any(|line| line.contains("call") && line.contains("steps"))
    );
}

#[test]
fn both_back_ends_count_the_same() {
    let folder = Folder::with(
        "defn main = { sortBy (comparing truncate) (map toFloat (reverse (range 1 50))) }",
    );
    for strategy in super::common::STRATEGIES {
        let [native, interpreted] = ["llvm", "gmachine"]
            .map(|it| folder.counters(&format!("--repr={strategy} --backend={it}")));
        for name in [
            "bytes_allocated",
            "objects_allocated",
            "boxes_allocated",
            "thunks_allocated",
            "coercions",
        ] {
            assert_eq!(native[name], interpreted[name], "{name} under {strategy}");
        }
        assert!(native["code_bytes"] > 0 && !interpreted.contains_key("code_bytes"));
    }
}

#[test]
fn the_memory_of_dead_arrays_is_used_again() {
    let folder = Folder::with(
        "defn turn !old n = { generate (size old) (\\i -> { index old ((i + n) % size old) + 1 }) }
         defn fresh n = { index (foldl turn (generate 32768 id) (range 1 3)) n }
         defn main = { sum (map fresh (range 1 500)) }",
    );
    folder.output("lazyc main.lazy");
    // The eleventh field is the page faults of the shell's children. The arrays have 128,000 pages
    // in all.
    let faults = folder.output("./main > /dev/null; cut -d ' ' -f 11 /proc/$$/stat; true");
    assert!(
        (1..5000).contains(&faults.trim().parse::<u32>().unwrap()),
        "{faults}"
    );
}

/// LLVM addresses a frame of dynamic size through a base pointer, which on aarch64 is a register
/// that our callees overwrite. An `alloca` is static if it is in the entry block and has no count.
#[test]
fn every_frame_has_a_fixed_size_and_no_extra_alignment() {
    let folder = Folder::with(
        "data P = { P !Int !Int }
         defn mirror : Int -> Array a -> a
         defn mirror !n xs = {
             case index xs 0 of { x -> { if (n == 0) x (index (fromList [mirror (n - 1) xs, x]) 1) } }
         }
         defn main = { (mirror 3 (fromList [P 1 2]), mirror 3 (fromList [0.5])) }",
    );
    for level in ["-O0", "-O2"] {
        let options = "--repr=typepass --generics=opaque --emit=llvm";
        let ir = folder.output(&format!("lazyc {level} {options} main.lazy"));
        assert!(ir.contains(" = alloca "), "no function keeps a wide value");
        let mut blocks_ended = 0;
        for line in ir.lines() {
            if line.starts_with("define") {
                blocks_ended = 0;
            } else if line.starts_with("  br ") || line.starts_with("  switch ") {
                blocks_ended += 1;
            } else if let Some((_, operands)) = line.split_once(" = alloca ") {
                let (ty, alignment) = operands.split_once(", align ").unwrap();
                assert_eq!(blocks_ended, 0, "outside the entry block: {line}");
                assert!(!ty.contains(','), "with a count: {line}");
                assert!(alignment.parse::<u32>().unwrap() <= 8, "{line}");
            }
        }
    }
}
