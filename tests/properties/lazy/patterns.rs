//! Patterns and `case`. Every match is exhaustive.

use super::data::Constructor;
use super::{Generator, Type};
use crate::draft;

impl Generator<'_> {
    /// Takes a value apart.
    pub fn inspection(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (value, inspected) = self.any_value(size / 3);
        let constructors = self.constructors(&inspected);
        if constructors.is_empty() && self.literal(&inspected).is_none() {
            return None;
        }
        let special = if constructors.is_empty() {
            self.random.between(1, 3)
        } else {
            self.random.pick(&[0, 0, 1, 2])
        };
        let named = if self.random.chance(80) {
            constructors.len().min(4)
        } else {
            constructors.len() / 2
        };
        let size = size / (special + named).max(2);
        let mut arms = String::new();
        for _ in 0..special {
            arms += &draft::part(
                "arm",
                "",
                &self.arm(
                    |this| this.pattern(&inspected, 2),
                    |this| this.operand(ty, size, 5),
                ),
            );
        }
        for constructor in &constructors[..named] {
            arms += &self.arm(
                |this| this.fields(constructor),
                |this| this.operand(ty, size, 3),
            );
        }
        if named < constructors.len().max(1) {
            arms += &self.arm(
                |this| this.bind(&inspected),
                |this| this.expression(ty, size),
            );
        }
        Some(format!("(case {value} of {{{arms} }})"))
    }

    pub fn arm(
        &mut self,
        pattern: impl FnOnce(&mut Self) -> String,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.scoped(|this| format!("\n    {} -> {{ {} }}", pattern(this), body(this)))
    }

    fn fields(&mut self, constructor: &Constructor) -> String {
        constructor.applied(
            &constructor
                .fields
                .iter()
                .map(|field| self.bind(field))
                .collect::<Vec<_>>(),
        )
    }

    /// A pattern that cannot fail to match.
    pub fn parameter(&mut self, ty: &Type) -> String {
        match &self.constructors(ty)[..] {
            [only] if self.random.chance(35) => self.fields(only),
            _ if self.random.chance(15) => format!("!{}", self.bind(ty)),
            _ => self.bind(ty),
        }
    }

    fn pattern(&mut self, ty: &Type, depth: usize) -> String {
        let constructors = self.constructors(ty);
        match self.random.recent(&constructors) {
            _ if depth < 2 && self.random.chance(45) => self.bind(ty),
            Some(constructor) if depth > 0 => {
                let parts: Vec<String> = constructor
                    .fields
                    .iter()
                    .map(|field| self.pattern(field, depth - 1))
                    .collect();
                constructor.applied(&parts)
            }
            _ => self.literal(ty).unwrap_or_else(|| self.parameter(ty)),
        }
    }
}
