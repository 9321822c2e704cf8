//! Definitions, calls, and functions as values.

use rustc_hash::FxHashMap;

use super::Elaborator;
use super::control::Destination;
use crate::front::graph::components;
use crate::front::source::Span;
use crate::front::tiger::library::{Builtin, FUNCTION};
use crate::front::tiger::typed::{Definition, Function, Kind, Role, Term};
use crate::ir::{self, Atom, Effect, End, Lambda, Op, Statement, Var, atoms_of};

/// What is called.
enum Callee {
    Library(Builtin),
    Closure(Atom, Vec<ir::Type>),
}

impl Elaborator<'_> {
    pub(super) fn define(&mut self, definition: &Definition) {
        match definition {
            Definition::Variable(id, value) => {
                let value = self.value(value);
                self.declare(*id, value);
            }
            Definition::Functions(batch) => self.batch(batch),
        }
    }

    /// Only functions that really call each other stay together, so that each captures no more than
    /// it needs.
    fn batch(&mut self, batch: &[Function]) {
        let mut vars = Vec::new();
        for function in batch {
            let var = Var::new(
                self.origin_of(function.binding),
                self.types.ty(self.program.bindings[function.binding].ty),
            );
            self.values.insert(function.binding, var.into());
            vars.push(var);
        }
        let positions: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
        let (mut bindings, mut calls) = (Vec::new(), ir::OrderedSet::default());
        for (caller, function) in batch.iter().enumerate() {
            let lambda = self.lambda(function);
            lambda.body.each_atom(&mut |atom| {
                calls.extend(
                    atom.as_var()
                        .and_then(|var| positions.get(&var))
                        .map(|&callee| (caller, callee)),
                );
            });
            bindings.push(Some((vars[caller], Op::Lambda(Box::new(lambda)))));
        }
        for group in components(batch.len(), calls.iter().copied()) {
            let members = group.iter().filter_map(|&index| bindings[index].take());
            if group.len() > 1 || calls.contains(&(group[0], group[0])) {
                self.builder.push(Statement::Rec(members.collect()));
            } else {
                for (var, op) in members {
                    self.builder.define(var, op);
                }
            }
        }
    }

    fn lambda(&mut self, function: &Function) -> Lambda {
        let bindings = &self.program.bindings;
        let type_parameters = &bindings[function.binding].type_parameters;
        let type_params = self.types.enter(type_parameters);
        let params = function
            .parameters
            .iter()
            .map(|&id| Var::new(self.origin_of(id), self.types.ty(bindings[id].ty)));
        let params: Vec<Var> = params.collect();
        let body = self.block(|this| {
            for (&id, &param) in function.parameters.iter().zip(&params) {
                this.declare(id, param.into());
            }
            this.deliver(&function.body, &Destination::Return)
        });
        let result = self.types.ty(function.body.ty);
        self.types.leave(type_parameters);
        Lambda::new(type_params, params, result, Effect::Effectful, body)
    }

    fn callee(&mut self, term: &Term) -> Callee {
        let bindings = &self.program.bindings;
        match &term.kind {
            &Kind::Name(id) if let Role::Library(builtin) = bindings[id].role => {
                Callee::Library(builtin)
            }
            &Kind::Recursive(id) => Callee::Closure(
                self.current(id),
                self.types.all(&bindings[id].type_parameters),
            ),
            Kind::Instantiate(function, types) if self.has_function_body(function) => {
                Callee::Closure(self.value(function), self.types.all(types))
            }
            _ => Callee::Closure(self.value(term), Vec::new()),
        }
    }

    fn has_function_body(&self, polymorphic: &Term) -> bool {
        let types = &self.program.types;
        types
            .children(polymorphic.ty)
            .iter()
            .all(|&body| types.arguments_of(body, FUNCTION).is_some())
    }

    fn invoke(&mut self, callee: Callee, arguments: Vec<Atom>, span: Span) -> Atom {
        match callee {
            Callee::Library(builtin) => self.builtin(builtin, arguments, span),
            Callee::Closure(closure, types) => {
                self.builder
                    .apply(self.origin("result", span), closure, types, arguments)
            }
        }
    }

    pub(super) fn call(&mut self, callee: &Term, arguments: &[Term], span: Span) -> Atom {
        let (callee, arguments) = (self.callee(callee), self.all(arguments));
        self.invoke(callee, arguments, span)
    }

    /// The value of a function of the library, or of an instantiation.
    pub(super) fn closure(&mut self, term: &Term) -> Atom {
        if let Kind::Instantiate(value, types) = &term.kind
            && !self.has_function_body(value)
        {
            let callee = Callee::Closure(self.value(value), self.types.all(types));
            return self.invoke(callee, Vec::new(), term.span);
        }
        let callee = match self.callee(term) {
            Callee::Closure(closure, types) if types.is_empty() => return closure,
            callee => callee,
        };
        let (ty, origin) = (self.types.ty(term.ty), self.origin("instance", term.span));
        let signature = ty.signature().expect("the term is a function");
        let params: Vec<Var> = signature
            .params
            .iter()
            .map(|&ty| Var::new(origin.renamed("argument"), ty))
            .collect();
        let body =
            self.block(|this| End::Return(this.invoke(callee, atoms_of(&params), term.span)));
        let lambda = Lambda::new(
            Vec::new(),
            params,
            signature.result,
            Effect::Effectful,
            body,
        );
        self.builder.bind(origin, ty, Op::Lambda(Box::new(lambda)))
    }
}
