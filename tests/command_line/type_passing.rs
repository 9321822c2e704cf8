//! What `typepass` must not pay merely because a type is open.

use super::Folder;

const OPAQUE: &str = "--repr=typepass --generics=opaque";

fn counter(source: &str, name: &str, options: &str) -> u64 {
    Folder::with(source).counters(&format!("--backend=gmachine {options}"))[name]
}

#[test]
fn a_wide_element_is_copied_once_from_array_to_array() {
    let folder = Folder::with("");
    folder.write(
        "main.tig",
        "let type row<e> = array of e
             function shift<e>(items: row<e>, n: int, less: (e, e) -> int) =
               for i := 1 to n - 1 do
                 if less(items[i - 1], items[i]) = 0 then items[i - 1] := items[i]
             function less(a: (int, int, int), b: (int, int, int)): int = a.1 < b.1
         in shift<(int, int, int)>(row<(int, int, int)>[1001] of (1, 2, 3), 1001, less) end",
    );
    let run = format!("lazyc run --backend=gmachine {OPAQUE} --stats=stats.json main.tig");
    folder.output(&run);
    let counters: serde_json::Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
    assert_eq!(counters["descriptor_words_moved"], 3 * 1000);
    assert_eq!(counters["boxes_allocated"], 0);
}

#[test]
fn a_bounds_check_between_two_arguments_makes_no_partial_application() {
    let source = "
        defn fold f !total array !i = {
            if (i == size array) total (fold f (f total (index array i)) array (i + 1))
        }
        defn main = { fold (\\total n -> { total + n }) 0 (generate 5000 id) 0 }";
    assert!(counter(source, "generic_calls", OPAQUE) > 0);
    let objects = counter(source, "objects_allocated", OPAQUE);
    assert!(objects < 100, "{objects}");
}

#[cfg(feature = "llvm")]
#[test]
fn ten_million_nested_calls_can_each_keep_a_wide_value() {
    let folder = Folder::with("");
    folder.write(
        "main.tig",
        "let function deep<e>(n: int, x: e, step: e -> e, join: (e, e) -> e): e =
               if n = 0 then x else join(x, deep<e>(n - 1, step(x), step, join))
             function step(p: (int, int)): (int, int) = (p.1 + 1, p.2)
             function join(p: (int, int), q: (int, int)): (int, int) = (q.1, p.2 + q.2)
             var result := deep<(int, int)>(10000000, (0, 1), step, join)
         in printi(result.1 + result.2) end",
    );
    let output = folder.output(&format!("lazyc run {OPAQUE} main.tig"));
    assert_eq!(output, "20000001");
    let cramped = format!("LAZYC_MAX_STACK=1m lazyc run {OPAQUE} main.tig");
    folder.fails(&cramped, 3, "stack");
}
