//! A type-directed generator of Tiger programs that mutate and print, in both dialects. Each is
//! well typed.
//!
//! A program declares records, variables and generic functions of its own, calls each function at
//! several types, and ends by printing every variable. Loops and recursion are bounded.

mod expressions;
mod functions;
mod types;

use super::{Language, Random, checks, draft};
use functions::Function;
use lazyc::testing;
use types::{Record, Type};

const EXPLICIT: Language = Language {
    file: "generated.tig",
    generate: |random| generate(random, false),
    own_property: |source| rewriting_changes_nothing("generated.tig", source),
    makes_thunks: false,
    has_classes: false,
    programs: (24, 2),
    strategies: 6,
};

const IMPLICIT: Language = Language {
    file: "generated.itig",
    generate: |random| generate(random, true),
    own_property: |source| rewriting_changes_nothing("generated.itig", source),
    makes_thunks: false,
    has_classes: false,
    programs: (8, 0),
    strategies: 6,
};

#[test]
fn generated_programs_agree() {
    super::hold(&EXPLICIT);
}

#[test]
fn generated_programs_agree_with_inferred_types() {
    super::hold(&IMPLICIT);
}

/// The brackets of a comment around a function that would capture the variable declared before it.
const CAPTURE: [&str; 2] = ["/*< ", " >*/"];

/// The reference evaluator cannot see a fault of the front end, so the front end is given the
/// program in three ways: as it is, as the Poly-Tiger that it prints, and with every variable
/// captured, which moves it from a register to a cell.
fn rewriting_changes_nothing(file: &str, source: &str) -> Result<(), String> {
    let run = |file, source: &str, steps| {
        let (output, result) = testing::evaluate(&testing::elaborate(file, source)?, steps);
        Ok::<_, String>((
            output,
            result.map_err(|stop| stop == lazyc::ir::eval::Stop::OutOfSteps),
        ))
    };
    let expected = run(file, source, checks::STEPS)?;
    let explicit = testing::check(file, source)?
        .poly_tiger()
        .ok_or("it cannot be written as Poly-Tiger")?;
    let captured = source.replace(CAPTURE[0], "").replace(CAPTURE[1], "");
    for (how, file, source) in [
        ("as Poly-Tiger", "explicit.tig", explicit),
        ("with captures", file, captured),
    ] {
        let found = run(file, &source, 10 * checks::STEPS)?;
        if found != expected && expected.1 != Err(true) {
            return Err(format!("expected {expected:?}\n{how}, {found:?}"));
        }
    }
    Ok(())
}

/// A variable, or a path that starts at one.
#[derive(Clone)]
struct Entry {
    text: String,
    ty: Type,
    is_assignable: bool,
}

struct Generator<'a> {
    random: &'a mut Random,
    is_implicit: bool,
    /// Then there is no polymorphic recursion, and no polymorphic parameter.
    is_expandable: bool,
    /// Then an index may be out of range, a divisor zero, and a record `nil`.
    takes_risks: bool,
    in_loop: bool,
    records: Vec<Record>,
    /// What is in scope, oldest first.
    scope: Vec<Entry>,
    functions: Vec<Function>,
    variables: Vec<String>,
    names: usize,
}

fn joined(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

fn generate(random: &mut Random, is_implicit: bool) -> String {
    let (is_expandable, takes_risks) = (is_implicit || random.chance(60), random.chance(15));
    Generator {
        random,
        is_implicit,
        is_expandable,
        takes_risks,
        in_loop: false,
        records: Vec::new(),
        scope: Vec::new(),
        functions: Vec::new(),
        variables: Vec::new(),
        names: 0,
    }
    .program()
}

impl Generator<'_> {
    fn program(mut self) -> String {
        let (records, hints): (String, String) = (0..self.random.between(1, 2))
            .map(|_| self.declare_record())
            .unzip();
        let int = self.annotation(&Type::Int);
        let guards = format!(
            "var calls := 0\n\
             function nonzero(n{int}){int} = if n then n else 7\n\
             function index(n{int}){int} = let var r := n - n / 3 * 3 in if r < 0 then -r else r end\n"
        );
        let (mut declarations, mut statements) = (String::new(), Vec::new());
        for _ in 0..self.random.between(2, 3) {
            for _ in 0..self.random.between(1, 2) {
                declarations += &draft::part("declaration", "", &self.variable(2));
            }
            let size = self.random.between(4, 14);
            declarations += &draft::part("declaration", "", &self.function(size));
            let function = self.functions[self.functions.len() - 1].clone();
            for _ in 0..2 {
                let (call, ty) = self.call_of(&function, None, 2);
                statements.push(self.show_once(&ty, &call));
            }
            statements.push(self.expression(&Type::Unit, 12));
        }
        statements.extend(
            self.scope
                .clone()
                .iter()
                .map(|entry| self.show(&entry.ty, &entry.text)),
        );
        let line =
            |text: &String| draft::part("statement", "", &format!("  {text}; print(\"\\n\");\n"));
        let statements: String = statements.iter().map(line).collect();
        let promise = if self.is_expandable {
            format!("/* {} */\n", checks::EXPANDABLE)
        } else {
            String::new()
        };
        format!(
            "{promise}let\ntype row<e> = array of e\n{records}{hints}{guards}{declarations}in\n{statements}  ()\nend\n"
        )
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// What `generate` declares is forgotten afterwards.
    fn scoped(&mut self, generate: impl FnOnce(&mut Self) -> String) -> String {
        let (scope, functions) = (self.scope.len(), self.functions.len());
        let text = generate(self);
        self.scope.truncate(scope);
        self.functions.truncate(functions);
        text
    }
}
