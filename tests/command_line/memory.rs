//! The collector, the stacks and the limits on memory, as a running program meets them.

use super::common::NATIVE;
use super::{ANSWER, Folder, runners};

const MB: u64 = 1 << 20;

/// Each line ends by reading a long list that a top-level constant leads to.
const STREAMS: &str = "
    defn report n = { when (n % 400000 == 0) (putStrLn (showInt n)) }
    defn named = { forM_ (range 1 400000) report }
    defn shared = { let { defn numbers = { range 2 400000 } } in { do { putStrLn \"let\"; mapM_ report numbers } } }
    defn evens = { filter even (range 0 1000000) }
    defn doubled = { map (\\n -> { 2 * n }) evens }
    defn readers = { [\\n -> { nth doubled n }] }
    defn main = { do { named; shared; forM_ readers (\\read -> { putStrLn (showInt (read 400000)) }) } }";

/// Calls `work` under as many nested calls as the argument says, each of which holds a pointer.
fn buried(work: &str) -> String {
    format!(
        "defn work = {{ \\seed -> {{ {work} }} }}
         defn descend : Int -> List Int -> Int
         defn descend depth !recent = {{
             if (depth == 0) (work (sum recent)) (
                 (3 * descend (depth - 1) [(sum recent + depth) % 1009] + sum recent) % 1000003)
         }}
         defn main = {{ getArgs >>= \\depths -> {{
             forM_ (mapMaybe readInt depths) (\\depth -> {{ putStrLn (showInt (descend depth [1])) }})
         }} }}"
    )
}

#[test]
fn dead_constants_are_freed_at_every_level() {
    let folder = Folder::with(STREAMS);
    for runner in runners() {
        for options in ["-O0 --repr=typepass", "-O1", "-O2 --generics=opaque"] {
            let script = format!("LAZYC_MAX_HEAP=1m {runner} {options} main.lazy");
            assert_eq!(folder.output(&script), "400000\nlet\n400000\n1600000\n");
        }
    }
}

#[test]
fn a_later_step_that_needs_one_half_of_a_pair_does_not_hold_the_other() {
    let folder = Folder::with(
        "defn main = { let { defn halves = { splitAt 300000 (range 1 300002) } } in {
             do { putStrLn (showInt (length (fst halves))); putStrLn (showInt (sum (snd halves))) }
         } }",
    );
    for runner in runners() {
        for options in ["-O0", "-O2 --generics=opaque"] {
            let script = format!("LAZYC_MAX_HEAP=1m {runner} {options} main.lazy");
            assert_eq!(folder.output(&script), "300000\n600003\n");
        }
    }
}

#[test]
fn any_number_of_streams_is_freed_without_being_promoted() {
    let (mut source, mut sums) = (String::new(), Vec::new());
    for index in 0..300 {
        source +=
            &format!("defn s{index} = {{ range {index} (if ({index} % 50 == 49) 200000 400) }}\n");
        sums.push(format!("sum s{index}"));
    }
    source += &format!("defn main = {{ sum [{}] > 0 }}", sums.join(", "));
    let folder = Folder::with(source);
    let counters = folder.counters("-O0 --backend=gmachine");
    assert!(counters["bytes_allocated"] > 50 * MB, "{counters:?}");
    assert!(counters["bytes_copied"] < MB, "{counters:?}");
}

#[test]
fn long_strings_that_die_young_need_no_major_collections() {
    let folder = Folder::with(
        "defn journal i = { if (i > 4000) \"end\" (\"a step of some length, number \" <> showInt i <> journal (i + 1)) }
         defn main = { length (unpack (journal 1)) }",
    );
    let counters = folder.counters("");
    assert!(counters["bytes_allocated"] > 200 * MB, "{counters:?}");
    assert!(counters["major_collections"] < 10, "{counters:?}");
}

#[test]
fn large_arrays_that_die_young_seldom_rescan_a_deep_stack() {
    let work =
        "sum (map (\\n -> { index (generate 20000 (\\i -> { i + n })) seed }) (range 1 1000))";
    let folder = Folder::with(buried(work));
    folder.output("lazyc run --stats=stats.json main.lazy -- 20000");
    let counters = folder.read_counters();
    assert!(counters["bytes_allocated"] > 150 * MB, "{counters:?}");
    assert!(counters["major_collections"] < 30, "{counters:?}");
}

/// Rescanning the stack would count as work, and the nursery would grow to make that rarer.
#[test]
fn minor_collections_stay_cheap_over_a_deep_stack() {
    let work = "length (filter (\\n -> { length (unpack (showInt n)) > 9 }) (range seed 1000000))";
    let folder = Folder::with(buried(work));
    for runner in runners() {
        folder.output(&format!(
            "{runner} -O1 --stats=stats.json main.lazy -- 30000"
        ));
        let counters = folder.read_counters();
        assert!(counters["bytes_allocated"] > 100 * MB, "{counters:?}");
        assert!(
            counters["bytes_allocated"] / counters["collections"] < 3 * MB,
            "{counters:?}"
        );
    }
}

#[test]
fn a_runaway_heap_stays_near_its_limit() {
    let runaways = [
        "length (reverse (iterate (\\n -> { n + 1 }) 0))",
        // Half of what this promotes dies later, so the last collections have garbage to remove.
        "foldl (\\kept n -> { case length (reverse (range 1 20000)) of { m -> { case reverse (range n (n + m)) of { more -> { more :: kept } } } } }) [] (iterate (\\n -> { n + 1 }) 0)",
    ];
    let (limit, nursery) = (16 * MB, MB);
    for runner in runners() {
        let resident = |main: &str| {
            let folder = Folder::with(format!("defn main = {{ {main} }}"));
            let script = format!("LAZYC_MAX_HEAP=16m {runner} --stats=stats.json main.lazy");
            let errors = folder.shell(&script).errors;
            (errors, folder.read_counters()["peak_resident_bytes"])
        };
        // Under the interpreter the figure includes the compiler.
        let (_, idle) = resident("1");
        for main in runaways {
            let (errors, peak) = resident(main);
            assert!(errors.contains("heap is exhausted at 16 MB"), "{errors}");
            assert!(
                peak - idle < limit * 3 / 2 + nursery,
                "{runner}: {peak} after {idle}"
            );
        }
    }
}

#[test]
fn runaway_recursion_names_its_functions() {
    let folder = Folder::with(
        "defn ping n = { if (n < 0) 0 (bitXor n (pong (n + 1)) + pong (0 - n)) }
         defn pong n = { if (n < 0) 1 (bitXor n (ping (n + 1)) + ping (0 - n)) }
         defn main = { ping 1 }",
    );
    for runner in runners() {
        let script = format!("LAZYC_MAX_STACK=1m {runner} -O0 main.lazy");
        let errors = folder.fails(&script, 3, "stack overflow in `p");
        assert!(
            errors.contains("`ping`") && errors.contains("`pong`"),
            "{errors}"
        );
    }
}

#[test]
fn the_default_stack_ends_a_runaway_by_counting_its_calls() {
    let folder = Folder::with(
        "defn climb : Int -> String -> Int
         defn climb n !text = { if (n == 0) 0 (climb (n + 1) (if (n % 16 == 0) (showInt n) text) + length (unpack text)) }
         defn main = { climb 1 \"\" }",
    );
    for runner in runners() {
        let message =
            "stack overflow in `climb`: the stack is exhausted at 20 million nested calls";
        folder.fails(&format!("{runner} main.lazy"), 3, message);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_compiler_and_its_programs_work_under_ulimit() {
    let folder = Folder::with(ANSWER);
    folder.write("grow.lazy", "defn main = { putStrLn \"growing\" >> putStrLn (showInt (length (reverse (iterate (\\n -> { n + 1 }) 0)))) }");
    folder.write(
        "deep.lazy",
        "defn down n = { bitXor n (down (n + 1)) + 1 } defn main = { down 0 }",
    );
    for runner in runners() {
        for limit in ["-d 100000", "-d 3000000", "-v 500000", "-v 3000000"] {
            let script = format!("ulimit {limit}; {runner} main.lazy");
            assert_eq!(folder.output(&script), "Result: 42\n");
        }
        for (flag, kilobytes) in [("-d", 100_000), ("-v", 500_000)] {
            let advice = format!("raise `ulimit {flag}`");
            let run = format!("ulimit {flag} {kilobytes}; {runner}");
            folder.fails(&format!("{run} grow.lazy > out"), 3, &advice);
            assert_eq!(folder.read("out"), "growing\n");
            folder.fails(&format!("{run} deep.lazy"), 3, &advice);
        }
    }
    if NATIVE {
        let script = "lazyc main.lazy; ulimit -v 50000; ulimit -d 30000; ./main; LAZYC_MAX_HEAP=8g LAZYC_MAX_STACK=8g ./main";
        assert_eq!(folder.output(script), "Result: 42\nResult: 42\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_compiler_says_when_it_runs_out_of_memory() {
    let folder = Folder::with(format!(
        "defn main = {{ [{}0] }}",
        "1 + 1, ".repeat(300_000)
    ));
    let script = "ulimit -d 30000; lazyc --emit=gcode main.lazy";
    folder.fails(script, 1, "out of memory: the system refused");
}

/// Each of these tools is upset by a program that goes on after a fault.
#[test]
fn a_deep_stack_gives_the_same_result_under_valgrind_and_gdb() {
    if !NATIVE {
        return;
    }
    let folder = Folder::with(buried("seed"));
    let run = "./main 150000 150001";
    let expected = folder.output(&format!("lazyc main.lazy && {run}"));
    for tool in ["--tool=callgrind", "--tool=memcheck --error-exitcode=9"] {
        assert_eq!(
            folder.output(&format!("valgrind -q {tool} {run}")),
            expected
        );
    }
    let session = folder.output(&format!("gdb -nx -batch -ex run --args {run}"));
    assert!(
        session.contains(&expected) && session.contains("exited normally"),
        "{session}"
    );
}
