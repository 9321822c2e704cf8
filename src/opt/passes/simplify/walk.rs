//! One walk over a function, from the top down, which rebuilds it.
//!
//! ```text
//! let t = delay { work }
//! let f = fun(x) { body }          =>     work
//! let v = force t                         body, with v for x
//! f(v)
//! ```
//!
//! A thunk, lambda or join point with one use is set aside untouched where it is bound, and walked
//! where it is used. Only code that has been walked already is ever copied, so nothing that is set
//! aside can be wanted twice. The code of a call's callee is walked in place, and then the rest of
//! the block.
//!
//! **Why it is sound.** Code that is set aside runs at its use, which is when it would have run
//! anyway. Binders are unique, and every copy gets new ones, so moving code captures no variable.

use super::facts::{Facts, Shape};
use super::offers::{Inliner, SMALL};
use crate::ir::{
    Arm, Atom, Block, Callee, Case, End, Global, Inlining, Join, Label, Op, Prim, Renamer,
    Statement, Type, Var, atoms_of, data_of, is_mutable,
};
use crate::opt::analyses::occurrences::Occurrences;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A join point with no more statements than this, and no branch, is copied to each jump. It is
/// about as large as the moves of a jump, and in place it may fold.
const TINY: usize = 3;
/// Beyond this many arms, the search for the one missing constructor is not worth its time.
const MAX_ARMS: usize = 16;

/// Says whether anything changed.
pub fn walk(body: &mut Block, work: &Workspace, inliner: &mut Inliner) -> bool {
    let mut walker = Walker {
        work,
        inliner,
        occurrences: Occurrences::default(),
        facts: Facts::new(work.program(), work.layouts()),
        substitution: FxHashMap::default(),
        set_aside: FxHashMap::default(),
        joins: FxHashMap::default(),
        loops: 0,
        records: FxHashMap::default(),
        changed: false,
    };
    walker.occurrences.add(body);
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

impl Rest {
    fn only_fails(&self) -> bool {
        self.statements.len() == 0 && matches!(self.end, End::Fail(_))
    }

    fn only_returns(&self, var: Var) -> bool {
        self.statements.len() == 0 && matches!(self.end, End::Return(value) if value == var.into())
    }
}

/// A join point that is no loop, and whose body has not been walked.
struct Continuation {
    label: Label,
    params: Vec<Var>,
    body: Rest,
}

/// What becomes of a jump to a join point.
enum Target {
    /// It is the only jump, and the body takes its place.
    Moved(Continuation),
    /// A copy of the body, which has been walked, takes its place.
    Copied(Rc<(Vec<Var>, Block)>),
    /// It stays. So many have been written.
    Kept { jumps: u32 },
}

/// The statements that have been written for the block at hand.
type Output = Vec<Statement>;

struct Walker<'a, 'w, 'i> {
    work: &'a Workspace<'w>,
    inliner: &'a mut Inliner<'i>,
    occurrences: Occurrences,
    facts: Facts<'a>,
    substitution: FxHashMap<Var, Atom>,
    /// Thunks and lambdas that wait for their one use.
    set_aside: FxHashMap<Var, Op>,
    joins: FxHashMap<Label, Target>,
    /// The number of loops around this point.
    loops: u32,
    /// The mutable records that the function makes, each with the number of loops around that.
    records: FxHashMap<Var, u32>,
    changed: bool,
}

