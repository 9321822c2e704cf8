//! One walk over a function, from the top down, which rebuilds it.
//!
//! A thunk, lambda or join point with one use is set aside untouched where it is bound, and walked where it is used.
//! Only code that has been walked already is ever copied, so nothing that is set aside can be wanted twice.

use super::facts::{Facts, Shape};
use super::inline::{Allowance, Inliner, SMALL};
use super::occurrences::Occurrences;
use crate::ir::*;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Says whether anything changed.
pub fn walk(
    own: (Global, Effect),
    body: &mut Block,
    program: &Program,
    inliner: &Inliner,
    allowance: &mut Allowance,
) -> bool {
    let (mut occurrences, substitution, closures, joins): (Occurrences, _, _, _) =
        Default::default();
    occurrences.add(body);
    let facts = Facts::new(program, &inliner.layouts, own);
    let mut walker = Walker {
        program,
        inliner,
        allowance,
        occurrences,
        facts,
        substitution,
        closures,
        joins,
        changed: false,
    };
    *body = walker.block(std::mem::take(body).into());
    walker.changed
}

/// What is left of a block that is being walked.
struct Rest {
    statements: std::vec::IntoIter<Statement>,
    end: End,
}

impl From<Block> for Rest {
    fn from(block: Block) -> Self {
        Self {
            statements: block.statements.into_iter(),
            end: block.end,
        }
    }
}

enum Target {
    Moved(Vec<Var>, Rest),
    Copied(Rc<(Vec<Var>, Block)>),
    /// With the number of jumps to it that have been written.
    Kept(u32),
}

struct Walker<'a> {
    program: &'a Program,
    inliner: &'a Inliner,
    allowance: &'a mut Allowance,
    occurrences: Occurrences,
    facts: Facts<'a>,
    substitution: FxHashMap<Var, Atom>,
    /// Those that are set aside.
    closures: FxHashMap<Var, Op>,
    joins: FxHashMap<Label, Target>,
    changed: bool,
}

/// Whether a join point's body is worth copying to each jump.
fn is_tiny(statements: &[Statement], end: &End) -> bool {
    let is_plain =
        |statement: &Statement| matches!(statement, Statement::Let(_, op) if op.block().is_none());
    statements.len() <= 3 && statements.iter().all(is_plain) && end.blocks().is_empty()
}

