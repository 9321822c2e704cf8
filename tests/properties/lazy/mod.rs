//! A type-directed generator of programs in the lazy language. Each is well typed and terminates.
//!
//! A program declares data types and functions of its own. Its `main` calls each function at
//! several types, and prints a number that depends on the whole of each result.

mod calls;
mod data;
mod expressions;
mod functions;
mod observers;
mod patterns;
mod risks;
mod types;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Language, Random, checks, draft};
use data::Data;
use lazyc::testing;
use types::Type;

const LAZY: Language = Language {
    file: "generated.lazy",
    generate,
    own_property: order_changes_no_type,
    makes_thunks: true,
    has_classes: false,
    programs: (150, 10),
    strategies: 6,
};

#[test]
fn generated_programs_agree() {
    super::hold(&LAZY);
}

const LIBRARY: &str = include_str!("library.lazy");

/// The prelude's functions that terminate without failing, whatever their arguments.
const FROM_PRELUDE: &str = "id const flip compose if seq fst snd curry uncurry maybe fromMaybe not even min max abs \
    bitAnd bitXor shiftLeft shiftRight toFloat truncate sqrt sin ord showInt showFloat pack unpack map filter mapMaybe \
    foldl foldr scanl length sum any all null find reverse concat concatMap take drop takeWhile dropWhile span \
    partition zip zipWith unzip _append fromList toList size pure when mapM mapM_ foldM sequence_";

/// The library's identity functions. The first is polymorphically recursive.
const DETOURS: [&str; 5] = ["widened", "stored", "selected", "packed", "spared"];

/// Something that can be used as a name is.
#[derive(Clone)]
struct Entry {
    text: String,
    /// Those that it is polymorphic in.
    variables: Vec<String>,
    ty: Type,
}

static CALLABLE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let signatures = |text: &'static str| {
        text.lines()
            .filter_map(|line| line.strip_prefix("defn ")?.split_once(" : "))
    };
    let prelude = signatures(include_str!("../../../src/front/lazy/prelude.lazy"));
    let chosen = prelude.filter(|(name, _)| FROM_PRELUDE.split(' ').any(|chosen| chosen == *name));
    let entries = chosen
        .chain(signatures(LIBRARY).filter(|(name, ty)| !ty.contains("Nest") && *name != "widen"))
        .map(|(name, ty)| {
            let ty = Type::parse(ty);
            Entry {
                text: name.replace("_append", "(++)"),
                variables: ty.variables(),
                ty,
            }
        });
    entries.collect()
});

struct Generator<'a> {
    random: &'a mut Random,
    library: &'a [Entry],
    datas: Vec<Data>,
    /// The names in scope, and the type variables, oldest first.
    scope: Vec<Entry>,
    variables: Vec<String>,
    observers: HashMap<Type, String>,
    is_observing: bool,
    /// Then there is no polymorphic recursion, and no polymorphic parameter or field.
    is_expandable: bool,
    /// The top-level declarations so far.
    definitions: Vec<String>,
    names: usize,
    /// How many nodes may still be added to lambdas whose share was too small to be of interest.
    spare: usize,
}

fn generate(random: &mut Random) -> String {
    let keeps_failures = random.chance(5);
    let (is_expandable, datas) = (random.chance(60), Data::known());
    let is_allowed = |entry: &&Entry| {
        !is_expandable || !["church", "doubled", "widened"].contains(&entry.text.as_str())
    };
    let library = &CALLABLE
        .iter()
        .filter(is_allowed)
        .cloned()
        .collect::<Vec<_>>();
    let generator = Generator {
        random,
        library,
        datas,
        scope: Vec::new(),
        variables: Vec::new(),
        observers: HashMap::new(),
        is_observing: false,
        is_expandable,
        definitions: Vec::new(),
        names: 0,
        spare: 24,
    };
    let draft = if is_expandable {
        format!("-- {}\n\n", checks::EXPANDABLE)
    } else {
        String::new()
    } + &generator.program();
    if keeps_failures {
        draft
    } else {
        risks::settle(draft, |source| checks::failure_of(&LAZY, source))
    }
}

