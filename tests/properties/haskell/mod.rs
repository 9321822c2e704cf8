//! A type-directed generator of Haskell programs. Each is well typed and terminates.
//!
//! After a fixed preamble, a program declares data types, newtypes, monads, classes, instances and
//! overloaded functions of its own. Each may use only earlier ones. Its `main` calls each function
//! at several types and monads, and prints a number for each result.

mod declarations;
mod expressions;
mod types;

use std::process::Command;

use super::{Language, Random, checks, draft, setting};
use lazyc::testing;
use types::Type;

const HASKELL: Language = Language {
    file: "generated.hs",
    generate,
    own_property: printed_syntax_means_the_same,
    makes_thunks: true,
    has_classes: true,
    programs: (20, 1),
    // A build with dictionaries takes about twice as long as one without.
    strategies: 4,
};

#[test]
fn generated_programs_agree() {
    super::hold(&HASKELL);
}

#[test]
fn generated_programs_print_what_ghc_prints() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(HASKELL.file);
    let first_seed = setting("SOAK_SEED", 0);
    for seed in first_seed..first_seed + setting("SOAK_GHC", 3) {
        let source = draft::source(&generate(&mut Random::new(seed)));
        std::fs::write(&path, &source).unwrap();
        let Ok(theirs) = Command::new("runghc").arg(&path).output() else {
            eprintln!("skipped: there is no ghc");
            return;
        };
        let errors = String::from_utf8_lossy(&theirs.stderr);
        assert!(theirs.status.success(), "seed {seed}: {errors}\n{source}");
        let ours = testing::on_large_stack(|| output_of(&source, u64::MAX)).unwrap();
        let theirs = String::from_utf8_lossy(&theirs.stdout);
        assert_eq!(ours, theirs, "seed {seed}:\n{source}");
    }
}

/// What the reference evaluator prints within so many steps.
fn output_of(source: &str, steps: u64) -> Result<String, String> {
    let program = testing::elaborate(HASKELL.file, source)?;
    Ok(testing::evaluate(&program, steps).0)
}

/// The syntax tree prints as a program with braces and brackets in place of layout and fixity.
fn printed_syntax_means_the_same(source: &str) -> Result<(), String> {
    let printed = testing::check(HASKELL.file, source)?.ast();
    let original = output_of(source, checks::STEPS)?;
    let reread = output_of(&printed, checks::STEPS)?;
    // Either may have run out of steps a little before the other.
    if original.starts_with(&reread) || reread.starts_with(&original) {
        Ok(())
    } else {
        Err(format!(
            "it prints {original:?}, but {reread:?} as:\n{printed}"
        ))
    }
}

/// A function, a method or a constructor.
#[derive(Clone)]
struct Entry {
    name: String,
    /// Those that it is polymorphic in.
    variables: Vec<String>,
    parameters: Vec<Type>,
    result: Type,
}

/// A type constructor that has an instance of every class.
#[derive(Clone)]
struct Data {
    name: String,
    variables: Vec<String>,
    constructors: Vec<Entry>,
}

struct Generator<'a> {
    random: &'a mut Random,
    datas: Vec<Data>,
    /// The monads that take another as their argument.
    transformers: Vec<String>,
    /// The functions and methods that may be called.
    entries: Vec<Entry>,
    /// The latest class. Each has the one before as its superclass, and every type variable is
    /// constrained by the latest, so whatever was declared earlier can be used at any type.
    class: String,
    /// The variables and the type variables in scope, oldest first.
    scope: Vec<(String, Type)>,
    variables: Vec<String>,
    /// Then there is no polymorphic recursion, existential or higher rank.
    is_expandable: bool,
    /// How many more calls the present definition may make. Each may be at new types, so without a
    /// bound the versions of the earliest functions would multiply.
    calls_left: usize,
    text: String,
    names: usize,
}

fn generate(random: &mut Random) -> String {
    let mut generator = Generator {
        is_expandable: random.chance(60),
        random,
        datas: declarations::standard_datas(),
        transformers: vec!["Threaded".into()],
        entries: Vec::new(),
        class: "Value".into(),
        scope: Vec::new(),
        variables: Vec::new(),
        calls_left: 0,
        text: include_str!("preamble.hs").into(),
        names: 0,
    };
    generator.program();
    generator.text
}

impl Generator<'_> {
    fn program(&mut self) {
        if self.is_expandable {
            self.line(&format!("-- {}", checks::EXPANDABLE));
        }
        self.declare_transformer();
        for _ in 0..self.random.between(1, 3) {
            self.declare_data();
        }
        self.declare_packages();
        let mut functions = Vec::new();
        for _ in 0..self.random.between(1, 2) {
            self.declare_class();
            self.declare_packages();
            for _ in 0..self.random.between(1, 2) {
                functions.push(self.declare_function());
            }
        }
        self.calls_left = 0;
        self.line("main :: IO ()\nmain = do");
        for function in &functions {
            for _ in 0..2 {
                let (call, ty) = self.call_at_any_types(function, 1);
                let observed = self.observed(&ty, &call);
                let statement = format!("  print ({observed})\n");
                self.text += &draft::part("statement", "", &statement);
            }
        }
        self.line("  pure ()");
    }

    fn line(&mut self, text: &str) {
        self.text += text;
        self.text.push('\n');
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A type that has instances. Those in scope as variables are the likeliest.
    fn value_type(&mut self, depth: usize) -> Type {
        if self.random.chance(45)
            && let Some(variable) = self.variable(false)
        {
            return variable;
        }
        let mut datas = self.datas.clone();
        datas.retain(|data| depth > 0 || data.variables.is_empty());
        let data = self
            .random
            .recent(&datas)
            .expect("there are standard types");
        let mut arguments = Vec::new();
        for variable in &data.variables {
            arguments.push(self.type_for(variable, depth - 1));
        }
        Type::applied(&data.name, arguments)
    }

    fn monad(&mut self, depth: usize) -> Type {
        if self.random.chance(70)
            && let Some(variable) = self.variable(true)
        {
            return variable;
        }
        if depth > 0 && self.random.chance(40) {
            let transformer = self.random.pick(&self.transformers);
            return Type::applied(&transformer, vec![self.monad(depth - 1)]);
        }
        let monads = ["Same", "Counted", "Counted", "Maybe", "[]", "((->) Int)"];
        Type::simple(self.random.pick(&monads))
    }

    /// A type of the same kind as this variable.
    fn type_for(&mut self, variable: &str, depth: usize) -> Type {
        if types::is_monad_variable(variable) {
            self.monad(depth)
        } else {
            self.value_type(depth)
        }
    }

    /// The type of a field, a parameter or a result.
    fn any_type(&mut self) -> Type {
        let value = self.value_type(1);
        let percent = if self.variable(true).is_some() {
            55
        } else {
            15
        };
        if self.random.chance(percent) {
            Type::action(&self.monad(1), &value)
        } else {
            value
        }
    }

    fn variable(&mut self, is_monad: bool) -> Option<Type> {
        let mut variables = self.variables.clone();
        variables.retain(|name| types::is_monad_variable(name) == is_monad);
        Some(Type::simple(&self.random.recent(&variables)?))
    }

    /// The constraints on these variables, up to and with the arrow.
    fn context(&self, variables: &[String]) -> String {
        let mut constraints = Vec::new();
        for variable in variables {
            if types::is_monad_variable(variable) {
                constraints.push(format!("Runnable {variable}"));
            } else {
                constraints.push(format!("{} {variable}", self.class));
            }
        }
        format!("({}) =>", constraints.join(", "))
    }
}
