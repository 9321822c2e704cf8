//! Sharing a polymorphic value among its uses at one type.
//!
//! ```text
//! let r = Right (costly n)            let r  = fun<a>() { Right<a, Int>(delay costly n) }
//! in (f r, g r)                       let r1 = delay r<()>()
//!                                     (delay f r1, delay g r1)
//! ```
//!
//! Nobody who writes `r` thinks of it as a function of `a`. So each type at which it is used gets
//! one thunk, beside the definition: a local variable, or at top level a constant. That is possible
//! where the type mentions only type variables that are in scope there. Any other use stays a call.
//!
//! The thunk only calls the generic code. Copying that for each type would be doing a strategy's
//! work.

use rustc_hash::FxHashMap;

use super::definitions::type_arguments;
use super::{Elaborator, Local, Pending};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Definition, Expr, ExprKind, Group};
use crate::front::types::Type;
use crate::ir::{self, Atom, Block, Effect, Global, Lambda, Op, Origin, Var};

#[derive(Default)]
pub struct Instances<'a> {
    /// The thunk for each value at each list of types.
    thunks: FxHashMap<(BinderId, Vec<ir::Type>), Atom>,
    /// The type arguments of every use of each polymorphic local definition.
    local_uses: FxHashMap<BinderId, Vec<&'a [Type]>>,
    /// What [`Elaborator::is_worth_sharing`] has said.
    worth_sharing: FxHashMap<BinderId, bool>,
}

pub fn is_polymorphic_value(definition: &Definition) -> bool {
    definition.parameters.is_empty()
        && !definition.type_parameters.is_empty()
        && definition.primitive.is_none()
}

impl<'a> Elaborator<'a> {
    /// The thunk for a use of a definition at `types`, if it has one. The use has the type `ty`.
    pub fn instance(
        &mut self,
        definition: &'a Definition,
        types: &[Type],
        ty: Type,
    ) -> Option<Atom> {
        if !self.is_worth_sharing(definition) {
            return None;
        }
        let id = definition.binder.id;
        let key = (id, self.types.translate_all(types));
        if let Some(&thunk) = self.instances.thunks.get(&key) {
            return Some(thunk);
        }
        if self.locals.contains_key(&id) || key.1.iter().any(|ty| ty.has_variables()) {
            return None;
        }
        let global = Global::new(self.origin_of(definition.binder));
        let constant = Atom::Constant(global, self.types.translate(ty).lazy());
        self.pending
            .push((global, Pending::Instance(definition, key.1.clone())));
        self.instances.thunks.insert(key, constant);
        Some(constant)
    }

    /// The constant for a top-level value at `types`.
    pub fn instance_constant(
        &mut self,
        definition: &'a Definition,
        types: Vec<ir::Type>,
    ) -> ir::Function {
        let constant = self.instances.thunks[&(definition.binder.id, types.clone())];
        let result = constant.ty().forced().expect("a constant is lazy");
        let generic = self.global(definition);
        let body = self.call_at(ir::Callee::Global(generic), types, result, generic.origin);
        ir::Function {
            lambda: Lambda::new(Vec::new(), Vec::new(), result, Effect::Pure, body),
            is_constant: true,
        }
    }

    /// Notes the uses of local definitions within a top-level one, since a `let` must make its
    /// thunks before its body is written.
    pub fn find_local_uses(&mut self, definition: &'a Definition) {
        let program = self.program;
        definition.body.walk(&mut |expr| {
            if let ExprKind::Variable(binder, arguments) = &expr.kind
                && !program.schemes[binder].parameters.is_empty()
                && !program.definitions.contains_key(binder)
            {
                self.instances
                    .local_uses
                    .entry(*binder)
                    .or_default()
                    .push(arguments);
            }
        });
    }

    /// The thunks for the polymorphic values of a group that has just been declared.
    pub fn local_instances(&mut self, group: &'a Group) -> Vec<(Var, Op)> {
        let mut thunks = Vec::new();
        for definition in &group.definitions {
            let id = definition.binder.id;
            let uses = self.instances.local_uses.remove(&id).unwrap_or_default();
            let Local::Function(closure, _) = self.locals[&id] else {
                continue;
            };
            if !self.is_worth_sharing(definition) {
                continue;
            }
            let signature = closure
                .ty
                .signature()
                .expect("a polymorphic value is a closure");
            for arguments in uses {
                // A parameter that is not in scope here becomes the unit. If it is in scope at the
                // use, the use has other types than this thunk, and so does not find it.
                let types = self
                    .types
                    .translate_all(type_arguments(definition, arguments));
                let key = (id, types.clone());
                if self.instances.thunks.contains_key(&key) {
                    continue;
                }
                let (_, result) = signature.open(&types);
                let thunk = closure.fresh(result.lazy());
                let body = self.call_at(
                    ir::Callee::Closure(closure.into()),
                    types,
                    result,
                    closure.origin,
                );
                self.instances.thunks.insert(key, thunk.into());
                thunks.push((thunk, Op::Delay(Box::new(body))));
            }
        }
        thunks
    }

    fn call_at(
        &mut self,
        generic: ir::Callee,
        types: Vec<ir::Type>,
        result: ir::Type,
        origin: Origin,
    ) -> Block {
        self.block(|this| {
            this.builder
                .bind(origin, result, Op::Call(generic, types, Vec::new()))
        })
    }

    /// Whether a definition is a polymorphic value in which there is something to evaluate. One
    /// like `Queue [] []` is better left as a function, which the optimiser can inline.
    pub fn is_worth_sharing(&mut self, definition: &Definition) -> bool {
        if !is_polymorphic_value(definition) {
            return false;
        }
        let id = definition.binder.id;
        if let Some(&answer) = self.instances.worth_sharing.get(&id) {
            return answer;
        }
        let answer = !self.is_inert(&definition.body);
        self.instances.worth_sharing.insert(id, answer);
        answer
    }

    /// Whether an expression only puts together values that exist, with no computation in any part.
    fn is_inert(&self, expr: &Expr) -> bool {
        let all_inert = |parts: &[Expr]| parts.iter().all(|part| self.is_inert(part));
        match &expr.kind {
            ExprKind::Literal(_)
            | ExprKind::Constructor(..)
            | ExprKind::Primitive(_)
            | ExprKind::Lambda(..)
            | ExprKind::Sequence(..)
            | ExprKind::Generalise(..) => true,
            ExprKind::Variable(binder, _) => {
                !self.definition(*binder).is_some_and(is_polymorphic_value)
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => all_inert(parts),
            ExprKind::Apply(head, arguments) => {
                let calls_nothing = match head.kind {
                    ExprKind::Constructor(..) => true,
                    ExprKind::Variable(binder, _) => self
                        .definition(binder)
                        .is_some_and(|it| arguments.len() < it.parameters.len()),
                    _ => false,
                };
                calls_nothing && all_inert(arguments)
            }
            ExprKind::Error
            | ExprKind::Case(..)
            | ExprKind::Let(..)
            | ExprKind::Instantiate(..)
            | ExprKind::Assume(..)
            | ExprKind::Supply(..)
            | ExprKind::Match { .. }
            | ExprKind::Guarded(_)
            | ExprKind::Number { .. } => false,
        }
    }

    /// The definition of a name in scope, unless it is a plain local value.
    fn definition(&self, binder: BinderId) -> Option<&'a Definition> {
        match self.locals.get(&binder) {
            Some(&Local::Function(_, definition)) => Some(definition),
            _ => self.program.definitions.get(&binder),
        }
    }
}
