//! Large programs build and run. Work that grew too fast with their size would run into the limit
//! on processor time.

use super::Folder;
use super::common::STRATEGIES;

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[track_caller]
fn prints(source: String, result: usize) {
    let folder = Folder::with(source);
    for options in ["", "--repr=boxed --backend=gmachine"] {
        assert_eq!(
            folder.output(&format!("lazyc run {options} main.lazy")),
            format!("Result: {result}\n")
        );
    }
}

#[test]
fn a_long_list_literal() {
    prints(
        format!(
            "defn main = {{ sum [{}0] }}",
            numbered(20_000, |n| format!("{n}, "))
        ),
        19_999 * 10_000,
    );
}

#[test]
fn deeply_nested_constructors() {
    prints(
        format!(
            "defn main = {{ length {}Nil{} }}",
            numbered(2_000, |n| format!("(Cons {n} ")),
            ")".repeat(2_000)
        ),
        2_000,
    );
}

#[test]
fn a_long_chain_of_definitions() {
    let chain = numbered(20_000, |n| {
        format!("defn f{n} x = {{ f{} x + 1 }}\n", n + 1)
    });
    prints(
        chain + "defn f20000 x = { x }\ndefn main = { f0 0 }",
        20_000,
    );
}

#[test]
fn a_million_parentheses_are_refused_briefly() {
    let folder = Folder::with(format!(
        "defn main = {{ {}1{} }}",
        "(".repeat(1_000_000),
        ")".repeat(1_000_000)
    ));
    assert!(
        folder
            .fails("lazyc run main.lazy", 1, "nested too deeply")
            .len()
            < 1_000
    );
}

/// Each function uses the next at two types, so the last has 2^30 instances.
#[test]
fn exponentially_many_instances_are_refused_only_by_mono() {
    let link = |n| {
        format!(
            "defn f{n} n x = {{ if (n % 2 == 0) (f{0} (n / 2) (Just x)) (f{0} (n / 2) [x]) + 1 }}\n",
            n + 1
        )
    };
    let folder = Folder::with(
        numbered(30, link) + "defn f30 n x = { seq x n }\ndefn main = { f0 12345 'x' }",
    );
    for strategy in STRATEGIES {
        let script = format!("lazyc run --backend=gmachine --repr={strategy} main.lazy");
        match strategy {
            "mono" => assert!(
                folder
                    .fails(&script, 1, "so many instances")
                    .contains("hybrid")
            ),
            _ => assert_eq!(folder.output(&script), "Result: 30\n"),
        }
    }
}

#[test]
fn a_hundred_thousand_lines_are_checked() {
    let paragraph = |n| {
        format!(
            "data T{n} a = {{ Leaf{n}, Node{n} (T{n} a) a (T{n} a) }}
             defn fold{n} f z t = {{
                 case t of {{
                     Leaf{n} -> {{ z }}
                     Node{n} l x r -> {{ fold{n} f (f x (fold{n} f z r)) l }}
                 }}
             }}
             defn use{n} x = {{
                 fold{n} (+) (use{} x) (Node{n} Leaf{n} 1 Leaf{n})
             }}\n",
            n + 1
        )
    };
    let types = Folder::with(numbered(10_000, paragraph) + "defn use10000 x = { x }")
        .output("lazyc check main.lazy");
    assert_eq!(types.lines().count(), 20_001);
    assert!(types.contains("fold9999 : (a -> b -> b) -> b -> T9999 a -> b\n"));
}
