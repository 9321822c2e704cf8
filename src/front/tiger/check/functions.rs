//! Declarations of variables and functions, and their generalisation in ImplicitPoly-Tiger.

use super::errors::Because;
use super::{Checker, TypeName};
use crate::front::diagnostic::Diagnostic;
use crate::front::graph::components;
use crate::front::tiger::explicit::parameter_name;
use crate::front::tiger::library::{FUNCTION, TUPLE};
use crate::front::tiger::syntax::{
    Declaration, ExprKind, FunctionDeclaration, Name, TypeExpr, VariableDeclaration,
};
use crate::front::tiger::typed::{BindingId, Definition, Function, Role};
use crate::front::types::Type;

/// The most functions of one name in one batch. Each call is compared with all of them.
const MAX_OVERLOADS: usize = 256;

/// A function's types, as its body knows them.
struct Header {
    type_parameters: Vec<Type>,
    parameters: Vec<Type>,
    result: Type,
}

impl Checker<'_> {
    pub(super) fn definition(&mut self, declaration: &Declaration) -> Option<Definition> {
        match declaration {
            Declaration::Types(batch) => {
                self.type_batch(batch);
                None
            }
            Declaration::Functions(batch) => {
                Some(Definition::Functions(self.function_batch(batch)))
            }
            Declaration::Variable(variable) => Some(self.variable(variable)),
        }
    }

    fn variable(
        &mut self,
        VariableDeclaration {
            name,
            annotation,
            value,
        }: &VariableDeclaration,
    ) -> Definition {
        let (term, ty) = match (annotation, &value.kind) {
            (Some(annotation), _) => {
                let ty = self.written(annotation);
                (
                    self.check(value, ty, Because::Declared(annotation.span)),
                    ty,
                )
            }
            // A name has no effect and makes nothing that can be changed, so the variable is as
            // general as it is.
            (None, &ExprKind::Name(other))
                if self.is_implicit && !self.survey.assigned.contains(&name.span) =>
            {
                let term = self.name(other, None);
                let ty = term.ty;
                (term, ty)
            }
            (None, _) => {
                let term = self.infer(value, None);
                let ty = self.known(&term, Some(&format!("write `var {name}: TYPE := ...`")));
                (term, ty)
            }
        };
        Definition::Variable(self.bind(*name, ty, Role::Variable), term)
    }

    fn function_batch(&mut self, batch: &[FunctionDeclaration]) -> Vec<Function> {
        let first = self.bindings.len();
        for function in batch {
            self.bind(function.name, Type::ERROR, Role::Function(first));
        }
        let groups = if self.is_implicit {
            self.distinct(batch.iter().map(|function| function.name), "function");
            components(
                batch.len(),
                self.survey
                    .calls
                    .remove(&batch[0].name.span)
                    .unwrap_or_default(),
            )
        } else {
            vec![(0..batch.len()).collect()]
        };
        let mut functions = Vec::new();
        for group in groups {
            functions.extend(
                self.group(
                    &group
                        .iter()
                        .map(|&index| (first + index, &batch[index]))
                        .collect::<Vec<_>>(),
                ),
            );
        }
        functions.sort_by_key(|function| function.binding);
        functions
    }

    /// Checks functions that may call each other.
    fn group(&mut self, members: &[(BindingId, &FunctionDeclaration)]) -> Vec<Function> {
        let mark = self.needs.mark();
        self.types.enter();
        let headers: Vec<Header> = members
            .iter()
            .map(|&(id, function)| self.header(id, function))
            .collect();
        if self.is_implicit {
            self.unfinished.extend(members.iter().map(|(id, _)| id));
        } else {
            for &(id, _) in members.iter() {
                self.check_overload(id);
            }
        }
        let bodies = members
            .iter()
            .zip(&headers)
            .map(|(&(id, function), header)| self.body(id, function, header));
        let functions = bodies.collect();
        self.leave_group(mark);
        if self.is_implicit {
            for &(id, _) in members.iter() {
                self.generalise(id);
            }
        }
        functions
    }

    fn header(&mut self, id: BindingId, function: &FunctionDeclaration) -> Header {
        self.members(function.type_parameters.iter().copied(), "type parameter");
        self.members(
            function.parameters.iter().map(|(name, _)| *name),
            "parameter",
        );
        let type_parameters = match function.type_parameters.first() {
            Some(first) if self.is_implicit => {
                vec![
                    self.explicit_only("type parameters on functions", first.span);
                    function.type_parameters.len()
                ]
            }
            _ => function
                .type_parameters
                .iter()
                .map(|name| self.types.parameter(Some(&name.symbol)))
                .collect(),
        };
        let mark = self.type_names.mark();
        self.bind_type_parameters(&function.type_parameters, &type_parameters);
        let parameters: Vec<Type> = function
            .parameters
            .iter()
            .map(|(name, ty)| self.parameter(*name, ty))
            .collect();
        let result = match &function.result {
            Some(result) => self.written(result),
            None if self.is_implicit => self.types.variable(),
            None => self.simple(TUPLE),
        };
        self.type_names.restore(mark);
        self.bindings[id].ty = self
            .types
            .apply(FUNCTION, &[&parameters[..], &[result]].concat());
        if !self.is_implicit {
            let names = function.type_parameters.iter().map(Name::to_string);
            self.close(id, type_parameters.clone(), names);
        }
        Header {
            type_parameters,
            parameters,
            result,
        }
    }

    fn bind_type_parameters(&mut self, names: &[Name], types: &[Type]) {
        for (name, &ty) in names.iter().zip(types) {
            self.type_names
                .bind(name.symbol, TypeName::Parameter(ty, name.span));
        }
    }

    fn parameter(&mut self, name: Name, annotation: &Option<TypeExpr>) -> Type {
        match annotation {
            Some(ty) => self.written(ty),
            None if self.is_implicit => self.types.variable(),
            None => self.fail(
                Diagnostic::error(format!("the parameter `{name}` has no type"), name.span).hint(
                    format!("write `{name}: TYPE`; types are inferred only in a `.itig` file"),
                ),
            ),
        }
    }

    /// Quantifies the type of a function over `parameters`.
    fn close(&mut self, id: BindingId, parameters: Vec<Type>, names: impl Iterator<Item = String>) {
        let (ty, span) = (self.bindings[id].ty, self.bindings[id].name.span);
        let quantified: Vec<Type> = names.map(|name| self.types.quantified(&name)).collect();
        let closed = self
            .types
            .substitute(ty, &parameters, &quantified)
            .map(|body| self.types.forall(&quantified, body));
        self.bindings[id].ty = self.bounded(closed, span);
        self.bindings[id].type_parameters = parameters;
        self.mentioned.push((self.bindings[id].ty, span));
    }

    fn generalise(&mut self, id: BindingId) {
        self.unfinished.remove(&id);
        let parameters = self.types.generalise(self.bindings[id].ty).parameters;
        let names = (0..parameters.len()).map(parameter_name);
        self.close(id, parameters, names);
    }

    fn body(
        &mut self,
        binding: BindingId,
        function: &FunctionDeclaration,
        header: &Header,
    ) -> Function {
        let (values, type_names) = (self.values.mark(), self.type_names.mark());
        self.depth += 1;
        self.bind_type_parameters(&function.type_parameters, &header.type_parameters);
        let parameters = function.parameters.iter().zip(&header.parameters);
        let parameters = parameters
            .map(|((name, _), &ty)| self.bind(*name, ty, Role::Parameter))
            .collect();
        let because = match &function.result {
            Some(result) => Because::Declared(result.span),
            None if self.is_implicit => Because::Recursion(function.name),
            None => Because::Procedure(function.name),
        };
        let body = self.check(&function.body, header.result, because);
        self.depth -= 1;
        self.values.restore(values);
        self.type_names.restore(type_names);
        Function {
            binding,
            parameters,
            body,
        }
    }

    /// Compares a function with the earlier ones of its name in its batch.
    fn check_overload(&mut self, id: BindingId) {
        let (name, role) = (self.bindings[id].name, self.bindings[id].role);
        let namesakes = self.values.all(name.symbol);
        let earlier = namesakes[..namesakes.partition_point(|&other| other < id)]
            .iter()
            .rev()
            .copied();
        let earlier: Vec<_> = earlier
            .take_while(|&other| self.bindings[other].role == role)
            .take(MAX_OVERLOADS)
            .collect();
        if earlier.len() == MAX_OVERLOADS {
            let title = format!("one batch has more than {MAX_OVERLOADS} functions named `{name}`");
            self.fail(Diagnostic::error(title, name.span));
        } else if let Some(other) = earlier
            .into_iter()
            .find(|&other| self.have_equal_parameters(other, id))
        {
            let first = self.bindings[other].name.span;
            let error = Diagnostic::error(
                format!("the function `{name}` is declared twice"),
                name.span,
            )
            .label("declared again here, with the same parameter types")
            .also(first, "first declared here");
            self.fail(error.note("Consecutive function declarations are one batch."));
            self.bindings[id].ty = Type::ERROR;
        }
    }

    pub(super) fn have_equal_parameters(&mut self, first: BindingId, second: BindingId) -> bool {
        let arguments = self.bindings[second].type_parameters.clone();
        let parameters = [first, second].map(|id| self.parameters_at(id, &arguments));
        let [Some(first), Some(second)] = parameters else {
            return false;
        };
        first.len() == second.len()
            && first.into_iter().zip(second).all(|(first, second)| {
                !self.is_error(first)
                    && !self.is_error(second)
                    && self.types.unify(first, second).is_ok()
            })
    }

    /// The parameter types of a function at these type arguments, if it takes that many.
    pub(super) fn parameters_at(&mut self, id: BindingId, arguments: &[Type]) -> Option<Vec<Type>> {
        let binding = &self.bindings[id];
        if binding.type_parameters.len() != arguments.len() {
            return None;
        }
        let opened = self.types.open(binding.ty, arguments).ok()?;
        Some(
            self.types
                .arguments_of(opened, FUNCTION)?
                .split_last()?
                .1
                .to_vec(),
        )
    }
}
