use super::{Role, Row, Section, gcode, ir};
use crate::testing::{check, on_large_stack};
use crate::{Classes, Compiled, Generics, Options, STRATEGIES};

const INLINED: &str = "\
let function cube(n: int): int =
      n * n * n
    function less(n: int): int =
      cube(n)
      - 7
in print(chr(less(size(getchar()))))
end";

const GENERIC: &str = "\
let function repeat(n, f, x) =
      if n = 0 then x else f(repeat(n - 1, f, x))
    function twice(n, f, x) =
      if n = 0 then x else twice(n - 1, f, repeat(n, f, x))
    function next(i) = i + 1
    function longer(s) = concat(s, \"a\")
in print(chr(twice(size(getchar()), next, 48)));
   print(twice(size(getchar()), longer, \"\"))
end";

const OVERLOADED: &str = "\
class Sized a where
  size :: a -> Int
instance Sized Bool where
  size _ = 1
instance Sized a => Sized [a] where
  size xs = sum (map size xs)
deep :: Sized a => Int -> a -> Int
deep 0 x = size x
deep n x = deep (n - 1) [x]
main :: IO ()
main = print (deep 5 True)";

fn compile(file: &str, source: &str, strategy: &str, lines: bool) -> Compiled {
    let strategy = STRATEGIES.iter().find(|it| it.name == strategy).unwrap();
    let options = Options {
        generics: Generics::Opaque,
        lines,
        ..Options::new(strategy)
    };
    on_large_stack(|| {
        let mut unit = check(file, source).unwrap();
        unit.choose_classes(Classes::Dictionary);
        unit.compile(&options).unwrap()
    })
}

/// The lines of the rows that are wanted, in order and once each. Line 0 stands for none.
fn lines_of(sections: &[Section], is_wanted: impl Fn(&Section, &Row) -> bool) -> Vec<u32> {
    let mut lines = Vec::new();
    for section in sections {
        for row in section.rows.iter().filter(|row| is_wanted(section, row)) {
            lines.push(row.place.map_or(0, |(_, line)| line));
        }
    }
    lines.sort();
    lines.dedup();
    lines
}

#[test]
fn each_line_keeps_its_code_when_all_is_inlined() {
    let compiled = compile("a.tig", INLINED, "mono", true);
    assert_eq!(compiled.repr.functions.len(), 1);
    for sections in [ir(&compiled), gcode(&compiled)] {
        let lines_with =
            |word| lines_of(&sections, |_, row| row.text.to_lowercase().contains(word));
        assert_eq!(lines_with("multiply"), [2]);
        assert_eq!(lines_with("subtract"), [5]);
    }
}

#[test]
fn an_inlined_case_keeps_its_own_line() {
    let haskell = "\
loop :: Int -> Int -> Int
loop 0 acc = acc
loop n acc =
  loop (n - 1) (acc * 31 + n)
main :: IO ()
main = print (loop 1000 1)";
    let lazy = "\
data Shape = { Dot, Line, Square }
defn corners shape = { case shape of { Dot -> { 0 } Line -> { 2 } Square -> { 4 } } }
defn pick n = { if (n > 9) Dot (if (n > 8) Line (if (n > 7) Square (pick (pick2 n)))) }
defn pick2 n = { corners (pick (n + 5)) + 7 }
defn main = { pick2 1 }";
    for (file, source, definition) in [("a.hs", haskell, "main"), ("a.lazy", lazy, "")] {
        let sections = gcode(&compile(file, source, "mono", true));
        let jumps = lines_of(&sections, |section, row| {
            section.definition.contains(definition) && row.text.contains("Jump")
        });
        assert_eq!(jumps, [2], "{file}");
    }
}

#[test]
fn library_code_has_the_line_that_it_runs_for_if_there_is_one() {
    let lines_of_append = |second: &str| {
        let source = format!(
            "defn count n = {{ if (n == 0) [] (n :: count (n - 1)) }}
             defn main = {{ (count 5 ++ count 6,
                {second}) }}"
        );
        let sections = gcode(&compile("a.lazy", &source, "boxed", true));
        lines_of(&sections, |section, _| section.definition == "_append")
    };
    assert_eq!(lines_of_append("count 7"), [2]);
    assert_eq!(lines_of_append("count 7 ++ count 8"), [0]);
}

#[test]
fn rows_are_marked_by_what_the_strategy_added() {
    for (strategy, wraps, describes) in [
        ("mono", false, false),
        ("coerce", true, false),
        ("typepass", false, true),
    ] {
        let compiled = compile("a.itig", GENERIC, strategy, true);
        for sections in [ir(&compiled), gcode(&compiled)] {
            let has = |role| !lines_of(&sections, |_, row| row.role == Some(role)).is_empty();
            let found = [Role::Wrap, Role::Descriptor, Role::Dictionary].map(has);
            assert_eq!(found, [wraps, describes, false], "{strategy}");
        }
    }
}

#[test]
fn dictionaries_are_marked_where_they_are_built_and_called() {
    let compiled = compile("a.hs", OVERLOADED, "boxed", true);
    for sections in [ir(&compiled), gcode(&compiled)] {
        let lines = lines_of(&sections, |_, row| row.role == Some(Role::Dictionary));
        assert!(lines.contains(&5) && lines.contains(&8), "{lines:?}");
        assert!(!lines.contains(&4), "{lines:?}");
    }
}

#[test]
fn the_code_is_the_same_with_lines_and_all_of_it_is_listed() {
    for strategy in STRATEGIES {
        let [plain, marked] =
            [false, true].map(|lines| compile("a.itig", GENERIC, strategy.name, lines));
        assert_eq!(plain.gcode.to_string(), marked.gcode.to_string());
        for (function, section) in plain.gcode.functions.iter().zip(gcode(&marked)) {
            let text = plain.gcode.display_function(function).to_string();
            assert!(text.lines().eq(section.rows.iter().map(|row| &row.text)));
        }
    }
}

#[cfg(feature = "llvm")]
#[test]
fn each_line_keeps_its_machine_instructions() {
    let compiled = compile("a.tig", INLINED, "mono", true);
    for level in [0, 2] {
        let functions = lazyc_llvm::assembly_rows(&compiled.gcode, level).unwrap();
        let sections = super::sections(&compiled, functions);
        assert_eq!(lines_of(&sections, |_, row| row.text.contains("mul")), [2]);
        let directives = lines_of(&sections, |_, row| row.text.starts_with("\t."));
        assert!(directives.is_empty());
    }
}