/// Statements.
impl Walker<'_, '_, '_> {
    /// Walks a block, and forgets what it learnt there.
    fn block(&mut self, rest: Rest) -> Block {
        let scope = self.facts.scope();
        let mut statements = Output::new();
        let end = self.rest(rest, &mut statements);
        self.facts.restore(scope);
        Block { statements, end }
    }

    /// Writes the statements, and gives the end.
    fn rest(&mut self, mut rest: Rest, out: &mut Output) -> End {
        while let Some(statement) = rest.statements.next() {
            match statement {
                Statement::Let(var, op) if self.occurrences.is_movable(var) && may_inline(&op) => {
                    self.set_aside.insert(var, op);
                }
                Statement::Let(var, mut op) => {
                    for atom in op.atoms_mut() {
                        *atom = self.operand(*atom, out);
                    }
                    if let Some(mut body) = self.unfolding(&op) {
                        if matches!(op, Op::Call(..)) {
                            body.note_call(var.origin);
                        }
                        return self.inline(body, var, rest, out);
                    }
                    if self.never_returns(&op) && !rest.only_fails() {
                        return self.end_with_failure(var, op, out);
                    }
                    self.bind(var, op, out);
                }
                Statement::Rec(mut group) => {
                    for (_, op) in &mut group {
                        self.enter_closure(op, out);
                    }
                    out.push(Statement::Rec(group));
                }
            }
        }
        self.end(rest.end, out)
    }

    /// Whether the operation runs a definition that can only fail.
    fn never_returns(&self, op: &Op) -> bool {
        match op {
            Op::Call(Callee::Global(global), ..) | Op::Force(Atom::Constant(global, _)) => {
                self.work.never_returns(*global)
            }
            _ => false,
        }
    }

    /// Ends the block after such an operation, so that the other passes see a path that fails.
    fn end_with_failure(&mut self, var: Var, op: Op, out: &mut Output) -> End {
        self.changed = true;
        out.push(Statement::Let(var, op));
        End::fail("a call that can only fail has returned")
    }

    fn operand(&mut self, atom: Atom, out: &mut Output) -> Atom {
        match atom {
            Atom::Var(var) => self.substitution.get(&var).copied().unwrap_or(atom),
            Atom::Constant(constant, ty) if self.inliner.takes_constant(constant) => {
                self.inline_constant(constant, ty, out)
            }
            _ => atom,
        }
    }

    fn inline_constant(&mut self, constant: Global, ty: Type, out: &mut Output) -> Atom {
        self.changed = true;
        let body = Renamer::default().block(&self.work.lambda(constant).body);
        let End::Return(value) = self.rest(body.into(), out) else {
            unreachable!("a static constant has no control flow")
        };
        let ready = Op::Prim(Prim::Ready, vec![value]);
        self.bind(Var::new(constant.origin, ty), ready, out)
    }

    fn replace(&mut self, vars: &[Var], values: &[Atom]) {
        for (var, value) in vars.iter().zip(values) {
            self.substitution.insert(*var, *value);
        }
        self.changed = true;
    }

    /// The code to run in place of a call or a `force`.
    fn unfolding(&mut self, op: &Op) -> Option<Block> {
        let first_operand = op.atoms().next().and_then(|atom| atom.as_var());
        let moved = first_operand.and_then(|var| self.set_aside.remove(&var));
        let copy = match (op, moved) {
            (_, Some(Op::Delay(body))) => return Some(*body),
            (Op::Call(_, types, args), Some(Op::Lambda(lambda))) => {
                if types.is_empty() {
                    self.replace(&lambda.params, args);
                    return Some(lambda.body);
                }
                Renamer::apply(&lambda, types, args)
            }
            (Op::Call(Callee::Closure(closure), types, args), _) => {
                let Some(Shape::Lambda(Some(lambda))) = self.facts.shape(*closure) else {
                    return None;
                };
                if !self.inliner.takes_lambda() {
                    return None;
                }
                Renamer::apply(&lambda, types, args)
            }
            (Op::Force(Atom::Constant(constant, _)), _) => {
                // To throw a literal takes less code than to force the constant that does.
                let body = &self.work.lambda(*constant).body;
                let is_one_failure = body.statements.is_empty() && matches!(body.end, End::Fail(_));
                return is_one_failure.then(|| body.clone());
            }
            (Op::Call(Callee::Global(callee), types, args), _) => {
                let promising = args.iter().any(|arg| self.is_promising(*arg));
                if !self.inliner.takes_call(*callee, promising) {
                    return None;
                }
                Renamer::apply(self.work.lambda(*callee), types, args)
            }
            _ => return None,
        };
        self.occurrences.add(&copy);
        Some(copy)
    }

    /// Whether a callee that is given this may melt away. A record from outside the loop counts,
    /// since [promote](crate::opt::passes::promote) may keep it in variables once no call needs it.
    fn is_promising(&self, arg: Atom) -> bool {
        let made_in = arg.as_var().and_then(|var| self.records.get(&var));
        self.facts.is_promising(arg) || made_in.is_some_and(|loops| *loops < self.loops)
    }

    /// Walks `body`, and then `rest` with `var` bound to what it returned.
    fn inline(&mut self, mut body: Block, var: Var, rest: Rest, out: &mut Output) -> End {
        self.changed = true;
        if rest.only_returns(var) {
            // The tail calls of the body stay tail calls.
            return self.rest(body.into(), out);
        }
        let label = Label::fresh();
        let has_one_jump = returns_to_jumps(&mut body, label) == 1;
        let continuation = Continuation {
            label,
            params: vec![var],
            body: rest,
        };
        self.join(continuation, body, has_one_jump, out)
    }

    /// Walks the body of a lambda or thunk.
    fn enter_closure(&mut self, op: &mut Op, out: &mut Output) {
        if let Op::Lambda(lambda) = op
            && let Some((key, original)) = lambda.wraps
        {
            // A wrapper of a plain lambda is the start of any chain of wrappers, so it needs no
            // mark, and may then swallow the lambda.
            let original = self.operand(original, out);
            let is_plain = self.facts.shape(original).is_some();
            lambda.wraps = if is_plain {
                None
            } else {
                Some((key, original))
            };
        }
        if let Some(body) = op.block_mut() {
            self.facts.depth += 1;
            *body = self.block(std::mem::take(body).into());
            self.facts.depth -= 1;
        }
    }

    /// Writes a binding unless its value is at hand, and gives that value.
    fn bind(&mut self, var: Var, mut op: Op, out: &mut Output) -> Atom {
        self.enter_closure(&mut op, out);
        if let Some(cheaper) = self.facts.cheaper(&op) {
            op = cheaper;
            self.changed = true;
        }
        let known = match &op {
            Op::Delay(body) => self.trivial_thunk(var, body, out),
            _ => self.facts.value_of(&op, var.ty),
        };
        if let Some(value) = known {
            self.replace(&[var], &[value]);
            return value;
        }
        match &op {
            Op::Lambda(lambda) if lambda.wraps.is_none() => {
                let is_small = lambda.body.is_within(SMALL) && may_inline(&op);
                let copy = is_small.then(|| Rc::new((**lambda).clone()));
                self.facts.learn_shape(var, Shape::Lambda(copy));
            }
            _ => self.facts.learn(var, &op),
        }
        if matches!(op, Op::Construct(..)) && is_mutable(&self.work.program().datas, var.ty) {
            self.records.insert(var, self.loops);
        }
        out.push(Statement::Let(var, op));
        var.into()
    }

    /// `delay { return v }` is `ready v`, and `delay { return force t }` is `t`.
    fn trivial_thunk(&mut self, var: Var, body: &Block, out: &mut Output) -> Option<Atom> {
        match (&body.statements[..], &body.end, body.tail()) {
            ([], End::Return(value), _) => {
                let ready = Op::Prim(Prim::Ready, vec![*value]);
                Some(self.bind(var.fresh(var.ty), ready, out))
            }
            ([_], _, Some(Op::Force(lazy))) => Some(*lazy),
            _ => None,
        }
    }
}

