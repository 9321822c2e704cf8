//! The two primitives that build an array, as loops. Each stores every element before the array is
//! seen.

use super::Elaborator;
use crate::front::functional::builtins::{CONS, NIL};
use crate::ir::{self, Arm, Atom, Comparison, End, Label, Op, Operator, Origin, Prim, Var};

impl Elaborator<'_> {
    /// The array of `function` at each index below `length`.
    pub fn generate(&mut self, length: Atom, function: Atom, ty: ir::Type, origin: Origin) -> Atom {
        let array = self
            .builder
            .bind(origin, ty, Op::Prim(Prim::NewArray, vec![length]));
        let label = Label::fresh();
        let index = Var::new(origin.renamed("index"), ir::Type::int());
        let step = self.block_ending(|this| {
            let argument = this.builder.ready(origin, index.into());
            let element = this
                .builder
                .apply(origin, function, Vec::new(), vec![argument]);
            let next_index = this.store(array, index, element);
            End::Jump(label, vec![next_index])
        });
        let body = self.block_ending(|this| {
            let more = this.compare(Comparison::Less, [index.into(), length], origin);
            End::branch(more, step, End::Return(array).into())
        });
        let entry = End::Jump(label, vec![Atom::Int(0)]);
        let turns = End::join(label, vec![index], true, body, entry.into());
        self.nest(origin, ty, |_| turns)
    }

    /// The array of the elements of `list`, of which there are exactly `length`.
    pub fn fill(&mut self, length: Atom, list: Atom, ty: ir::Type, origin: Origin) -> Atom {
        let array = self
            .builder
            .bind(origin, ty, Op::Prim(Prim::NewArray, vec![length]));
        let element_type = ty
            .kind()
            .children()
            .next()
            .expect("an array has a type of elements");
        let label = Label::fresh();
        let index = Var::new(origin.renamed("index"), ir::Type::int());
        let cell = Var::new(origin.renamed("cell"), list.ty());
        let head = Var::new(origin, element_type.lazy());
        let tail = Var::new(origin, list.ty().lazy());
        let step = self.block_ending(|this| {
            let element = this.builder.force(origin, head.into());
            let next_index = this.store(array, index, element);
            let next_cell = this.builder.force(origin, tail.into());
            End::Jump(label, vec![next_index, next_cell])
        });
        let done = Arm {
            key: NIL.index.into(),
            fields: Vec::new(),
            body: End::Return(array).into(),
        };
        let more = Arm {
            key: CONS.index.into(),
            fields: vec![head, tail],
            body: step,
        };
        let body = End::case(cell.into(), vec![done, more], None);
        let entry = End::Jump(label, vec![Atom::Int(0), list]);
        let turns = End::join(label, vec![index, cell], true, body.into(), entry.into());
        self.nest(origin, ty, |_| turns)
    }

    /// Sets an element, and gives the next index.
    fn store(&mut self, array: Atom, index: Var, element: Atom) -> Atom {
        let (origin, index) = (index.origin, index.into());
        self.builder
            .prim(origin, Prim::SetElement, vec![array, index, element]);
        self.builder
            .operate(origin, Operator::Add, vec![index, Atom::Int(1)])
    }
}
