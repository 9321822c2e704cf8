//! Does costly work once, if it depends on no variable: full laziness, but without its leaks.
//!
//! ```text
//! fun @rank(k) {                           remembered fun @rank_shared() {
//!   let numbers = @range(1, 50000)           let numbers = @range(1, 50000)
//!   let table = @sort(numbers)       =>      return @sort(numbers)
//!   return @count_below(k, table)          }
//! }                                        fun @rank(k) {
//!                                            let table = @rank_shared()
//!                                            return @count_below(k, table)
//!                                          }
//! ```
//!
//! A constant would keep the list alive between the calls, however long it grew. The result of a
//! *remembered* function is kept only while the collector finds that cheap, and is otherwise
//! computed again. A list whose cells are cheap is better never built than shared, so fusion gets
//! the first chance at it. Heavy work is taken before that.
//!
//! **Why it is sound.** The code is pure and closed, so every run of it gives the same. It still
//! runs where its last statement stood, and no statement is moved across an effect. What it
//! takes along has no other use, or is plain data, so no work is repeated.

mod joins;

use crate::ir::{
    Block, Callee, Effect, End, Global, Inlining, Lambda, Op, Origin, Prim, Renamer, Statement,
    Type, Uses, Var, is_mutable,
};
use crate::opt::analyses::cost::{
    costly_functions, has_costly_call, heavy_functions, must_run_again,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// A closure is searched once for each closure around it, so a larger one would make the time
/// quadratic.
const MAX_CLOSURE_SIZE: usize = 1000;
/// The most plain data that is copied for one operand. Beyond that, the copies of a table could
/// outgrow the program.
const MAX_DATA_SIZE: usize = 200;

/// Runs before fusion.
pub fn heavy_work(work: &mut Workspace, _: &mut Context) {
    share(work, work.affected(), &heavy_functions(work));
}

/// Runs after fusion.
pub fn any_work(work: &mut Workspace, _: &mut Context) {
    share(work, work.all(), &costly_functions(work));
}

fn share(work: &mut Workspace, functions: Vec<Global>, costly: &FxHashSet<Global>) {
    for global in functions {
        let mentions = &work.summary(global).mentions;
        if !mentions.iter().any(|callee| costly.contains(callee)) {
            continue;
        }
        let program = work.program();
        let function = &program.functions[&global];
        let runs_once = global == program.main || function.is_constant || function.is_remembered;
        // The entry calls the action that the program's own `main` is, once.
        let is_main_action = function.is_constant
            && work.summary(program.main).mentions.contains(&global)
            && !work.summary(global).mentions.contains(&global);
        let mut made = Made::default();
        work.edit_body(global, |body, work| {
            let mut finder = Finder {
                work,
                costly,
                origin: global.origin,
                uses: body.uses(),
                data: FxHashMap::default(),
                made: &mut made,
            };
            match body.statements.last_mut() {
                Some(Statement::Let(_, Op::Lambda(action)))
                    if is_main_action && action.params.is_empty() =>
                {
                    finder.block(&mut action.body, false);
                }
                _ => finder.block(body, !runs_once),
            }
            !made.remembered.is_empty() || !made.joins.is_empty()
        });
        for (global, lambda) in made.joins {
            work.add(global, lambda);
        }
        for (global, lambda) in made.remembered {
            work.add_remembered(global, lambda);
        }
    }
}

/// The new functions.
#[derive(Default)]
struct Made {
    remembered: Vec<(Global, Lambda)>,
    /// Those that were join points.
    joins: Vec<(Global, Lambda)>,
}

/// A binding that only builds a value from literals and other such values. It costs nothing at run
/// time, so it may be copied.
struct Data {
    op: Op,
    /// With all that it refers to.
    size: usize,
}

/// Works on one definition.
struct Finder<'a, 'w> {
    work: &'a Workspace<'w>,
    costly: &'a FxHashSet<Global>,
    origin: Origin,
    uses: Uses,
    data: FxHashMap<Var, Data>,
    made: &'a mut Made,
}

/// Finding closed code.
impl Finder<'_, '_> {
    /// Code that does not `repeat` runs at most once, and has nothing to gain.
    fn block(&mut self, block: &mut Block, repeats: bool) {
        // What only makes the message of a failure is not worth the code.
        if matches!(block.end, End::Fail(_)) {
            return;
        }
        let closed = self.closed_statements(block);
        if repeats {
            self.share_costly(block, &closed);
        }
        for (_, op) in block.bindings_mut() {
            let repeats = repeats || matches!(op, Op::Lambda(_));
            if let Some(body) = op.block_mut() {
                self.block(body, repeats);
            }
        }
        if repeats
            && let End::Join(join) = &mut block.end
            && self.is_worth_calling(join)
        {
            let mut entry = self.call_in_place_of_jumps(join);
            self.block(&mut entry, repeats);
            return block.continue_with(entry);
        }
        let is_loop = matches!(&block.end, End::Join(join) if join.is_loop);
        for inner in block.end.blocks_mut() {
            self.block(inner, repeats || is_loop);
        }
    }

    /// The position of each statement that needs only plain data, and earlier such statements that
    /// it can take along.
    fn closed_statements(&mut self, block: &Block) -> FxHashMap<Var, usize> {
        let mut closed = FxHashMap::default();
        // Those that have one use, and may still be moved down to it. Evaluations are listed apart,
        // because they cannot pass an effect.
        let (mut allocations, mut evaluations) = (FxHashSet::default(), FxHashSet::default());
        for (position, statement) in block.statements.iter().enumerate() {
            let Statement::Let(var, op) = statement else {
                continue;
            };
            if self.has_effect(op) {
                evaluations.clear();
                continue;
            }
            let Some(needs) = self.needs(*var, op) else {
                continue;
            };
            if self.note_data(*var, op, &needs) {
                continue;
            }
            let is_at_hand = |need: &Var| {
                self.data.contains_key(need)
                    || allocations.contains(need)
                    || evaluations.contains(need)
            };
            if !needs.iter().all(is_at_hand) {
                continue;
            }
            closed.insert(*var, position);
            if self.uses.of(*var) != 1 {
                continue;
            }
            if op.is_inert() && !needs.iter().any(|need| evaluations.contains(need)) {
                allocations.insert(*var);
            } else {
                evaluations.insert(*var);
            }
        }
        closed
    }

    /// The variables that an operation mentions, if it could stand in a function of its own.
    fn needs(&self, var: Var, op: &Op) -> Option<Vec<Var>> {
        if var.ty.has_variables() {
            return None;
        }
        let is_movable = match op {
            Op::Prim(..) => op.is_inert(),
            Op::Call(_, types, _) => !types.iter().any(|ty| ty.has_variables()),
            Op::Lambda(lambda) => is_movable(&lambda.body),
            Op::Delay(body) => is_movable(body),
            // A mutable record that was built again would be another one.
            Op::Construct(..) => !is_mutable(&self.work.program().datas, var.ty),
            Op::Force(_) => true,
        };
        let has_open_operand = op.atoms().any(|atom| atom.ty().has_variables());
        if !is_movable || has_open_operand || must_run_again(self.work.program(), op) {
            return None;
        }
        Some(op.free_variables().into_iter().collect())
    }

    /// The functions that are being made are not yet in the program, and are pure.
    fn has_effect(&self, op: &Op) -> bool {
        let program = self.work.program();
        match op {
            Op::Call(Callee::Global(callee), ..) if !program.functions.contains_key(callee) => {
                false
            }
            _ => program.has_effect(op),
        }
    }

    /// Says whether the binding is plain data.
    fn note_data(&mut self, var: Var, op: &Op, needs: &[Var]) -> bool {
        if !matches!(
            op,
            Op::Construct(..) | Op::Lambda(_) | Op::Prim(Prim::Ready, _)
        ) {
            return false;
        }
        let mut size = op.block().map_or(1, Block::size);
        for need in needs {
            match self.data.get(need) {
                Some(data) => size += data.size,
                None => return false,
            }
        }
        if size > MAX_DATA_SIZE {
            return false;
        }
        let op = op.clone();
        self.data.insert(var, Data { op, size });
        true
    }

    fn is_costly(&self, callee: Global) -> bool {
        let mut joins = self.made.joins.iter();
        self.costly.contains(&callee) || joins.any(|(global, _)| *global == callee)
    }
}

/// Moving it out.
impl Finder<'_, '_> {
    /// Goes backwards, so that the largest closed piece is the one that is shared.
    fn share_costly(&mut self, block: &mut Block, closed: &FxHashMap<Var, usize>) {
        let costly = self.costly_pieces(block, closed);
        let statements = std::mem::take(&mut block.statements);
        let mut statements: Vec<Option<Statement>> = statements.into_iter().map(Some).collect();
        for position in (0..statements.len()).rev() {
            let Some(Statement::Let(var, op)) = &statements[position] else {
                continue;
            };
            let var = *var;
            // The result is kept in a thunk, which cannot hold another.
            let gives_value = matches!(op, Op::Delay(_)) || var.ty.forced().is_none();
            let does_work = matches!(op, Op::Call(..) | Op::Delay(_));
            if !costly.contains(&var) || !does_work || !gives_value {
                continue;
            }
            let mut piece = self.take_piece(var, &mut statements, closed);
            let op = match piece.pop() {
                Some(Statement::Let(_, Op::Delay(body))) => {
                    let mut whole = block_of(piece);
                    whole.continue_with(*body);
                    let value = var.fresh(var.ty.forced().expect("a thunk is lazy"));
                    let call = self.remember(&whole, value.ty);
                    Op::Delay(Box::new(Block::giving(value, call)))
                }
                last => {
                    piece.extend(last);
                    let mut whole = block_of(piece);
                    whole.end = End::Return(var.into());
                    self.remember(&whole, var.ty)
                }
            };
            statements[position] = Some(Statement::Let(var, op));
        }
        block.statements = statements.into_iter().flatten().collect();
    }

    /// The closed statements that are costly, or that would take a costly one along.
    fn costly_pieces(&self, block: &Block, closed: &FxHashMap<Var, usize>) -> FxHashSet<Var> {
        let mut costly = FxHashSet::default();
        for (var, op) in block.bindings() {
            if closed.contains_key(var)
                && (has_costly_call(op, &|callee| self.is_costly(callee))
                    || op.free_variables().iter().any(|need| costly.contains(need)))
            {
                costly.insert(*var);
            }
        }
        costly
    }

    /// Takes out the statement of `root` and those that it needs, and gives them in order.
    fn take_piece(
        &self,
        root: Var,
        statements: &mut [Option<Statement>],
        closed: &FxHashMap<Var, usize>,
    ) -> Vec<Statement> {
        let mut taken = Vec::new();
        let mut pending = vec![root];
        while let Some(var) = pending.pop() {
            if let Some(&position) = closed.get(&var)
                && let Some(Statement::Let(var, op)) = statements[position].take()
            {
                pending.extend(op.free_variables());
                taken.push((position, Statement::Let(var, op)));
            }
        }
        taken.sort_by_key(|(position, _)| *position);
        taken.into_iter().map(|(_, statement)| statement).collect()
    }

    /// Makes a remembered function of a block, and gives its call.
    fn remember(&mut self, body: &Block, result: Type) -> Op {
        let mut lambda = self.function_of(Vec::new(), body, result);
        lambda.inlining = Inlining::Never;
        let name = format!("{}_shared", self.origin.name());
        let global = Global::new(self.origin.renamed(&name));
        self.made.remembered.push((global, lambda));
        Op::Call(Callee::Global(global), Vec::new(), Vec::new())
    }

    /// A function with a copy of the body, which needs only the parameters and plain data.
    fn function_of(&self, params: Vec<Var>, body: &Block, result: Type) -> Lambda {
        let mut whole = Block::default();
        let mut copied = FxHashSet::default();
        for var in body.free_variables() {
            self.copy_data(var, &mut copied, &mut whole.statements);
        }
        whole.continue_with(body.clone());
        let lambda = Lambda::new(Vec::new(), params, result, Effect::Pure, whole);
        Renamer::default().lambda(&lambda)
    }

    fn copy_data(&self, var: Var, copied: &mut FxHashSet<Var>, out: &mut Vec<Statement>) {
        if let Some(data) = self.data.get(&var)
            && copied.insert(var)
        {
            for need in data.op.free_variables() {
                self.copy_data(need, copied, out);
            }
            out.push(Statement::Let(var, data.op.clone()));
        }
    }
}

fn is_movable(body: &Block) -> bool {
    body.is_within(MAX_CLOSURE_SIZE) && body.free_type_variables().is_empty()
}

fn block_of(statements: Vec<Statement>) -> Block {
    Block {
        statements,
        ..Block::default()
    }
}
