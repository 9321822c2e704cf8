//! Expressions of a given type, and statements. Effects stand everywhere, so that any change of
//! order shows.

use super::types::Type;
use super::{Entry, Generator, joined};
use crate::draft;

const INTEGERS: [i64; 12] = [
    0,
    1,
    2,
    3,
    7,
    -1,
    -5,
    100,
    1 << 31,
    1 << 62,
    i64::MAX,
    i64::MIN,
];
const FLOATS: [&str; 6] = ["0.0", "1.5", "(-2.25)", "1e100", "(-0.0)", "0.1"];
const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];

impl Generator<'_> {
    pub fn expression(&mut self, ty: &Type, size: usize) -> String {
        let text = if *ty == Type::Unit {
            self.statement(size)
        } else {
            self.value(ty, size)
        };
        draft::part(ty, &self.simplest(ty), &text)
    }

    fn value(&mut self, ty: &Type, size: usize) -> String {
        let half = size / 2;
        let choice = if size == 0 {
            usize::from(self.random.chance(25))
        } else {
            self.random.weighted(&[4, 6, 3, 5])
        };
        let found = match choice {
            0 => self
                .path(half, |entry| entry.ty == *ty)
                .map(|entry| entry.text),
            1 => None,
            2 => self.call(Some(ty), half).map(|(text, _)| text),
            _ => Some(self.compound(ty, half)),
        };
        found.unwrap_or_else(|| self.introduction(ty, size))
    }

    /// A form that can have any type.
    fn compound(&mut self, ty: &Type, size: usize) -> String {
        match self.random.below(3) {
            0 => {
                let condition = self.condition(size);
                format!(
                    "(if {condition} then {} else {})",
                    self.expression(ty, size),
                    self.expression(ty, size)
                )
            }
            1 => format!(
                "({}; {})",
                self.expression(&Type::Unit, size),
                self.expression(ty, size)
            ),
            _ => self.scoped(|this| {
                format!(
                    "let {} in {} end",
                    this.declaration(size),
                    this.expression(ty, size + 1)
                )
            }),
        }
    }

    fn introduction(&mut self, ty: &Type, size: usize) -> String {
        let half = size / 2;
        let of = |this: &mut Self, ty: Type| this.expression(&ty, half);
        match (ty, if size == 0 { 0 } else { self.random.below(8) }) {
            (Type::Int, 0) => format!("({})", self.random.pick(&INTEGERS)),
            (Type::Int, 1) => self.condition(size),
            (Type::Int, 2) => format!("truncate({})", of(self, Type::Float)),
            (Type::Int, 3) => format!(
                "{}({})",
                self.random.pick(&["size", "ord"]),
                of(self, Type::String)
            ),
            (Type::Int, 4) => format!(
                "({} / {})",
                of(self, Type::Int),
                self.guarded("nonzero", half)
            ),
            (Type::Int, _) => {
                format!(
                    "({} {} {})",
                    of(self, Type::Int),
                    self.random.pick(&["+", "-", "*"]),
                    of(self, Type::Int)
                )
            }
            (Type::Float, 0) => self.random.pick(&FLOATS).into(),
            (Type::Float, 1 | 2) => format!("tofloat({})", of(self, Type::Int)),
            (Type::Float, 3) => format!(
                "{}({})",
                self.random.pick(&["-", "sqrt"]),
                of(self, Type::Float)
            ),
            (Type::Float, _) => {
                let operator = self.random.pick(&["+", "-", "*", "/"]);
                format!(
                    "({} {operator} {})",
                    of(self, Type::Float),
                    of(self, Type::Float)
                )
            }
            (Type::Char, _) => self.random.pick(&["'a'", "'Z'", "'é'", "'🐅'"]).into(),
            (Type::String, 0..4) => self.random.pick(&["\"\"", "\"a\"", "\"tiger\""]).into(),
            (Type::String, 4) => format!("chr(65 + {})", self.guarded("index", half)),
            (Type::String, 5) => format!(
                "substring(concat({}, \"xyz\"), 1, 2)",
                of(self, Type::String)
            ),
            (Type::String, _) => format!(
                "concat({}, {})",
                of(self, Type::String),
                of(self, Type::String)
            ),
            (Type::Function(parameters, result), _) => {
                // A closure may come to call itself through a variable, so all of them share one
                // budget of calls.
                self.lambda(parameters, result, |this, _| {
                    format!(
                        "if (calls := calls + 1; calls > 60) then {} else {}",
                        this.simplest(result),
                        this.expression(result, half)
                    )
                })
            }
            _ => self.assemble(ty, &mut |this, part| this.expression(part, half)),
        }
    }

    /// An integer that has passed through one of the program's guards, unless the program takes
    /// risks.
    fn guarded(&mut self, guard: &str, size: usize) -> String {
        let int = self.expression(&Type::Int, size);
        if self.takes_risks && self.random.chance(15) {
            int
        } else {
            format!("{guard}({int})")
        }
    }

    fn condition(&mut self, size: usize) -> String {
        let half = size / 2;
        let (ty, comparison) = (self.some_type(1), self.random.pick(&COMPARISONS));
        match (self.random.below(if size == 0 { 4 } else { 8 }), &ty) {
            (0, _) => "random()".into(),
            (1..4, Type::Float | Type::Char | Type::String) => {
                format!(
                    "({} {comparison} {})",
                    self.expression(&ty, half),
                    self.expression(&ty, half)
                )
            }
            (1..4, Type::Record(index, _)) => {
                let (left, right) = (self.expression(&ty, half), self.expression(&ty, half));
                format!(
                    "({} {} {right})",
                    self.hinted(*index, &left),
                    self.random.pick(&["=", "<>"])
                )
            }
            (1..4, Type::Row(_)) if !self.is_implicit => {
                format!(
                    "({} = {})",
                    self.expression(&ty, half),
                    self.expression(&ty, half)
                )
            }
            (4 | 5, _) => {
                format!(
                    "({} {} {})",
                    self.condition(half),
                    self.random.pick(&["&", "|"]),
                    self.condition(half)
                )
            }
            (6, _) => format!("not({})", self.condition(half)),
            _ => format!(
                "({} {comparison} {})",
                self.expression(&Type::Int, half),
                self.expression(&Type::Int, half)
            ),
        }
    }

    /// A variable, or something reached from one by selecting and calling, that `is_wanted`.
    fn path(&mut self, size: usize, is_wanted: impl Fn(&Entry) -> bool) -> Option<Entry> {
        for _ in 0..8 {
            let mut entry = self.random.recent(&self.scope)?;
            for steps in (0..3).rev() {
                if is_wanted(&entry) && (steps == 0 || self.random.chance(70)) {
                    return Some(entry);
                }
                entry = self.step(entry, size / 2);
            }
        }
        None
    }

    fn step(&mut self, from: Entry, size: usize) -> Entry {
        let text = &from.text;
        let (text, ty, is_assignable) = match &from.ty {
            Type::Tuple(components) => {
                let index = self.random.below(components.len());
                (
                    format!("{text}.{}", index + 1),
                    components[index].clone(),
                    false,
                )
            }
            Type::Record(index, _) if self.random.chance(25) => {
                let record = self.fresh("r");
                let next = format!("{record}.next_{index}");
                let or_else = if self.takes_risks { &next } else { &record };
                let chosen = format!(
                    "let var {record} := {text} in if {next} <> nil then {next} else {or_else} end"
                );
                (format!("({chosen})"), from.ty.clone(), false)
            }
            Type::Record(index, arguments) => {
                let (name, ty) = self.random.pick(&self.fields(*index, arguments));
                (format!("{text}.{name}"), ty, true)
            }
            Type::Row(element) if size == 0 => (
                format!("{text}[{}]", self.random.below(3)),
                (**element).clone(),
                true,
            ),
            Type::Row(element) => (
                format!("{text}[{}]", self.guarded("index", size)),
                (**element).clone(),
                true,
            ),
            Type::Function(parameters, result) => {
                let argument = |ty| {
                    if size == 0 {
                        self.simplest(ty)
                    } else {
                        self.expression(ty, size)
                    }
                };
                (
                    format!("{text}({})", joined(parameters.iter().map(argument))),
                    (**result).clone(),
                    false,
                )
            }
            _ => return from,
        };
        Entry {
            text,
            ty,
            is_assignable,
        }
    }

    fn statement(&mut self, size: usize) -> String {
        let (half, large) = (size / 2, u32::from(size > 1));
        let found = match self.random.weighted(&[
            9,
            3,
            1,
            3 * u32::from(self.in_loop),
            6 * large,
            3 * large,
            3 * large,
        ]) {
            0 => self
                .path(half, |entry| entry.is_assignable)
                .map(|place| format!("({} := {})", place.text, self.expression(&place.ty, half))),
            1 => self
                .path(half, |_| true)
                .map(|entry| self.show_once(&entry.ty, &entry.text)),
            2 => self
                .path(half, |entry| matches!(entry.ty, Type::Record(..)))
                .map(|record| self.link(&record, half)),
            3 => Some(format!("(if {} then break)", self.condition(half))),
            4 => Some(self.compound(&Type::Unit, half)),
            5 => Some(self.repetition(half)),
            _ => self
                .call(None, half)
                .map(|(text, ty)| self.show_once(&ty, &text)),
        };
        found.unwrap_or_else(|| format!("print(\"{}\")", self.fresh("@")))
    }

    fn link(&mut self, record: &Entry, size: usize) -> String {
        let Type::Record(index, _) = record.ty else {
            return "()".into();
        };
        let next = if self.random.chance(20) {
            "nil".into()
        } else {
            self.expression(&record.ty, size)
        };
        format!("({}.next_{index} := {next})", record.text)
    }

    fn repetition(&mut self, size: usize) -> String {
        let (counter, outer) = (self.fresh("i"), std::mem::replace(&mut self.in_loop, true));
        let text = self.scoped(|this| {
            this.scope.push(Entry {
                text: counter.clone(),
                ty: Type::Int,
                is_assignable: false,
            });
            let body = format!(
                "({}; {})",
                this.expression(&Type::Unit, size),
                this.expression(&Type::Unit, size)
            );
            if this.random.chance(40) {
                let condition = format!(
                    "({counter} := {counter} + 1; {counter} < 4) & ({counter} = 1 | {})",
                    this.condition(size)
                );
                return format!("let var {counter} := 0 in while {condition} do {body} end");
            }
            let (low, high) =
                this.random
                    .pick(&[(0, 2), (1, 2), (-1, 1), (1, 0), (i64::MAX - 1, i64::MAX)]);
            format!("(for {counter} := {low} to {high} do {body})")
        });
        self.in_loop = outer;
        text
    }
}
