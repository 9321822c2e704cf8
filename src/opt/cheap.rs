//! Recognises thunks that are cheaper to run than to build, and those that only select a field.

use crate::ir::layout::Form;
use crate::ir::*;

/// The most operations and branches that a cheap thunk may have.
const LIMIT: usize = 14;

/// What stands between a cheap thunk and running it at once.
#[derive(Default)]
pub struct Survey {
    /// What it forces on the way.
    pub forced: Vec<Atom>,
    /// What it forces last and returns.
    pub passed_on: Vec<Atom>,
    pub may_fail: bool,
    cost: usize,
}

/// Gives nothing unless the body is small, and calls nothing but what it forces.
pub fn survey(body: &Block) -> Option<Survey> {
    let mut survey = Survey::default();
    survey.block(body).map(|()| survey)
}

impl Survey {
    fn block(&mut self, block: &Block) -> Option<()> {
        for (index, statement) in block.statements.iter().enumerate() {
            let Statement::Let(_, op) = statement else {
                return None;
            };
            let is_last = index + 1 == block.statements.len() && block.tail().is_some();
            let cost = match op {
                Op::Force(lazy) => {
                    if is_last {
                        &mut self.passed_on
                    } else {
                        &mut self.forced
                    }
                    .push(*lazy);
                    0
                }
                Op::Call(..) | Op::Prim(Prim::Service(_) | Prim::NewArray, _) => return None,
                Op::Prim(prim, _) if prim.purity() == Purity::Acts => return None,
                Op::Prim(Prim::Ready | Prim::Wrap { .. } | Prim::Unwrap { .. }, _) => 0,
                Op::Prim(..) => 1,
                Op::Construct(..) => 3,
                Op::Lambda(_) | Op::Delay(_) => 6,
            };
            self.pay(cost)?;
        }
        match &block.end {
            End::Join(join) if join.is_loop => return None,
            End::Fail(_) => self.may_fail = true,
            End::Case(_) => self.pay(1)?,
            _ => {}
        }
        block
            .end
            .blocks()
            .into_iter()
            .try_for_each(|inner| self.block(inner))
    }

    fn pay(&mut self, cost: usize) -> Option<()> {
        self.cost += cost;
        (self.cost <= LIMIT && self.forced.len() + self.passed_on.len() <= LIMIT / 2).then_some(())
    }
}

/// Whether a thunk selects from a lazy product, or may turn out to. The collector can then reduce it.
pub fn is_selection(op: &Op) -> bool {
    let Op::Delay(body) = op else { return false };
    match (&body.statements[..], &body.end) {
        ([Statement::Let(_, Op::Call(Callee::Global(_), _, args))], End::Return(_)) => {
            matches!(args[..], [arg] if matches!(arg.ty().forced().map(Type::kind), Some(TypeKind::Tuple(_))))
        }
        ([Statement::Let(_, Op::Force(_)), unwrapping @ ..], End::Case(case)) => {
            match (&case.arms[..], &case.default) {
                ([arm], None) => {
                    unwrapping.len() <= 1
                        && arm.body.statements.len() == 1
                        && matches!(arm.body.tail(), Some(Op::Force(_)))
                }
                _ => false,
            }
        }
        _ => false,
    }
}

/// Whether values of the type go in and out of a `Lazy` at next to no cost, or at worst in a box of one word.
pub fn is_light(layouts: &layout::Layouts, ty: Type) -> bool {
    layouts.of(ty).is_some_and(|layout| {
        layout.slots.len() == 1 && layouts.form(ty) != Some(Form::Product)
            || layout.slots.is_empty()
    })
}
