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

use super::{Elaborator, Local, Pending};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Definition, Expr, ExprKind};
use crate::ir::{self, Atom, Global, Op};

#[derive(Default)]
pub struct Instances {
    /// The constant for each top-level value at each list of types.
    constants: FxHashMap<(Global, Vec<ir::Type>), Global>,
    /// What [`Elaborator::is_worth_sharing`] has said.
    worth_sharing: FxHashMap<BinderId, bool>,
}

pub fn is_polymorphic_value(definition: &Definition) -> bool {
    definition.parameters.is_empty()
        && !definition.type_parameters.is_empty()
        && definition.primitive.is_none()
}

impl<'a> Elaborator<'a> {
    /// The thunk for a use of `generic` at `types`, if it has one. That is a version of
    /// `definition` which takes only types, and the use has the type `ty`.
    pub fn instance(
        &mut self,
        definition: &'a Definition,
        generic: ir::Callee,
        types: &[ir::Type],
        ty: ir::Type,
    ) -> Option<Atom> {
        if !self.is_worth_sharing(definition) {
            return None;
        }
        match generic {
            ir::Callee::Global(_) if types.iter().any(|ty| ty.has_variables()) => None,
            ir::Callee::Global(generic) => {
                let key = (generic, types.to_vec());
                if !self.instances.constants.contains_key(&key) {
                    let global = Global::new(generic.origin);
                    self.request(global, Pending::Instance(generic, types.to_vec(), ty));
                    self.instances.constants.insert(key.clone(), global);
                }
                Some(Atom::Constant(self.instances.constants[&key], ty.lazy()))
            }
            ir::Callee::Closure(closure) => {
                let closure = closure.as_var()?;
                let group = self.lets.group_of(definition)?;
                if !types.iter().all(|&ty| group.can_mention(ty)) {
                    return None;
                }
                let thunk = group.instances.entry((closure, types.to_vec()));
                let thunk = *thunk.or_insert_with(|| {
                    let thunk = closure.fresh(ty.lazy());
                    let call = Op::Call(generic, types.to_vec(), Vec::new());
                    let body = ir::Block::giving(closure.fresh(ty), call);
                    group.bindings.push((thunk, Op::Delay(Box::new(body))));
                    thunk
                });
                Some(thunk.into())
            }
        }
    }

    /// The constant for a top-level value at `types`, where it has the type `ty`.
    pub fn instance_constant(
        &mut self,
        generic: Global,
        types: Vec<ir::Type>,
        ty: ir::Type,
    ) -> ir::Function {
        let call = Op::Call(ir::Callee::Global(generic), types, Vec::new());
        self.constant(ty, |this| this.builder.bind(generic.origin, ty, call))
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
            | ExprKind::Generalise(..)
            | ExprKind::Assume(..)
            | ExprKind::Number { .. } => true,
            ExprKind::Variable(binder, _) => {
                !self.definition(*binder).is_some_and(is_polymorphic_value)
            }
            // An overloaded value that is worth sharing has a thunk of its own.
            ExprKind::Supply(..) => true,
            ExprKind::Tuple(parts) | ExprKind::List(parts) => all_inert(parts),
            ExprKind::Apply(head, arguments) => {
                let name = match &head.kind {
                    ExprKind::Supply(name, _) => name,
                    _ => head,
                };
                let calls_nothing = match name.kind {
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
            | ExprKind::Match { .. }
            | ExprKind::Guarded(_)
            | ExprKind::Let(..)
            | ExprKind::Instantiate(..) => false,
        }
    }

    /// The definition of a name in scope, unless it is a plain local value.
    fn definition(&self, binder: BinderId) -> Option<&'a Definition> {
        match self.locals.get(&binder) {
            Some(&(Local::Function(_, definition) | Local::Overloaded(definition))) => {
                Some(definition)
            }
            _ => self.program.definitions.get(&binder),
        }
    }
}
