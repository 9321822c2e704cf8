//! Expressions of a given type. Each can stand as an argument, and the type that is asked for
//! always has a value.

use super::data::Constructor;
use super::{Generator, Type};
use crate::draft;

const INTEGERS: [i64; 10] = [
    i64::MAX,
    i64::MIN,
    1 << 62,
    (1 << 62) - 1,
    -(1 << 62),
    -(1 << 62) - 1,
    1 << 60,
    -(1 << 61),
    1 << 32,
    -1,
];
const FLOATS: [&str; 9] = [
    "0.0", "(-0.0)", "1.5", "(-2.25)", "3.0", "0.1", "7.75", "1.0e300", "5.0e-324",
];
const CHARACTERS: [&str; 6] = ["'a'", "'z'", "'\\0'", "'λ'", "'\\u{FFFD}'", "'\\u{10FFFF}'"];
const STRINGS: [&str; 4] = ["\"\"", "\"a\"", "\"λx\"", "\"more than two words\""];
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

impl Generator<'_> {
    /// `size` is roughly the number of nodes.
    pub fn expression(&mut self, ty: &Type, size: usize) -> String {
        if let Type::Forall(bound, body) = ty {
            return self.scoped(|this| {
                let rigid = this.type_variable();
                this.expression(
                    &body.substitute(&[(bound.clone(), Type::Variable(rigid))]),
                    size,
                )
            });
        }
        let simplest = self
            .simplest(ty)
            .unwrap_or_else(|| panic!("the type {ty} has no value"));
        let text = if ty.view().0 == "Count" {
            Some(self.count(size))
        } else if size == 0 {
            self.variable(ty, 85).or_else(|| self.introduction(ty, 0))
        } else {
            (0..4).find_map(|_| self.compound(ty, size - 1))
        };
        draft::part(ty, &simplest, &text.unwrap_or_else(|| simplest.clone()))
    }

    fn compound(&mut self, ty: &Type, size: usize) -> Option<String> {
        let large = u32::from(size >= 5);
        let text = match self
            .random
            .weighted(&[16, 14, 10, 12, 5, 8, 1, 3, 5 * large])
        {
            0 => return self.introduction(ty, size),
            1 => return self.call_in_scope(ty, size),
            2 => return self.call_library(ty, size),
            3 => return self.inspection(ty, size),
            4 => {
                let condition = self.expression(&Type::simple("Bool"), size / 3 + 1);
                format!(
                    "if {condition} {} {}",
                    self.operand(ty, size / 3, 4),
                    self.operand(ty, size / 3, 4)
                )
            }
            5 => {
                let (value, bound) = self.any_value(size / 2);
                return Some(self.binding(&value, &bound, |this| this.expression(ty, size / 2)));
            }
            6 => format!(
                "seq {} {}",
                self.any_value(size / 2).0,
                self.expression(ty, size / 2)
            ),
            7 => return self.variable(ty, 100),
            _ => return Some(self.local_function(ty, size)),
        };
        Some(format!("({text})"))
    }

    /// An expression that may never be evaluated, and so may fail.
    pub fn operand(&mut self, ty: &Type, size: usize, percent: usize) -> String {
        let safe = self.expression(ty, size);
        if ty.view().0 != "Count" && self.random.chance(percent) {
            self.risk(ty, &safe)
        } else {
            safe
        }
    }

    pub fn operands(&mut self, types: &[Type], size: usize, percent: usize) -> Vec<String> {
        let operand = |ty| {
            let size = (size + self.random.below(types.len())) / types.len();
            self.operand(ty, size, percent.min(12 / types.len()))
        };
        types.iter().map(operand).collect()
    }

    /// A small number, which bounds a recursion.
    fn count(&mut self, size: usize) -> String {
        match size > 0 && self.random.chance(40) {
            true => format!(
                "(bitAnd {} 7)",
                self.expression(&Type::simple("Int"), size - 1)
            ),
            false => self.random.below(7).to_string(),
        }
    }

    pub fn literal(&mut self, ty: &Type) -> Option<String> {
        Some(match ty.view().0 {
            "Int" if self.random.chance(20) => format!("({})", self.random.pick(&INTEGERS)),
            "Int" => self.random.below(10).to_string(),
            "Float" => self.random.pick(&FLOATS).into(),
            "Char" => self.random.pick(&CHARACTERS).into(),
            "String" => self.random.pick(&STRINGS).into(),
            _ => return None,
        })
    }

    /// An expression whose form goes with its type.
    fn introduction(&mut self, ty: &Type, size: usize) -> Option<String> {
        match ty.view() {
            ("Int" | "Float" | "Char" | "String" | "Bool", _) if size > 0 => {
                Some(self.operation(ty, size - 1))
            }
            ("->", _) => Some(self.lambda(ty, size)),
            ("IO", [result]) => Some(self.action(result, size)),
            ("List" | "Array", [element])
                if self.simplest(element).is_some() && self.random.chance(75) =>
            {
                let count = self.random.between(1, if size == 0 { 2 } else { 4 });
                let elements = self
                    .operands(&vec![element.clone(); count], size, 3)
                    .join(", ");
                Some(if ty.view().0 == "List" {
                    format!("[{elements}]")
                } else {
                    format!("(fromList [{elements}])")
                })
            }
            _ => self.literal(ty).or_else(|| self.construction(ty, size)),
        }
    }

    fn construction(&mut self, ty: &Type, size: usize) -> Option<String> {
        let mut constructors = self.constructors(ty);
        let ends = size == 0 && self.random.chance(70);
        let is_possible = |Constructor { fields, .. }: &Constructor| {
            let recursion = fields.iter().filter(|field| *field == ty).count();
            recursion <= if ends { 0 } else { size + 1 }
                && fields.iter().all(|field| self.simplest(field).is_some())
        };
        constructors.retain(is_possible);
        let constructor = self.random.recent(&constructors)?;
        Some(constructor.applied(&self.operands(&constructor.fields, size, 3)))
    }

    fn operation(&mut self, ty: &Type, size: usize) -> String {
        let (operand, operator) = match ty.view().0 {
            "Int" if self.random.chance(35) => return self.measure(size),
            "Int" if self.random.chance(20) => return self.division(size),
            "Int" => ("Int", self.random.pick(&["+", "+", "-", "*"])),
            "Float" => ("Float", self.random.pick(&["+", "-", "*", "/"])),
            "Char" => {
                return format!(
                    "(chr (bitAnd {} 0x7FFF))",
                    self.expression(&Type::simple("Int"), size)
                );
            }
            "String" => ("String", "<>"),
            _ if self.random.chance(25) => ("Bool", self.random.pick(&["&&", "||"])),
            _ => (
                self.random
                    .pick(&["Int", "Int", "Int", "Float", "Char", "String", "Bool"]),
                self.random.pick(&COMPARISONS),
            ),
        };
        let [left, right] =
            [size.div_ceil(2), size / 2].map(|size| self.expression(&Type::simple(operand), size));
        // Where nothing else settles an operand's type, it would become `Int`.
        if operand == "Int" {
            format!("({left} {operator} {right})")
        } else {
            format!("(({left} : {operand}) {operator} {right})")
        }
    }

    /// A number that depends on the whole of some value.
    fn measure(&mut self, size: usize) -> String {
        let (value, ty) = self.any_value(size);
        if ty.variables().is_empty() {
            format!("({} {value})", self.observer(&ty))
        } else {
            format!("(seq {value} 1)")
        }
    }

    pub fn lambda(&mut self, ty: &Type, size: usize) -> String {
        let (parameters, result) = ty.peel(self.random.between(1, 3));
        self.scoped(|this| {
            let patterns: Vec<String> = parameters
                .iter()
                .map(|parameter| this.parameter(parameter))
                .collect();
            let extra = this.random.below(3).saturating_sub(size).min(this.spare);
            this.spare -= extra;
            let size = size + extra;
            format!(
                "(\\{} -> {{ {} }})",
                patterns.join(" "),
                this.expression(result, size)
            )
        })
    }

    fn action(&mut self, result: &Type, size: usize) -> String {
        if size == 0 {
            return format!(
                "(putStr \"{}\" >> pure {})",
                self.fresh("."),
                self.operand(result, 0, 5)
            );
        }
        let (outcome, ty) = (self.some_type(1), Type::named("IO", [result.clone()]));
        let first = self.expression(&Type::named("IO", [outcome.clone()]), size / 2);
        self.scoped(|this| {
            let (pattern, rest) = (this.parameter(&outcome), this.expression(&ty, size / 2));
            match this.random.chance(70) {
                true => format!("(do {{ {pattern} <- {first}; {rest} }})"),
                false => format!("({first} >>= \\{pattern} -> {{ {rest} }})"),
            }
        })
    }

    /// Names a value, lazily or strictly, for what `body` writes.
    pub fn binding(
        &mut self,
        value: &str,
        ty: &Type,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let form = self.random.below(5);
        let value = if form < 3 && self.random.chance(8) {
            self.risk(ty, value)
        } else {
            value.to_owned()
        };
        let (name, body) = self.scoped(|this| (this.bind(ty), body(this)));
        match form {
            0 | 1 => format!("(let {{ defn {name} = {{ {value} }} }} in {{\n    {body} }})"),
            2 => format!("((\\{name} -> {{ {body} }}) {value})"),
            _ => format!("(case {value} of {{\n    {name} -> {{ {body} }} }})"),
        }
    }
}