impl Generator<'_> {
    fn program(mut self) -> String {
        for _ in 0..self.random.between(1, 3) {
            let declaration = self.declare_data();
            self.definitions.push(declaration);
        }
        let mut statements = String::new();
        for _ in 0..self.random.between(2, 3) {
            let size = self.random.between(6, 18);
            let (definition, entry) = self.function(size, None);
            self.definitions.push(definition);
            for _ in 0..if entry.variables.is_empty() { 1 } else { 2 } {
                let call = (0..4).find_map(|_| self.saturated(&entry, Vec::new(), 5));
                statements.extend(call.map(|(call, ty)| self.statement(&call, &ty)));
            }
            self.scope.push(entry);
        }
        let ty = self.some_type(2);
        let value = self.expression(&ty, 14);
        statements += &self.statement(&value, &ty);
        if self.random.chance(12) {
            statements +=
                &self.statement("(announced 2 (error \"last\" + 1))", &Type::parse("IO Int"));
        }
        self.definitions.push(format!(
            "defn main = {{ do {{\n{statements}    pure () }} }}"
        ));
        self.add_library();
        self.definitions
            .iter()
            .rev()
            .map(|text| draft::part("declaration", "", &format!("{text}\n\n")))
            .collect()
    }

    fn statement(&mut self, value: &str, ty: &Type) -> String {
        let detours = if self.is_expandable {
            &DETOURS[1..]
        } else {
            &DETOURS
        };
        let value = match self.random.chance(45) {
            true => format!(
                "({} {value})",
                draft::part(
                    "detour",
                    "id",
                    &format!("{} {}", self.random.pick(detours), self.random.below(7))
                )
            ),
            false => value.to_owned(),
        };
        let text = match ty.view() {
            ("IO", [result]) => format!(
                "{value} >>= \\x -> {{ putStrLn (showInt ({} x)) }}",
                self.observer(result)
            ),
            _ => format!("putStrLn (showInt ({} {value}))", self.observer(ty)),
        };
        draft::part("statement", "", &format!("    {text};\n"))
    }

    /// Adds each paragraph of the library whose name is mentioned. A paragraph mentions only
    /// earlier ones.
    fn add_library(&mut self) {
        let words = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric())
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let mut mentioned: std::collections::HashSet<String> = self
            .definitions
            .iter()
            .flat_map(|text| words(text))
            .collect();
        for paragraph in LIBRARY.trim_end().rsplit("\n\n") {
            let name = paragraph
                .lines()
                .find(|line| !line.starts_with("--"))
                .and_then(|line| line.split(' ').nth(1));
            if name.is_some_and(|name| mentioned.contains(name)) {
                mentioned.extend(words(paragraph));
                self.definitions.insert(0, paragraph.to_owned());
            }
        }
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Brings a new name into scope.
    fn bind(&mut self, ty: &Type) -> String {
        let text = format!("x{}", self.scope.len());
        let (variables, ty) = match ty {
            Type::Forall(bound, body) => (vec![bound.clone()], (**body).clone()),
            _ if ty.view().0 == "Count" => (Vec::new(), Type::simple("Int")),
            _ => (Vec::new(), ty.clone()),
        };
        self.scope.push(Entry {
            text: text.clone(),
            variables,
            ty,
        });
        text
    }

    fn type_variable(&mut self) -> String {
        let name = self.fresh("t");
        self.variables.push(name.clone());
        name
    }

    /// Runs `inner`, then forgets the names and type variables that it brought into scope.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (names, variables) = (self.scope.len(), self.variables.len());
        let result = inner(self);
        self.scope.truncate(names);
        self.variables.truncate(variables);
        result
    }
}

fn order_changes_no_type(source: &str) -> Result<(), String> {
    let signatures = |paragraphs: &[&str]| {
        let text = testing::check(LAZY.file, paragraphs.join("\n\n"))
            .map_or_else(|error| error, |unit| unit.signatures());
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    let mut paragraphs: Vec<&str> = source.split("\n\n").collect();
    let before = signatures(&paragraphs);
    paragraphs.sort_by_key(|paragraph| {
        paragraph
            .bytes()
            .fold(0_u8, |hash, byte| hash.wrapping_mul(31) ^ byte)
    });
    let after = signatures(&paragraphs);
    if before == after {
        Ok(())
    } else {
        Err(format!("in another order, {before:#?} became {after:#?}"))
    }
}