impl Walker<'_> {
    /// Walks a block, and forgets what it learnt there.
    fn block(&mut self, rest: Rest) -> Block {
        let (mark, mut statements) = (self.facts.mark(), Vec::new());
        let end = self.rest(rest, &mut statements);
        self.facts.restore(mark);
        Block { statements, end }
    }

    fn rest(&mut self, mut rest: Rest, out: &mut Vec<Statement>) -> End {
        while let Some(statement) = rest.statements.next() {
            match statement {
                Statement::Let(var, op) if self.occurrences.is_movable(var) => {
                    _ = self.closures.insert(var, op)
                }
                Statement::Let(var, mut op) => {
                    op.atoms_mut()
                        .for_each(|atom| *atom = self.operand(*atom, out));
                    if let Some(body) = self.unfolding(&op) {
                        return self.inline(body, var, rest, out);
                    }
                    self.bind(var, op, out);
                }
                Statement::Rec(mut group) => {
                    group.iter_mut().for_each(|(_, op)| self.enter(op, out));
                    out.push(Statement::Rec(group));
                }
            }
        }
        rest.end
            .atoms_mut()
            .iter_mut()
            .for_each(|atom| *atom = self.operand(*atom, out));
        match rest.end {
            End::Case(case) => self.case(*case, out),
            End::Join(join) if join.is_loop => self.repeat(*join, out),
            End::Join(join) => {
                let is_single = self.occurrences.has_one_jump(join.label);
                self.join(
                    join.label,
                    join.params,
                    join.body.into(),
                    join.entry,
                    is_single,
                    out,
                )
            }
            End::Jump(label, args) => self.jump(label, args, out),
            end => end,
        }
    }

    fn operand(&mut self, atom: Atom, out: &mut Vec<Statement>) -> Atom {
        match atom {
            Atom::Var(var) => self.substitution.get(&var).copied().unwrap_or(atom),
            Atom::Constant(constant, ty)
                if self.inliner.wants_constant(constant, self.allowance) =>
            {
                let body = Renamer::default().block(&self.program.functions[&constant].lambda.body);
                let End::Return(value) = self.rest(body.into(), out) else {
                    unreachable!("a static constant has no control flow")
                };
                self.changed = true;
                self.bind(
                    Var::new(constant.origin, ty),
                    Op::Prim(Prim::Ready, vec![value]),
                    out,
                )
            }
            _ => atom,
        }
    }

    fn replace(&mut self, vars: &[Var], values: &[Atom]) {
        self.substitution
            .extend(vars.iter().copied().zip(values.iter().copied()));
        self.changed = true;
    }

    /// The code to run in place of a call or a `force`.
    fn unfolding(&mut self, op: &Op) -> Option<Block> {
        let moved = op
            .atoms()
            .next()
            .and_then(|atom| self.closures.remove(&atom.as_var()?));
        let copy = match (op, moved) {
            (_, Some(Op::Delay(body))) => return Some(*body),
            (Op::Call(_, types, args), Some(Op::Lambda(lambda))) if types.is_empty() => {
                self.replace(&lambda.params, args);
                return Some(lambda.body);
            }
            (Op::Call(_, types, args), Some(Op::Lambda(lambda))) => {
                Renamer::apply(&lambda, types, args)
            }
            (Op::Call(Callee::Closure(closure), types, args), _) => {
                let Some(Shape::Lambda(Some(lambda))) = self.facts.shape(*closure) else {
                    return None;
                };
                self.allowance
                    .spend(SMALL)
                    .then(|| Renamer::apply(&lambda, types, args))?
            }
            (Op::Call(Callee::Global(callee), types, args), _) => {
                let promising = args.iter().any(|arg| self.facts.is_promising(*arg));
                let wanted = self.inliner.wants_call(*callee, promising, self.allowance);
                wanted
                    .then(|| Renamer::apply(&self.program.functions[callee].lambda, types, args))?
            }
            _ => return None,
        };
        self.occurrences.add(&copy);
        Some(copy)
    }

    /// Walks `body`, and then `rest` with `var` bound to what it returned.
    fn inline(&mut self, mut body: Block, var: Var, rest: Rest, out: &mut Vec<Statement>) -> End {
        self.changed = true;
        if rest.statements.len() == 0
            && matches!(rest.end, End::Return(value) if value == var.into())
        {
            return self.rest(body.into(), out);
        }
        let label = Label::fresh();
        let is_single = redirect(&mut body, label) == 1;
        self.join(label, vec![var], rest, body, is_single, out)
    }

    /// Walks the body of a lambda or thunk.
    fn enter(&mut self, op: &mut Op, out: &mut Vec<Statement>) {
        if let Op::Lambda(lambda) = op
            && let Some((key, original)) = lambda.wraps
        {
            // A wrapper of a plain lambda is the start of any chain, so it needs no mark and may swallow the lambda.
            let original = self.operand(original, out);
            lambda.wraps = self
                .facts
                .shape(original)
                .is_none()
                .then_some((key, original));
        }
        if let Some(body) = op.block_mut() {
            self.facts.depth += 1;
            *body = self.block(std::mem::take(body).into());
            self.facts.depth -= 1;
        }
    }

    /// Writes a binding unless its value is at hand, and gives that value.
    fn bind(&mut self, var: Var, mut op: Op, out: &mut Vec<Statement>) -> Atom {
        self.enter(&mut op, out);
        let known = match &op {
            Op::Delay(body) => match (&body.statements[..], &body.end, body.tail()) {
                ([], End::Return(value), _) => {
                    Some(self.bind(var.fresh(var.ty), Op::Prim(Prim::Ready, vec![*value]), out))
                }
                ([_], _, Some(Op::Force(lazy))) => Some(*lazy),
                _ => None,
            },
            Op::Prim(Prim::OperateTagged(operator), args) => {
                self.operate_raw(var, *operator, args, out)
            }
            _ => None,
        };
        if let Some(value) = known.or_else(|| self.facts.value_of(&op, var.ty)) {
            self.replace(&[var], &[value]);
            return value;
        }
        match &op {
            Op::Lambda(lambda) if lambda.wraps.is_none() => {
                let copy = lambda
                    .body
                    .is_within(SMALL)
                    .then(|| Rc::new((**lambda).clone()));
                self.facts.learn_shape(var, Shape::Lambda(copy));
            }
            _ => self.facts.learn(var, &op),
        }
        out.push(Statement::Let(var, op));
        var.into()
    }

    /// Arithmetic on two integers that have only just been tagged is better done before tagging them.
    fn operate_raw(
        &mut self,
        var: Var,
        operator: Operator,
        args: &[Atom],
        out: &mut Vec<Statement>,
    ) -> Option<Atom> {
        let prim = Prim::Operate(operator);
        let operands = args
            .iter()
            .map(|arg| self.facts.untagged(*arg))
            .collect::<Option<_>>()?;
        let raw = self.bind(
            var.fresh(prim.fixed_result()?),
            Op::Prim(prim, operands),
            out,
        );
        let wrap = Op::Prim(Prim::Wrap { coercion: false }, vec![raw]);
        Some(if raw.ty() == var.ty {
            raw
        } else {
            self.bind(var.fresh(var.ty), wrap, out)
        })
    }

    fn case(
        &mut self,
        Case {
            scrutinee,
            mut arms,
            mut default,
        }: Case,
        out: &mut Vec<Statement>,
    ) -> End {
        if let Some(Shape::Constructor(key, fields)) = self.facts.shape(scrutinee) {
            let chosen = arms
                .iter()
                .position(|arm| arm.key == key)
                .map(|index| arms.swap_remove(index));
            self.replace(chosen.as_ref().map_or(&[], |arm| &arm.fields), &fields);
            if let Some(body) = chosen.map(|arm| arm.body).or(default.take()) {
                return self.rest(body.into(), out);
            }
            return End::fail("a case that cannot be reached was reached");
        }
        if let Some((key, fields)) = default
            .as_ref()
            .and_then(|_| self.last_constructor(scrutinee, &arms))
        {
            arms.extend(default.take().map(|body| Arm { key, fields, body }));
        }
        for Arm { key, fields, body } in &mut arms {
            let mark = self.facts.mark();
            scrutinee
                .as_var()
                .into_iter()
                .for_each(|var| self.facts.learn_constructor(var, *key, atoms_of(fields)));
            *body = self.block(std::mem::take(body).into());
            self.facts.restore(mark);
        }
        End::case(
            scrutinee,
            arms,
            default.map(|block| self.block(block.into())),
        )
    }

    /// The one constructor that has no arm, with variables for its fields, if reading those costs nothing.
    fn last_constructor(&self, scrutinee: Atom, arms: &[Arm]) -> Option<(i64, Vec<Var>)> {
        let (var, layouts) = (scrutinee.as_var()?, &self.inliner.layouts);
        data_of(&layouts.datas, var.ty).filter(|data| {
            !data.mutable && data.constructors.len() == arms.len() + 1 && arms.len() < 16
        })?;
        let key = (0..).find(|key| arms.iter().all(|arm| arm.key != *key))?;
        let field =
            |ty| (!layouts.is_dynamic(ty)).then(|| Var::new(var.origin.renamed("field"), ty));
        Some((
            key,
            layouts
                .fields(var.ty, key as u32)
                .into_iter()
                .map(field)
                .collect::<Option<_>>()?,
        ))
    }

    /// The statements that start `entry` go before the join point, so that its body knows of them.
    fn join(
        &mut self,
        label: Label,
        params: Vec<Var>,
        body: Rest,
        entry: Block,
        is_single: bool,
        out: &mut Vec<Statement>,
    ) -> End {
        if is_single {
            self.changed = true;
            self.joins.insert(label, Target::Moved(params, body));
            return self.rest(entry.into(), out);
        }
        if is_tiny(body.statements.as_slice(), &body.end) {
            let body = self.block(body);
            if is_tiny(&body.statements, &body.end) {
                self.joins
                    .insert(label, Target::Copied(Rc::new((params, body))));
                return self.rest(entry.into(), out);
            }
            self.joins.insert(label, Target::Kept(0));
            return End::join(
                label,
                params,
                false,
                body,
                self.rest(entry.into(), out).into(),
            );
        }
        self.joins.insert(label, Target::Kept(0));
        match (self.rest(entry.into(), out), self.jumps_to(label)) {
            (End::Jump(target, args), _) if target == label => {
                self.replace(&params, &args);
                self.rest(body, out)
            }
            (entry, 0) => entry,
            (entry, _) => End::join(label, params, false, self.block(body), entry.into()),
        }
    }

    fn repeat(
        &mut self,
        Join {
            label,
            params,
            body,
            entry,
            ..
        }: Join,
        out: &mut Vec<Statement>,
    ) -> End {
        self.joins.insert(label, Target::Kept(0));
        let (entry, entries) = (self.rest(entry.into(), out), self.jumps_to(label));
        if entries == 0 {
            return entry;
        }
        let body = self.block(body.into());
        End::join(
            label,
            params,
            self.jumps_to(label) > entries,
            body,
            entry.into(),
        )
    }

    fn jumps_to(&self, label: Label) -> u32 {
        if let Some(Target::Kept(jumps)) = self.joins.get(&label) {
            *jumps
        } else {
            0
        }
    }

    fn jump(&mut self, label: Label, args: Vec<Atom>, out: &mut Vec<Statement>) -> End {
        let body = match self
            .joins
            .remove(&label)
            .expect("a join point is in scope, and is moved only once")
        {
            Target::Kept(jumps) => {
                self.joins.insert(label, Target::Kept(jumps + 1));
                return End::Jump(label, args);
            }
            Target::Moved(params, body) => {
                self.replace(&params, &args);
                body
            }
            Target::Copied(template) => {
                self.changed = true;
                self.joins.insert(label, Target::Copied(template.clone()));
                Renamer::binding(&template.0, &args)
                    .block(&template.1)
                    .into()
            }
        };
        self.rest(body, out)
    }
}

/// Turns the returns of a block into jumps, and counts them. One inside a loop counts as several.
fn redirect(block: &mut Block, label: Label) -> u32 {
    let is_loop = matches!(&block.end, End::Join(join) if join.is_loop);
    if let End::Return(value) = block.end {
        block.end = End::Jump(label, vec![value]);
        return 1;
    }
    let count: u32 = block
        .end
        .blocks_mut()
        .into_iter()
        .map(|inner| redirect(inner, label))
        .sum();
    count.min(2) * if is_loop { 2 } else { 1 }
}
