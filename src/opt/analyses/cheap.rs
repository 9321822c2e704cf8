//! Recognises thunks that are cheaper to run than to build.

use crate::ir::{Atom, Block, Calculation, End, Op, Operator, Prim, Purity, Statement};

/// The most that a cheap thunk may cost, in units of one arithmetic operation. It is about what
/// building, entering and updating a thunk costs, so running one that is never needed loses little.
const LIMIT: usize = 14;
/// The most values that it may force. Each needs a test before the thunk can be run early.
const MAX_FORCED: usize = 7;
const CONSTRUCTOR_COST: usize = 3;
const CLOSURE_COST: usize = 6;

/// What stands between a cheap thunk and running it at once.
#[derive(Default)]
pub struct Survey {
    /// What it forces on the way.
    pub forced: Vec<Atom>,
    /// What it forces last and returns. That value can be handed on unevaluated.
    pub passed_on: Vec<Atom>,
    pub may_fail: bool,
    cost: usize,
}

/// Gives nothing unless the body of the thunk is small, has no loop, and calls nothing
/// except on its way to a failure.
pub fn survey(body: &Block) -> Option<Survey> {
    let mut survey = Survey::default();
    survey.add_block(body).then_some(survey)
}

/// Whether the primitive takes a short, bounded time and has no effect.
pub fn is_quick(prim: Prim, args: &[Atom]) -> bool {
    match prim {
        Prim::Service(_) | Prim::NewArray | Prim::Operate(Operator::Math(..)) => false,
        Prim::Calculate(calculation) => is_linear(calculation, args),
        _ => prim.purity() != Purity::Acts,
    }
}

/// Whether it takes an instruction or two on small integers, and on large ones no longer than it
/// took to make them. A product counts only if one factor is a constant, since twelve squarings that
/// nobody asks for would make a number 4,096 times as long.
fn is_linear(calculation: Calculation, args: &[Atom]) -> bool {
    let is_product_or_division = matches!(
        calculation,
        Calculation::IntegerMultiply
            | Calculation::IntegerDivide
            | Calculation::IntegerRemainder
            | Calculation::IntegerFloorDivide
            | Calculation::IntegerModulo
    );
    if is_product_or_division {
        return args.iter().any(|arg| matches!(arg, Atom::Integer(_)));
    }
    calculation.comparison().is_some()
        || matches!(
            calculation,
            Calculation::IntegerFromInt
                | Calculation::IntegerFromUnsigned
                | Calculation::IntegerToInt
                | Calculation::IntegerToFloat
                | Calculation::IntegerToSingle
                | Calculation::IntegerAdd
                | Calculation::IntegerSubtract
                | Calculation::IntegerAnd
                | Calculation::IntegerOr
                | Calculation::IntegerXor
                | Calculation::IntegerShiftRight
        )
}

/// Each method says whether the thunk is still cheap.
impl Survey {
    fn add_block(&mut self, block: &Block) -> bool {
        // An attempt gives up before such a block, so what it does on the way costs nothing.
        if let End::Fail(_) = block.end {
            self.may_fail = true;
            return true;
        }
        for (index, statement) in block.statements.iter().enumerate() {
            let Statement::Let(_, op) = statement else {
                return false;
            };
            let is_tail = index + 1 == block.statements.len() && block.tail().is_some();
            if !self.add_op(op, is_tail) {
                return false;
            }
        }
        match &block.end {
            End::Join(join) if join.is_loop => return false,
            End::Case(_) if !self.pay(1) => return false,
            _ => {}
        }
        let mut inner = block.end.blocks().into_iter();
        inner.all(|block| self.add_block(block))
    }

    fn add_op(&mut self, op: &Op, is_tail: bool) -> bool {
        match op {
            Op::Force(lazy) => {
                if is_tail {
                    self.passed_on.push(*lazy);
                } else {
                    self.forced.push(*lazy);
                }
                self.forced.len() + self.passed_on.len() <= MAX_FORCED
            }
            Op::Call(..) => false,
            Op::Prim(Prim::Ready, _) => true,
            Op::Prim(prim, args) => is_quick(*prim, args) && self.pay(1),
            Op::Construct(..) => self.pay(CONSTRUCTOR_COST),
            Op::Lambda(_) | Op::Delay(_) => self.pay(CLOSURE_COST),
        }
    }

    fn pay(&mut self, cost: usize) -> bool {
        self.cost += cost;
        self.cost <= LIMIT
    }
}