/// Control flow.
impl Walker<'_, '_, '_> {
    fn end(&mut self, mut end: End, out: &mut Output) -> End {
        for atom in end.atoms_mut() {
            *atom = self.operand(*atom, out);
        }
        match end {
            End::Case(case) => self.case(*case, out),
            End::Join(join) if join.is_loop => self.repeat(*join, out),
            End::Join(join) => {
                let has_one_jump = self.occurrences.has_one_jump(join.label);
                let continuation = Continuation {
                    label: join.label,
                    params: join.params,
                    body: join.body.into(),
                };
                self.join(continuation, join.entry, has_one_jump, out)
            }
            End::Jump(label, args) => self.jump(label, args, out),
            End::Return(_) | End::Fail(_) => end,
        }
    }

    fn case(&mut self, mut case: Case, out: &mut Output) -> End {
        if let Some(Shape::Constructor(key, fields)) = self.facts.shape(case.scrutinee) {
            return self.known_case(case, key, &fields, out);
        }
        self.name_last_constructor(&mut case);
        for arm in &mut case.arms {
            let scope = self.facts.scope();
            if let Atom::Var(var) = case.scrutinee {
                self.facts
                    .learn_constructor(var, arm.key, &atoms_of(&arm.fields));
            }
            arm.body = self.block(std::mem::take(&mut arm.body).into());
            self.facts.restore(scope);
        }
        case.default = case.default.map(|block| self.block(block.into()));
        End::Case(Box::new(case))
    }

    fn known_case(&mut self, case: Case, key: i64, fields: &[Atom], out: &mut Output) -> End {
        self.changed = true;
        if let Some(arm) = case.arms.into_iter().find(|arm| arm.key == key) {
            self.replace(&arm.fields, fields);
            return self.rest(arm.body.into(), out);
        }
        match case.default {
            Some(default) => self.rest(default.into(), out),
            None => End::fail("a case that cannot be reached was reached"),
        }
    }

    /// Turns a default that stands for just one constructor into an arm, in which that is then
    /// known.
    fn name_last_constructor(&self, case: &mut Case) {
        let layouts = self.work.layouts();
        let Atom::Var(var) = case.scrutinee else {
            return;
        };
        let Some(data) = data_of(&layouts.datas, var.ty) else {
            return;
        };
        let count = data.constructors.len();
        if case.default.is_none()
            || data.mutable
            || count != case.arms.len() + 1
            || count > MAX_ARMS
        {
            return;
        }
        let is_missing = |key: &i64| case.arms.iter().all(|arm| arm.key != *key);
        let key = (0..).find(is_missing).expect("one constructor has no arm");
        let types = layouts.fields(var.ty, key as u32);
        // To name such a field would need a descriptor, even if it is never read.
        if types.iter().any(|ty| layouts.is_dynamic(*ty)) {
            return;
        }
        let origin = var.origin.renamed("field");
        let fields = types.into_iter().map(|ty| Var::new(origin, ty)).collect();
        if let Some(body) = case.default.take() {
            case.arms.push(Arm { key, fields, body });
        }
    }

    /// Walks `entry`, which may jump to the continuation. The statements that start it go before
    /// the join point, so that the continuation knows of them.
    fn join(
        &mut self,
        next: Continuation,
        entry: Block,
        has_one_jump: bool,
        out: &mut Output,
    ) -> End {
        let label = next.label;
        if has_one_jump {
            self.changed = true;
            self.joins.insert(label, Target::Moved(next));
            return self.rest(entry.into(), out);
        }
        if is_tiny(next.body.statements.as_slice(), &next.body.end) {
            return self.tiny_join(next, entry, out);
        }
        self.joins.insert(label, Target::Kept { jumps: 0 });
        match self.rest(entry.into(), out) {
            End::Jump(target, args) if target == label => {
                self.replace(&next.params, &args);
                self.rest(next.body, out)
            }
            entry if self.jumps_to(label) == 0 => {
                self.changed = true;
                entry
            }
            entry => {
                let body = self.block(next.body);
                End::join(label, next.params, false, body, entry.into())
            }
        }
    }

    /// The body is walked first, since only walked code may be copied. Inlining may then make it
    /// large.
    fn tiny_join(&mut self, next: Continuation, entry: Block, out: &mut Output) -> End {
        let body = self.block(next.body);
        if is_tiny(&body.statements, &body.end) {
            self.changed = true;
            let template = Rc::new((next.params, body));
            self.joins.insert(next.label, Target::Copied(template));
            return self.rest(entry.into(), out);
        }
        self.joins.insert(next.label, Target::Kept { jumps: 0 });
        let entry = self.rest(entry.into(), out);
        End::join(next.label, next.params, false, body, entry.into())
    }

    fn repeat(&mut self, join: Join, out: &mut Output) -> End {
        self.joins.insert(join.label, Target::Kept { jumps: 0 });
        let entry = self.rest(join.entry.into(), out);
        let entries = self.jumps_to(join.label);
        if entries == 0 {
            self.changed = true;
            return entry;
        }
        self.loops += 1;
        let body = self.block(join.body.into());
        self.loops -= 1;
        let still_loops = self.jumps_to(join.label) > entries;
        End::join(join.label, join.params, still_loops, body, entry.into())
    }

    fn jumps_to(&self, label: Label) -> u32 {
        match self.joins.get(&label) {
            Some(Target::Kept { jumps }) => *jumps,
            _ => 0,
        }
    }

    fn jump(&mut self, label: Label, args: Vec<Atom>, out: &mut Output) -> End {
        let target = self.joins.remove(&label);
        match target.expect("a join point is in scope, and is moved only once") {
            Target::Kept { jumps } => {
                self.joins.insert(label, Target::Kept { jumps: jumps + 1 });
                End::Jump(label, args)
            }
            Target::Moved(next) => {
                self.replace(&next.params, &args);
                self.rest(next.body, out)
            }
            Target::Copied(template) => {
                let (params, body) = &*template;
                let copy = Renamer::binding(params, &args).block(body);
                self.joins.insert(label, Target::Copied(template));
                self.rest(copy.into(), out)
            }
        }
    }
}

fn may_inline(op: &Op) -> bool {
    !matches!(op, Op::Lambda(lambda) if lambda.inlining == Inlining::Never)
}

fn is_tiny(statements: &[Statement], end: &End) -> bool {
    let is_plain = |statement: &Statement| match statement {
        Statement::Let(_, op) => op.block().is_none(),
        Statement::Rec(_) => false,
    };
    statements.len() <= TINY && statements.iter().all(is_plain) && end.blocks().is_empty()
}

/// Turns the returns of a block into jumps, and counts them. One inside a loop counts as several,
/// so that what follows the loop stays outside it.
fn returns_to_jumps(block: &mut Block, label: Label) -> usize {
    if let End::Return(value) = block.end {
        block.end = End::Jump(label, vec![value]);
        return 1;
    }
    let mut count = 0;
    for inner in block.end.blocks_mut() {
        count += returns_to_jumps(inner, label);
    }
    let is_loop = matches!(&block.end, End::Join(join) if join.is_loop);
    if is_loop && count > 0 {
        count + 1
    } else {
        count
    }
}
