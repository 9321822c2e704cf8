//! Expressions of a wanted type. Each is annotated with it, so that no type is ambiguous.

use super::types::{Substitution, Type};
use super::{Entry, Generator};
use crate::draft;

impl Generator<'_> {
    /// A value of any type, from an integer.
    pub fn seeded(ty: &Type, seed: &str) -> String {
        if ty.is_action() {
            format!("(tick {seed} >> pure (seeded {seed}))")
        } else {
            format!("(seeded {seed})")
        }
    }

    /// An integer that depends on all of a value.
    pub fn observed(&mut self, ty: &Type, value: &str) -> String {
        match (ty.is_action(), self.random.chance(30)) {
            (true, true) => format!("heldIn run {value}"),
            (true, false) => format!("run {value}"),
            (false, true) => format!("digest (stored {value})"),
            (false, false) => format!("digest {value}"),
        }
    }

    pub fn expression(&mut self, ty: &Type, depth: usize) -> String {
        let outer_scope = self.scope.len();
        let text = match self.form(ty, depth) {
            Some(text) => text,
            None => self.leaf(ty),
        };
        self.scope.truncate(outer_scope);
        let simplest = format!("({} :: {ty})", Self::seeded(ty, "1"));
        draft::part(ty, &simplest, &format!("(({text}) :: {ty})"))
    }

    fn leaf(&mut self, ty: &Type) -> String {
        let mut fitting = self.scope.clone();
        fitting.retain(|(_, own)| own == ty);
        if let Some((name, _)) = self.random.recent(&fitting) {
            return name;
        }
        let scope = self.scope.clone();
        let seed = match self.random.recent(&scope) {
            Some((name, own)) => format!("({})", self.observed(&own, &name)),
            None => self.random.below(100).to_string(),
        };
        Self::seeded(ty, &seed)
    }

    /// Something larger than a leaf, if the form that is drawn fits the type.
    fn form(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1)?;
        match self.random.weighted(&[8, 6, 3, 2, 2, 1, 2]) {
            0 => self
                .call(ty, depth)
                .or_else(|| self.introduction(ty, depth)),
            1 => self.introduction(ty, depth),
            2 => Some(self.case(ty, depth)),
            3 => Some(self.binding(ty, depth)),
            4 => Some(format!("stored {}", self.expression(ty, depth))),
            5 => Some(self.local_function(ty, depth)),
            _ if self.is_expandable => self.introduction(ty, depth),
            _ => self.with_passed_dictionary(ty, depth),
        }
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    /// A call of an earlier function or method whose result can have the type.
    fn call(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let mut fitting = Vec::new();
        for entry in &self.entries {
            let mut chosen = Substitution::new();
            if entry.result.matches(ty, &entry.variables, &mut chosen) {
                fitting.push((entry.clone(), chosen));
            }
        }
        let (entry, chosen) = self.random.recent(&fitting)?;
        self.calls_left = self.calls_left.checked_sub(1)?;
        Some(self.apply(&entry, chosen, depth).0)
    }

    pub fn call_at_any_types(&mut self, entry: &Entry, depth: usize) -> (String, Type) {
        self.apply(entry, Substitution::new(), depth)
    }

    /// Chooses the entry's other variables and its arguments. Gives the call and its type.
    fn apply(&mut self, entry: &Entry, mut chosen: Substitution, depth: usize) -> (String, Type) {
        for variable in &entry.variables {
            if !chosen.contains_key(variable) {
                let ty = self.type_for(variable, 1);
                chosen.insert(variable.clone(), ty);
            }
        }
        let mut text = entry.name.clone();
        for parameter in &entry.parameters {
            text += " ";
            text += &self.expression(&parameter.substituted(&chosen), depth);
        }
        (format!("({text})"), entry.result.substituted(&chosen))
    }

    /// The constructors of a type, with the types that their variables stand for there.
    fn constructors(&self, ty: &Type) -> (Vec<Entry>, Substitution) {
        for data in &self.datas {
            if let Type::Named(name, arguments) = ty
                && *name == data.name
            {
                let chosen = data.variables.iter().cloned().zip(arguments.clone());
                return (data.constructors.clone(), chosen.collect());
            }
        }
        (Vec::new(), Substitution::new())
    }

    /// A way of making this type in particular.
    fn introduction(&mut self, ty: &Type, depth: usize) -> Option<String> {
        if let Type::Action(monad, result) = ty {
            return Some(self.action(monad, result, depth));
        }
        let (constructors, chosen) = self.constructors(ty);
        if self.random.chance(60)
            && let Some(constructor) = self.random.recent(&constructors)
        {
            return Some(self.apply(&constructor, chosen, depth).0);
        }
        if self.random.chance(50) {
            let (left, right) = (self.expression(ty, depth), self.expression(ty, depth));
            return Some(format!("combine {left} {right}"));
        }
        let entries = self.entries.clone();
        let entry = self.random.recent(&entries)?;
        self.calls_left = self.calls_left.checked_sub(1)?;
        let (call, result) = self.call_at_any_types(&entry, depth);
        Some(format!("seeded ({})", self.observed(&result, &call)))
    }

    fn action(&mut self, monad: &Type, result: &Type, depth: usize) -> String {
        let (whole, other) = (Type::action(monad, result), self.value_type(1));
        let choice = self.random.below(6);
        if choice == 0 {
            return format!("pure {}", self.expression(result, depth));
        }
        let first = self.expression(&Type::action(monad, &other), depth);
        let name = self.bind(&other);
        match choice {
            1 => format!(
                "fmap (\\{name} -> {}) {first}",
                self.expression(result, depth)
            ),
            2 => format!(
                "pure (\\{name} -> {}) <*> {first}",
                self.expression(result, depth)
            ),
            3 => {
                let step = self.expression(&whole, depth);
                format!(
                    "fmap (foldr1 combine) (mapM (>>= \\{name} -> {step}) (replicate 2 {first}))"
                )
            }
            _ => {
                let amount = self.expression(&Type::int(), 0);
                let rest = self.expression(&whole, depth);
                format!("do {{ {name} <- {first}; tick {amount}; {rest} }}")
            }
        }
    }

    /// A match with a guard, which may fall through to the last arm.
    fn case(&mut self, ty: &Type, depth: usize) -> String {
        let matched = self.value_type(1);
        let scrutinee = self.expression(&matched, depth);
        let otherwise = self.expression(ty, depth.min(1));
        let (constructors, chosen) = self.constructors(&matched);
        let pattern = match self.random.recent(&constructors) {
            Some(constructor) => {
                let mut pattern = constructor.name;
                for field in &constructor.parameters {
                    pattern += " ";
                    pattern += &self.bind(&field.substituted(&chosen));
                }
                pattern
            }
            None => self.bind(&matched),
        };
        let guard = self.expression(&Type::simple("Bool"), 0);
        let body = self.expression(ty, depth);
        format!("case {scrutinee} of {{ {pattern} | {guard} -> {body}; _ -> {otherwise} }}")
    }

    fn binding(&mut self, ty: &Type, depth: usize) -> String {
        let bound = self.any_type();
        let value = self.expression(&bound, depth);
        let name = self.bind(&bound);
        format!(
            "let {{ {name} = {value} }} in {}",
            self.expression(ty, depth)
        )
    }

    /// A local function whose context is inferred, and which is used at two types.
    fn local_function(&mut self, ty: &Type, depth: usize) -> String {
        let (name, other) = (self.fresh("local"), self.value_type(1));
        let captured = self.expression(&Type::int(), 0);
        let argument = self.expression(&other, depth);
        let seed = format!("(digest ({name} {argument}) + digest ({name} 'x'))");
        let value = Self::seeded(ty, &seed);
        format!("let {{ {name} x = combine (stored x) (seeded {captured}) }} in {value}")
    }

    /// Code whose dictionary cannot be known when it is compiled.
    fn with_passed_dictionary(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let (class, hidden) = (self.class.clone(), self.value_type(1));
        let value = self.expression(&hidden, depth);
        let variable = self.fresh("t");
        let generic = Type::simple(&variable);
        let choice = self.random.below(3);
        if choice == 0 {
            return Some(Self::seeded(ty, &format!("(nested 3 {value})")));
        }
        let name = self.bind(&generic);
        self.variables.push(variable);
        let text = if choice == 1 {
            let body = self.expression(ty, depth);
            format!("case Some{class} {value} of {{ Some{class} ({name} :: {generic}) -> {body} }}")
        } else {
            let body = self.expression(&generic, depth);
            let function = format!("(\\({name} :: {generic}) -> {body})");
            Self::seeded(ty, &format!("(digest (both{class} {function} {value}))"))
        };
        self.variables.pop();
        Some(text)
    }
}
