//! Declarations of variables and functions, and calls of the functions.
//!
//! A function's first parameter is its fuel, which each recursive call lowers. For each type
//! parameter it also takes a value and a procedure that prints one, so that its body can make and
//! show values of every type.

use super::types::{Type, angled};
use super::{CAPTURE, Entry, Generator, joined};
use crate::draft;

#[derive(Clone)]
pub struct Function {
    name: String,
    variables: Vec<String>,
    parameters: Vec<Type>,
    result: Type,
    /// Inside its own body, the name of its fuel.
    fuel: Option<String>,
}

impl Function {
    /// With those that each type parameter brings.
    fn all_parameters(&self) -> Vec<Type> {
        let brought = self.variables.iter().flat_map(|name| {
            let ty = Type::Variable(name.clone());
            [ty.clone(), Type::Function(vec![ty], Type::Unit.into())]
        });
        [Type::Int]
            .into_iter()
            .chain(brought)
            .chain(self.parameters.iter().cloned())
            .collect()
    }
}

impl Generator<'_> {
    pub fn declaration(&mut self, size: usize) -> String {
        if size > 2 && self.random.chance(30) {
            self.function(size)
        } else {
            self.variable(size)
        }
    }

    pub fn variable(&mut self, size: usize) -> String {
        let (name, ty) = (self.fresh("v"), self.some_type(2));
        let annotation = if self.random.chance(50) {
            self.annotation(&ty)
        } else {
            String::new()
        };
        let value = self.expression(&ty, size);
        self.scope.push(Entry {
            text: name.clone(),
            ty,
            is_assignable: true,
        });
        let [open, close] = CAPTURE;
        format!(
            "var {name}{annotation} := {value} {open}function see_{name}() = ({name}; ()){close}\n"
        )
    }

    /// A function as a value. `body` is given the names of the parameters.
    pub fn lambda(
        &mut self,
        parameters: &[Type],
        result: &Type,
        body: impl FnOnce(&mut Self, &[String]) -> String,
    ) -> String {
        let name = self.fresh("g");
        let names: Vec<String> = parameters.iter().map(|_| self.fresh("x")).collect();
        let rest = self.after_name(&names, parameters, result, parameters.len(), |this| {
            body(this, &names)
        });
        format!("(let function {name}{rest} in {name} end)")
    }

    /// A function's parameters, result and body. The last `assignable` parameters may be assigned.
    fn after_name(
        &mut self,
        names: &[String],
        types: &[Type],
        result: &Type,
        assignable: usize,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let in_loop = std::mem::take(&mut self.in_loop);
        let body = self.scoped(|this| {
            for (index, (name, ty)) in names.iter().zip(types).enumerate() {
                this.scope.push(Entry {
                    text: name.clone(),
                    ty: ty.clone(),
                    is_assignable: index + assignable >= names.len(),
                });
            }
            body(this)
        });
        self.in_loop = in_loop;
        let parameters = joined(
            names
                .iter()
                .zip(types)
                .map(|(name, ty)| format!("{name}{}", self.annotation(ty))),
        );
        format!("({parameters}){} = {body}", self.annotation(result))
    }

    pub fn function(&mut self, size: usize) -> String {
        let (name, fuel) = (self.fresh("f"), self.fresh("fuel"));
        let variables: Vec<String> = (0..self.random.pick(&[0, 1, 1, 1, 2]))
            .map(|_| self.fresh("a"))
            .collect();
        let outer = self.variables.len();
        self.variables.extend(variables.clone());
        let length = self.random.between(1, 3);
        let (parameters, result) = (self.some_types(length, 2), self.some_result(1));
        let function = Function {
            name,
            variables,
            parameters,
            result,
            fuel: None,
        };
        let brought = function
            .variables
            .iter()
            .flat_map(|name| [format!("some_{name}"), format!("show_{name}")]);
        let names: Vec<String> = [fuel.clone()]
            .into_iter()
            .chain(brought)
            .chain((0..length).map(|_| self.fresh("p")))
            .collect();
        let rest = self.after_name(
            &names,
            &function.all_parameters(),
            &function.result,
            length,
            |this| this.body(&function, &fuel, size),
        );
        self.variables.truncate(outer);
        let text = format!(
            "function {}{}{rest}\n",
            function.name,
            self.type_arguments(&function.variables)
        );
        self.functions.push(function);
        text
    }

    fn body(&mut self, function: &Function, fuel: &str, size: usize) -> String {
        let (first, last) = (
            self.expression(&Type::Unit, size),
            self.expression(&function.result, size),
        );
        if self.random.chance(50) {
            return format!("(\n  {first};\n  {last})");
        }
        let inner = Function {
            fuel: Some(fuel.to_owned()),
            ..function.clone()
        };
        let (call, ty) = self.call_of(&inner, None, size / 3);
        let again = if ty == function.result && self.random.chance(60) {
            call
        } else {
            format!(
                "({}; {})",
                self.show_once(&ty, &call),
                self.expression(&function.result, size / 3)
            )
        };
        format!("(\n  {first};\n  if {fuel} <= 0 then {last}\n  else {again})")
    }

    /// A call of some function in scope, and its type.
    pub fn call(&mut self, wanted: Option<&Type>, size: usize) -> Option<(String, Type)> {
        let fits = |function: &&Function| match (&function.result, wanted) {
            (Type::Variable(name), Some(_)) if function.variables.contains(name) => true,
            (result, _) => wanted.is_none_or(|wanted| wanted == result),
        };
        let function = self
            .random
            .recent(&self.functions.iter().filter(fits).collect::<Vec<_>>())?
            .clone();
        Some(self.call_of(&function, wanted, size))
    }

    pub fn call_of(
        &mut self,
        function: &Function,
        wanted: Option<&Type>,
        size: usize,
    ) -> (String, Type) {
        let is_monomorphic =
            function.fuel.is_some() && (self.is_expandable || self.random.chance(50));
        let types =
            function
                .variables
                .iter()
                .map(|name| match (Type::Variable(name.clone()), wanted) {
                    (own, _) if is_monomorphic => own,
                    (own, Some(wanted)) if own == function.result => wanted.clone(),
                    _ => self.some_type(1),
                });
        let types: Vec<Type> = types.collect();
        let mut arguments = vec![function.fuel.as_ref().map_or_else(
            || self.random.below(3).to_string(),
            |fuel| format!("{fuel} - 1"),
        )];
        for ty in &types {
            arguments.push(self.expression(ty, size / 2));
            arguments.push(
                self.lambda(std::slice::from_ref(ty), &Type::Unit, |this, names| {
                    this.show(ty, &names[0])
                }),
            );
        }
        for parameter in &function.parameters {
            arguments.push(self.expression(&parameter.at(&function.variables, &types), size / 2));
        }
        let result = function.result.at(&function.variables, &types);
        let rest = format!("{}({})", self.type_arguments(&types), joined(arguments));
        let is_passed = !self.is_expandable && !types.is_empty() && self.random.chance(30);
        let text = if is_passed {
            self.passed(function) + &rest
        } else {
            function.name.clone() + &rest
        };
        (draft::part(&result, &self.simplest(&result), &text), result)
    }

    /// The function, after a trip through a polymorphic parameter.
    fn passed(&mut self, function: &Function) -> String {
        let plain = Type::Function(function.all_parameters(), function.result.clone().into());
        let (ty, name) = (
            format!("poly{} {plain}", angled(&function.variables)),
            self.fresh("pass"),
        );
        format!(
            "(let function {name}(f: {ty}): {ty} = f in {name}({}) end)",
            function.name
        )
    }
}
