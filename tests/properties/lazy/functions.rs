//! Definitions, at top level and in `let`.
//!
//! A function calls only earlier ones, and itself on a smaller first argument: a count or a part of
//! a data value. So every program terminates.

use super::{Entry, Generator, Type};
use crate::draft;

/// A function whose body is being written.
struct Function {
    entry: Entry,
    parameters: Vec<Type>,
    names: Vec<String>,
    result: Type,
    /// Whether it may call itself at other types, which takes a signature.
    recurs_polymorphically: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    None,
    Counted,
    Structural,
}

impl Generator<'_> {
    pub fn local_function(&mut self, ty: &Type, size: usize) -> String {
        let (definition, entry) = self.function(size / 2, Some(ty));
        let body = self.scoped(|this| {
            this.scope.push(entry.clone());
            let uses = entry.variables.len().min(1);
            this.after_calls(&entry, uses, size / 4, |this| {
                this.call_in_scope(ty, size / 4)
                    .unwrap_or_else(|| this.expression(ty, size / 4))
            })
        });
        format!(
            "(let {{\n    {} }} in {{\n    {body} }})",
            draft::part("definition", "", &definition)
        )
    }

    fn after_calls(
        &mut self,
        entry: &Entry,
        count: usize,
        size: usize,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        match (count > 0)
            .then(|| self.saturated(entry, Vec::new(), size))
            .flatten()
        {
            Some((call, ty)) => self.binding(&call, &ty, body),
            None => body(self),
        }
    }

    /// A definition and its name. A local one is told the type that is wanted of it.
    pub fn function(&mut self, size: usize, wanted: Option<&Type>) -> (String, Entry) {
        self.scoped(|this| {
            let is_local = wanted.is_some();
            let count = this
                .random
                .weighted(if is_local { &[5, 4, 1] } else { &[2, 5, 3] });
            let variables: Vec<String> = (0..count).map(|_| this.type_variable()).collect();
            let recursion =
                this.random
                    .pick(&[Recursion::None, Recursion::Counted, Recursion::Structural]);
            // The names of an outer function's type variables are not always in scope for a
            // signature.
            let is_signed = this.variables == variables && this.random.chance(60);
            let parameters = this.parameter_types(&variables, recursion, is_signed);
            let names: Vec<String> = parameters.iter().map(|ty| this.bind(ty)).collect();
            let wanted = wanted
                .filter(|ty| this.random.chance(70) && (!is_signed || ty.variables().is_empty()));
            let result = wanted
                .cloned()
                .unwrap_or_else(|| this.result_type(&parameters));
            let entry = Entry {
                text: this.fresh("f"),
                variables,
                ty: Type::function(&parameters, result.clone()),
            };
            let recurs_polymorphically = is_signed && !this.is_expandable && this.random.chance(40);
            let function = Function {
                entry,
                parameters,
                names,
                result,
                recurs_polymorphically,
            };
            let Entry { text: name, ty, .. } = &function.entry;
            let signature = if is_signed {
                format!("defn {name} : {ty}\n")
            } else {
                String::new()
            };
            (
                signature + &this.definition(&function, recursion, size),
                function.entry,
            )
        })
    }

    fn parameter_types(
        &mut self,
        variables: &[String],
        recursion: Recursion,
        is_signed: bool,
    ) -> Vec<Type> {
        let mut types = match recursion {
            Recursion::None => Vec::new(),
            Recursion::Counted => vec![Type::simple("Count")],
            Recursion::Structural => vec![self.recursive_type()],
        };
        types.extend(
            variables
                .iter()
                .filter(|_| self.random.chance(70))
                .cloned()
                .map(Type::Variable),
        );
        for _ in 0..self.random.pick(&[0, 1, 1, 2, 2, 3, 7]) {
            let ty = match self.random.weighted(&[
                10,
                6,
                3 * u32::from(is_signed && !self.is_expandable),
            ]) {
                0 => self.any_type(1),
                1 => Type::function(
                    &[self.any_type(0), self.any_type(1)][..self.random.between(1, 2)],
                    self.any_type(0),
                ),
                _ => self.polymorphic_type(),
            };
            let first = usize::from(recursion != Recursion::None);
            types.insert(self.random.between(first, types.len()), ty);
        }
        types
    }

    fn recursive_type(&mut self) -> Type {
        let recursive = |this: &Self, ty: &Type| {
            this.constructors(ty)
                .iter()
                .skip(1)
                .any(|c| c.fields.contains(ty))
        };
        let found = (0..6).find_map(|_| Some(self.any_type(1)).filter(|ty| recursive(self, ty)));
        found.unwrap_or_else(|| Type::named("List", [self.any_type(0)]))
    }

    /// Where it can, the type mentions a type variable, so that values pass through generic code to
    /// be observed.
    fn result_type(&mut self, parameters: &[Type]) -> Type {
        let carries = |ty: &Type| !ty.variables().is_empty();
        let mut types: Vec<Type> = [1, 2, 1].map(|depth| self.some_type(depth)).into();
        let accumulator = self
            .random
            .recent(parameters)
            .filter(|ty| !matches!(ty, Type::Forall(..)) && ty.view().0 != "Count");
        types.splice(
            0..0,
            accumulator.filter(|ty| self.simplest(ty).is_some() && self.random.chance(40)),
        );
        types
            .iter()
            .find(|ty| carries(ty))
            .unwrap_or(&types[0])
            .clone()
    }

    fn definition(&mut self, function: &Function, recursion: Recursion, size: usize) -> String {
        let Function {
            entry: Entry { text: name, .. },
            names,
            result,
            ..
        } = function;
        let bang = |name| format!(" {}{name}", if self.random.chance(12) { "!" } else { "" });
        let (patterns, arguments) = (names.iter().map(bang).collect::<String>(), names.join(" "));
        let body = match recursion {
            Recursion::None => self.expression(result, size),
            Recursion::Structural => self.traversal(function, size),
            Recursion::Counted => {
                let (count, end) = (&names[0], self.expression(result, size / 3));
                let step = self.step(function, &[format!("({count} - 1)")], size);
                if !function.recurs_polymorphically
                    && self.is_unsigned_safe(function)
                    && self.random.chance(25)
                {
                    let twin = self.fresh("g");
                    let first = format!(
                        "defn {name}{patterns} = {{ if ({count} <= 0) {end} ({twin} {arguments}) }}"
                    );
                    return format!("{first}\ndefn {twin} {arguments} = {{ {step} }}");
                }
                format!("if ({count} <= 0) {end}\n    {step}")
            }
        };
        format!("defn {name}{patterns} = {{ {body} }}")
    }

    /// Whether a second function with the same parameters can be inferred.
    fn is_unsigned_safe(&self, function: &Function) -> bool {
        function
            .parameters
            .iter()
            .all(|ty| !matches!(ty, Type::Forall(..)))
    }

    fn traversal(&mut self, function: &Function, size: usize) -> String {
        let traversed = &function.parameters[0];
        let arms = self.constructors(traversed).into_iter().map(|constructor| {
            self.scoped(|this| {
                let names: Vec<String> = constructor
                    .fields
                    .iter()
                    .map(|field| this.bind(field))
                    .collect();
                let smaller = names
                    .iter()
                    .zip(&constructor.fields)
                    .filter(|(_, field)| *field == traversed);
                let body = match &smaller.map(|(name, _)| name.clone()).collect::<Vec<_>>()[..] {
                    [] => this.expression(&function.result, size / 3),
                    smaller => this.step(function, smaller, size * 2 / 3),
                };
                format!("\n    {} -> {{ {body} }}", constructor.applied(&names))
            })
        });
        format!(
            "case {} of {{{} }}",
            function.names[0],
            arms.collect::<String>()
        )
    }

    /// An expression that calls the function with one of `smaller` as its first argument.
    fn step(&mut self, function: &Function, smaller: &[String], size: usize) -> String {
        let result = &function.result;
        let again = |this: &mut Self| this.recursive_call(function, smaller, size / 3);
        let producer = self.constructors(result).into_iter().rfind(|constructor| {
            constructor.fields.contains(result)
                && constructor
                    .fields
                    .iter()
                    .all(|field| self.simplest(field).is_some())
        });
        let text = match (
            self.random.weighted(&[
                3,
                3 * u32::from(size > 1),
                8 * u32::from(producer.is_some()),
                4,
            ]),
            producer,
        ) {
            _ if let Some((call, ty)) = self.call_at_other_types(function, size / 2) => {
                self.binding(&call, &ty, |this| this.expression(result, size / 2 + 1))
            }
            (0, _) => again(self),
            (1, _) => {
                let condition = self.expression(&Type::simple("Bool"), 2);
                let other = if self.random.chance(50) {
                    again(self)
                } else {
                    self.operand(result, size / 3, 10)
                };
                format!(
                    "(if {condition} {other} {})",
                    self.step(function, smaller, size / 2)
                )
            }
            (2, Some(producer)) => {
                let field = |field| {
                    if field == result {
                        again(self)
                    } else {
                        self.operand(field, size / 3, 3)
                    }
                };
                producer.applied(&producer.fields.iter().map(field).collect::<Vec<_>>())
            }
            _ => {
                let call = again(self);
                self.binding(&call, result, |this| this.expression(result, size / 2 + 1))
            }
        };
        draft::part(
            result,
            &self.simplest(result).expect("the result type has a value"),
            &text,
        )
    }

    /// Each other argument is passed on unchanged, as the optimiser likes, or is an accumulator.
    fn recursive_call(&mut self, function: &Function, smaller: &[String], size: usize) -> String {
        let mut arguments = vec![self.random.pick(smaller)];
        for (name, ty) in function.names.iter().zip(&function.parameters).skip(1) {
            let changes = self
                .random
                .chance(if ty.view().0 == "->" { 20 } else { 55 })
                && self.simplest(ty).is_some();
            arguments.push(if changes {
                draft::part("argument", name, &self.operand(ty, size, 6))
            } else {
                name.clone()
            });
        }
        format!("({} {})", function.entry.text, arguments.join(" "))
    }

    fn call_at_other_types(&mut self, function: &Function, size: usize) -> Option<(String, Type)> {
        let ("Count", _) = function.parameters[0].view() else {
            return None;
        };
        if !function.recurs_polymorphically {
            return None;
        }
        let Entry {
            text,
            variables,
            ty,
        } = &function.entry;
        let text = format!("{text} ({} - 1)", function.names[0]);
        let entry = Entry {
            text: format!("({text})"),
            variables: variables.clone(),
            ty: ty.peel(1).1.clone(),
        };
        let own = Type::Variable(variables.first()?.clone());
        let larger = Type::named(
            self.random.pick(&["Pair", "Pair", ","]),
            [own, self.some_type(0)],
        );
        self.saturated(&entry, vec![(variables[0].clone(), larger)], size)
    }
}
