//! A version of a definition as a function, a closure, a constant or a thunk.

use super::declarations::thunk_or_closure_type;
use super::evidence::Dictionary;
use super::versions::{Key, Use, Version};
use super::{Elaborator, Goal, Held, Local, Pending};
use crate::front::functional::tree::Inlining;
use crate::front::functional::typed::{Definition, Pattern, PatternKind};
use crate::ir::{self, Atom, Effect, End, Global, Lambda, Op, TypeVar, Var};

impl<'a> Elaborator<'a> {
    /// The version that serves a use, and the types and dictionaries that it still takes. It will
    /// be written, now that it has been asked for.
    pub fn version_for(&mut self, used: Use<'a>) -> (ir::Callee, Vec<ir::Type>, Vec<Dictionary>) {
        let definition = used.definition;
        match self.locals.get(&definition.binder.id) {
            Some(&Local::Function(closure, _)) => {
                let target = ir::Callee::Closure(closure.into());
                (target, used.types, used.dictionaries)
            }
            Some(_) => {
                let (var, choice) = self.local_version(used);
                let target = ir::Callee::Closure(var.into());
                (target, choice.types, choice.dictionaries)
            }
            None => {
                let exists = |this: &Self, key: &Key| this.globals.contains_key(key);
                let choice = self.choose(used, |_| false, exists);
                let target = ir::Callee::Global(self.global(definition, choice.key));
                (target, choice.types, choice.dictionaries)
            }
        }
    }

    fn global(&mut self, definition: &'a Definition, key: Key) -> Global {
        if let Some(&global) = self.globals.get(&key) {
            return global;
        }
        let global = Global::new(self.origin_of(definition.binder));
        let version = self.version(definition, &key);
        self.globals.insert(key, global);
        self.request(global, Pending::Version(version));
        global
    }

    pub fn top_level(&mut self, version: Version<'a>) -> ir::Function {
        let definition = version.meaning.definition;
        self.find_top_level_knot(definition);
        let is_constant = version.is_constant();
        let lambda = self.taking_messages(definition, |this| this.function(version));
        ir::Function {
            is_constant,
            ..lambda.into()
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
            PatternKind::Variable(binder) | PatternKind::As(binder, _) => self.origin_of(*binder),
            PatternKind::Strict(inner) => return self.parameter(inner),
            _ => self.origin("argument", pattern.span),
        };
        Var::new(origin, self.types.translate(pattern.ty).lazy())
    }

    /// A version as a lambda with all its parameters.
    pub fn function(&mut self, version: Version<'a>) -> Lambda {
        let Version {
            meaning,
            variables,
            passed,
            lineage,
        } = version;
        let definition = meaning.definition;
        let outer = std::mem::replace(&mut self.versions.lineage, lineage);
        let entered = self.enter_use(&meaning);
        let params = self.parameters(&definition.parameters);
        let body = self.abstraction(&variables, &passed, |this| {
            End::Return(if this.knots.has(definition) {
                this.enter_knot(definition, &variables, &params)
            } else {
                this.body(definition, &params)
            })
        });
        let result = self.types.translate(definition.body.ty);
        self.leave(entered);
        self.versions.lineage = outer;
        let params = [passed, params].concat();
        Lambda {
            inlining: match definition.inlining {
                Inlining::Usual => ir::Inlining::Usual,
                Inlining::Hinted => ir::Inlining::Hinted,
                Inlining::Never => ir::Inlining::Never,
            },
            ..Lambda::new(variables, params, result, Effect::Pure, body)
        }
    }

    /// Matches `params` against a definition's patterns, and evaluates its right-hand side.
    pub fn body(&mut self, definition: &'a Definition, params: &[Var]) -> Atom {
        let arguments = Held::all(params);
        self.clause(
            &definition.parameters,
            &arguments,
            &definition.body,
            Goal::Value,
        )
    }

    /// The type of the thunk or closure for a definition, whose type parameters are in scope. A
    /// closure is polymorphic in `variables`, and takes `passed` first.
    pub fn local_type(
        &mut self,
        definition: &Definition,
        variables: &[TypeVar],
        passed: &[Var],
    ) -> ir::Type {
        let mut params: Vec<ir::Type> = passed.iter().map(|param| param.ty).collect();
        for pattern in &definition.parameters {
            params.push(self.types.translate(pattern.ty).lazy());
        }
        let result = self.types.translate(definition.body.ty);
        thunk_or_closure_type(variables, params, result)
    }

    /// The action that `definition` is, as the function that a program starts with.
    pub fn start(&mut self, definition: &'a Definition) -> Lambda {
        let ty = self.types.translate(definition.ty);
        self.action(ty, |this| this.produce(&definition.body, Goal::Run))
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
