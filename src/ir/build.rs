//! Writes a block from top to bottom, as if control flow could stand in the middle of it.

use super::{
    Arm, Atom, Block, Callee, End, Label, Op, Operator, Origin, Prim, Statement, Type, Var,
};

#[derive(Default)]
pub struct Builder {
    statements: Vec<Statement>,
    /// What was written before each piece of control flow, outermost first.
    pending: Vec<(Vec<Statement>, Context)>,
}

enum Context {
    /// The rest of the block runs with the variable bound to what this block returns.
    After(Var, Block),
    Inside(Box<dyn FnOnce(Block) -> End>),
}

/// A point in a block that is being written.
#[derive(Clone, Copy)]
pub struct Position {
    /// How many pieces of control flow come before it.
    stretch: usize,
    index: usize,
}

impl Builder {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push(&mut self, statement: Statement) {
        self.statements.push(statement);
    }

    /// Where the next statement will go.
    pub fn position(&self) -> Position {
        Position {
            stretch: self.pending.len(),
            index: self.statements.len(),
        }
    }

    /// Puts statements at an earlier position. Positions after that one are no longer valid.
    pub fn insert(&mut self, position: Position, statements: Vec<Statement>) {
        let stretch = match self.pending.get_mut(position.stretch) {
            Some((earlier, _)) => earlier,
            None => &mut self.statements,
        };
        stretch.splice(position.index..position.index, statements);
    }

    /// Writes the statements of a block, and gives its end.
    pub fn append(&mut self, block: Block) -> End {
        self.statements.extend(block.statements);
        block.end
    }

    pub fn define(&mut self, var: Var, op: Op) -> Atom {
        self.push(Statement::Let(var, op));
        var.into()
    }

    /// Binds the operation to a new variable.
    pub fn bind(&mut self, origin: Origin, ty: Type, op: Op) -> Atom {
        self.define(Var::new(origin, ty), op)
    }

    /// Applies a primitive that has a [`Prim::fixed_result`].
    pub fn prim(&mut self, origin: Origin, prim: Prim, args: Vec<Atom>) -> Atom {
        self.bind(
            origin,
            prim.fixed_result()
                .expect("the primitive has a fixed result"),
            Op::Prim(prim, args),
        )
    }

    pub fn operate(&mut self, origin: Origin, operator: Operator, args: Vec<Atom>) -> Atom {
        self.prim(origin, Prim::Operate(operator), args)
    }

    pub fn ready(&mut self, origin: Origin, value: Atom) -> Atom {
        self.bind(
            origin,
            value.ty().lazy(),
            Op::Prim(Prim::Ready, vec![value]),
        )
    }

    pub fn force(&mut self, origin: Origin, lazy: Atom) -> Atom {
        self.bind(
            origin,
            lazy.ty().forced().expect("only a lazy value is forced"),
            Op::Force(lazy),
        )
    }

    /// A constructor or tuple, with or without fields.
    pub fn construct(&mut self, origin: Origin, ty: Type, index: u32, fields: Vec<Atom>) -> Atom {
        if fields.is_empty() {
            Atom::Nullary(ty, index)
        } else {
            self.bind(origin, ty, Op::Construct(index, fields))
        }
    }

    /// Calls a closure.
    pub fn apply(
        &mut self,
        origin: Origin,
        closure: Atom,
        types: Vec<Type>,
        args: Vec<Atom>,
    ) -> Atom {
        let (_, result) = closure
            .ty()
            .signature()
            .expect("only a closure is applied")
            .open(&types);
        self.bind(
            origin,
            result,
            Op::Call(Callee::Closure(closure), types, args),
        )
    }

    /// Runs `block` here, and goes on with `var` bound to what it returns. It may also jump out to
    /// a join point. If the rest only returns `var`, tail calls in `block` stay tail calls.
    pub fn nest(&mut self, var: Var, block: Block) -> Atom {
        self.suspend(Context::After(var, block));
        var.into()
    }

    /// Ends the block with what `context` makes of everything written from now on.
    pub fn enter(&mut self, context: impl FnOnce(Block) -> End + 'static) {
        self.suspend(Context::Inside(Box::new(context)));
    }

    /// Goes on with the fields of a tuple or of a type with one constructor.
    pub fn unpack(&mut self, product: Atom, fields: Vec<Var>) {
        self.enter(move |body| {
            End::case(
                product,
                vec![Arm {
                    key: 0,
                    fields,
                    body,
                }],
                None,
            )
        });
    }

    /// Goes on if `condition` is true, and otherwise fails with the message.
    pub fn require(&mut self, condition: Atom, message: &str) {
        let failure = End::fail(message).into();
        self.enter(move |rest| End::branch(condition, rest, failure));
    }

    /// Goes on unless the `Int` is zero.
    pub fn require_nonzero(&mut self, divisor: Atom, message: &str) {
        let zero = Arm {
            key: 0,
            fields: Vec::new(),
            body: End::fail(message).into(),
        };
        self.enter(move |rest| End::case(divisor, vec![zero], Some(rest)));
    }

    /// Goes on if `index` is in the array.
    pub fn require_index(&mut self, origin: Origin, array: Atom, index: Atom, message: &str) {
        let length = self.prim(origin, Prim::ArrayLength, vec![array]);
        let inside = self.operate(origin, Operator::Below, vec![index, length]);
        self.require(inside, message);
    }

    fn suspend(&mut self, context: Context) {
        self.pending
            .push((std::mem::take(&mut self.statements), context));
    }

    pub fn finish(self, end: End) -> Block {
        let mut rest = Block {
            statements: self.statements,
            end,
        };
        for (mut statements, context) in self.pending.into_iter().rev() {
            let end = match context {
                Context::Inside(context) => context(rest),
                Context::After(var, block) if rest.only_returns(var) => {
                    statements.extend(block.statements);
                    block.end
                }
                Context::After(var, mut entry) => {
                    let label = Label::fresh();
                    entry.each_exit_mut(&mut |block| {
                        if let End::Return(value) = block.end {
                            block.end = End::Jump(label, vec![value]);
                        }
                    });
                    End::join(label, vec![var], false, rest, entry)
                }
            };
            rest = Block { statements, end };
        }
        rest
    }

    pub fn returning(self, value: Atom) -> Block {
        self.finish(End::Return(value))
    }
}
