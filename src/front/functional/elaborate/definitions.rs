//! Definitions, at top level and in a `let`, and what a use of one means.

use super::calls::Callee;
use super::{Elaborator, Goal, Held, Local, Pending};
use crate::front::functional::typed::{Definition, Expr, ExprKind, Group, Pattern, PatternKind};
use crate::front::types::Type;
use crate::ir::{self, Atom, Block, Effect, Global, Lambda, Op, Statement, TypeVar, Var};

/// What a name stands for where it is used.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Value(Held),
    Callee(Callee<'a>),
}

/// Whether a definition has no parameters of either sort, and so stands for one value.
pub fn is_constant(definition: &Definition) -> bool {
    definition.parameters.is_empty() && definition.type_parameters.is_empty()
}

impl<'a> Elaborator<'a> {
    /// What `expr` means, if it is a variable, a constructor or a primitive.
    pub fn meaning(&mut self, expr: &'a Expr) -> Option<Meaning<'a>> {
        let (binder, arguments) = match &expr.kind {
            ExprKind::Constructor(variant, _) => {
                return Some(Meaning::Callee(Callee::Constructor(*variant)));
            }
            ExprKind::Primitive(primitive) => {
                return Some(Meaning::Callee(Callee::Primitive(*primitive)));
            }
            ExprKind::Variable(binder, arguments) => (binder, arguments),
            _ => return None,
        };
        let (definition, closure) = match self.locals.get(binder) {
            Some(&Local::Value(held)) => return Some(Meaning::Value(held)),
            Some(&Local::Function(closure, definition)) => (definition, Some(closure)),
            None => (&self.program.definitions[binder], None),
        };
        if let Some(primitive) = definition.primitive {
            return Some(Meaning::Callee(Callee::Primitive(primitive)));
        }
        if is_constant(definition) {
            let constant = Atom::Constant(
                self.global(definition),
                self.types.translate(expr.ty).lazy(),
            );
            return Some(Meaning::Value(Held::Lazy(constant)));
        }
        let types = type_arguments(definition, arguments);
        if let Some(meaning) = self.tied(definition, types) {
            return Some(meaning);
        }
        if let Some(thunk) = self.instance(definition, types, expr.ty) {
            return Some(Meaning::Value(Held::Lazy(thunk)));
        }
        Some(Meaning::Callee(Callee::Function {
            definition,
            types,
            closure,
        }))
    }

    /// The global of a top-level definition, which is written once it has been asked for.
    pub fn global(&mut self, definition: &'a Definition) -> Global {
        if let Some(&global) = self.globals.get(&definition.binder.id) {
            return global;
        }
        let global = Global::new(self.origin_of(definition.binder));
        self.globals.insert(definition.binder.id, global);
        self.pending.push((global, Pending::Definition(definition)));
        global
    }

    pub fn top_level(&mut self, definition: &'a Definition) -> ir::Function {
        self.find_top_level_knot(definition);
        if !self.knots.has(definition) {
            self.find_local_uses(definition);
        }
        let variables = self.types.variables(&definition.type_parameters);
        let lambda = self.taking_messages(definition, |this| this.function(definition, variables));
        ir::Function {
            lambda,
            is_constant: is_constant(definition),
        }
    }

    pub fn parameters(&mut self, patterns: &[Pattern]) -> Vec<Var> {
        patterns
            .iter()
            .map(|pattern| self.parameter(pattern))
            .collect()
    }

    fn parameter(&mut self, pattern: &Pattern) -> Var {
        let origin = match &pattern.kind {
            PatternKind::Variable(binder) => self.origin_of(*binder),
            PatternKind::Strict(inner) => return self.parameter(inner),
            _ => self.origin("argument", pattern.span),
        };
        Var::new(origin, self.types.translate(pattern.ty).lazy())
    }

    /// A definition as a lambda with all its parameters, where `variables` stand for its type
    /// parameters.
    fn function(&mut self, definition: &'a Definition, variables: Vec<TypeVar>) -> Lambda {
        let scope = self.types.enter(&definition.type_parameters, &variables);
        let params = self.parameters(&definition.parameters);
        let body = if self.knots.has(definition) {
            self.block(|this| this.enter_knot(definition, &variables, &params))
        } else {
            self.body(definition, &params)
        };
        let result = self.types.translate(definition.body.ty);
        self.types.leave(scope);
        Lambda::new(variables, params, result, Effect::Pure, body)
    }

    /// Matches `params` against a definition's patterns, and evaluates its right-hand side.
    pub fn body(&mut self, definition: &'a Definition, params: &[Var]) -> Block {
        let arguments = ir::atoms_of(params);
        self.block(|this| this.clause(&definition.parameters, &arguments, &definition.body))
    }

    /// The type of the thunk or closure for a definition, whose type parameters are in scope. A
    /// closure is polymorphic in `variables`.
    pub fn local_type(&mut self, definition: &Definition, variables: &[TypeVar]) -> ir::Type {
        let mut params = Vec::with_capacity(definition.parameters.len());
        for pattern in &definition.parameters {
            params.push(self.types.translate(pattern.ty).lazy());
        }
        let result = self.types.translate(definition.body.ty);
        if params.is_empty() && variables.is_empty() {
            result.lazy()
        } else {
            ir::Type::function(variables, params, result, Effect::Pure)
        }
    }

    /// Writes one group of a `let`, and brings it into scope.
    pub fn group(&mut self, group: &'a Group) {
        if let [definition] = &group.definitions[..]
            && !group.recursive
            && is_constant(definition)
        {
            let value = self.suspend(&definition.body, &definition.binder.name.text);
            self.locals
                .insert(definition.binder.id, Local::Value(Held::Lazy(value)));
            return;
        }
        // In a recursive group any right-hand side may use any of these, so all are declared first.
        let declared: Vec<(Var, Vec<TypeVar>)> = group
            .definitions
            .iter()
            .map(|it| self.declare(it))
            .collect();
        let instances = self.local_instances(group);
        let mut members = Vec::new();
        if let Some(knot) = self.local_knot(group) {
            members.push(knot);
        }
        for (definition, (var, variables)) in group.definitions.iter().zip(declared) {
            let lambda = self.function(definition, variables);
            members.push((var, thunk_or_closure(lambda)));
        }
        members.extend(instances);
        if group.recursive {
            self.builder.push(Statement::Rec(members));
        } else {
            for (var, op) in members {
                self.builder.push(Statement::Let(var, op));
            }
        }
    }

    /// Brings a local definition into scope. Gives its variable, and those for its type parameters.
    fn declare(&mut self, definition: &'a Definition) -> (Var, Vec<TypeVar>) {
        let variables = self.types.variables(&definition.type_parameters);
        let scope = self.types.enter(&definition.type_parameters, &variables);
        let ty = self.local_type(definition, &variables);
        self.types.leave(scope);
        let var = Var::new(self.origin_of(definition.binder), ty);
        let local = if is_constant(definition) {
            Local::Value(Held::Lazy(var.into()))
        } else {
            Local::Function(var, definition)
        };
        self.locals.insert(definition.binder.id, local);
        (var, variables)
    }

    /// The action that `definition` is, as the function that a program starts with.
    pub fn start(&mut self, definition: &'a Definition) -> Lambda {
        self.find_local_uses(definition);
        self.action(definition.ty, |this| {
            this.produce(&definition.body, Goal::Run)
        })
    }
}

/// The types at which a definition is used. A use from within the batch that inferred it has none
/// written, and means its own parameters.
pub fn type_arguments<'a>(definition: &'a Definition, written: &'a [Type]) -> &'a [Type] {
    if written.is_empty() {
        &definition.type_parameters
    } else {
        written
    }
}

/// A lambda without parameters of either sort is a thunk.
pub fn thunk_or_closure(lambda: Lambda) -> Op {
    if lambda.params.is_empty() && lambda.type_params.is_empty() {
        Op::Delay(Box::new(lambda.body))
    } else {
        Op::Lambda(Box::new(lambda))
    }
}
