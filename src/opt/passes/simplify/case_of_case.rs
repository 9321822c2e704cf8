//! Case of case. Where a join point starts by examining a parameter, a jump that passes a known
//! constructor goes straight to the right branch. Each branch becomes a join point, so that only
//! the test is copied.
//!
//! ```text
//! join j(m) = case m { A => big; B(x) => large }      join a() = big;  join b(x) = large
//! ... jump j(A) ... jump j(unknown)              =>   join j(m) = case m { A => jump a(); B(x) => jump b(x) }
//!                                                     ... jump a() ... jump j(unknown)
//! ```
//!
//! **Why it is sound.** A jump runs the body of its join point, so a copy of that body may stand in
//! its place. Naming the branches changes nothing but where their code stands.

use crate::ir::{Atom, Block, End, Join, Label, Op, Prim, Renamer, Statement, Uses, Var, atoms_of};
use rustc_hash::{FxHashMap, FxHashSet};

/// The test is copied whole before it is folded, so its cost is this many times the number of
/// jumps.
const MAX_ARMS: usize = 32;

/// Says whether it changed anything. The simplifier must then fold the copied tests.
pub fn thread(body: &mut Block) -> bool {
    let known = Known::in_body(body);
    if known.arguments.is_empty() {
        return false;
    }
    let uses = body.uses();
    let mut tests = FxHashMap::<Label, Test>::default();
    body.each_block_mut(&mut |block| match &mut block.end {
        // Wrapping a join point in those of its branches makes the walk meet it again.
        End::Join(join) if !tests.contains_key(&join.label) => {
            let Some(position) = examined_parameter(join) else {
                return;
            };
            if !known.arguments.contains(&(join.label, position)) {
                return;
            }
            let branches = extract_branches(join, &uses);
            let test = Test {
                position,
                params: join.params.clone(),
                body: join.body.clone(),
            };
            tests.insert(join.label, test);
            for Branch {
                label,
                params,
                body,
            } in branches
            {
                let entry = std::mem::replace(&mut block.end, End::Return(Atom::unit()));
                block.end = End::join(label, params, false, body, entry.into());
            }
        }
        End::Jump(label, args) => {
            if let Some(test) = tests.get(label)
                && known.has_constructor(args[test.position])
            {
                let copy = Renamer::binding(&test.params, args).block(&test.body);
                block.continue_with(copy);
            }
        }
        _ => {}
    });
    !tests.is_empty()
}

/// A join point that has nothing left in it but its case.
struct Test {
    /// Of the parameter that it examines.
    position: usize,
    params: Vec<Var>,
    body: Block,
}

#[derive(Default)]
struct Known {
    /// The variables that hold a constructor, perhaps inside a `Lazy` or a box.
    built: FxHashSet<Var>,
    /// The parameters of join points to which some jump passes one.
    arguments: FxHashSet<(Label, usize)>,
}

impl Known {
    fn in_body(body: &Block) -> Self {
        let mut known = Self::default();
        body.each_block(&mut |block| {
            for (var, op) in block.bindings() {
                let is_built = match op {
                    Op::Construct(..) => true,
                    Op::Prim(Prim::Ready | Prim::Wrap { .. }, args) => {
                        known.has_constructor(args[0])
                    }
                    _ => false,
                };
                if is_built {
                    known.built.insert(*var);
                }
            }
            if let End::Jump(label, args) = &block.end {
                for (position, arg) in args.iter().enumerate() {
                    if known.has_constructor(*arg) {
                        known.arguments.insert((*label, position));
                    }
                }
            }
        });
        known
    }

    fn has_constructor(&self, atom: Atom) -> bool {
        match atom {
            Atom::Var(var) => self.built.contains(&var),
            _ => matches!(atom, Atom::Int(_) | Atom::Char(_) | Atom::Nullary(..)),
        }
    }
}

/// The position of the parameter that the join point does nothing but open and examine.
fn examined_parameter(join: &Join) -> Option<usize> {
    let End::Case(case) = &join.body.end else {
        return None;
    };
    if join.is_loop || case.arms.len() > MAX_ARMS {
        return None;
    }
    // Going backwards, each statement must open the one before it.
    let mut source = case.scrutinee;
    for statement in join.body.statements.iter().rev() {
        let (var, opened) = match statement {
            Statement::Let(var, Op::Force(lazy)) => (var, *lazy),
            Statement::Let(var, Op::Prim(Prim::Unwrap { .. }, args)) => (var, args[0]),
            _ => return None,
        };
        if source != Atom::Var(*var) {
            return None;
        }
        source = opened;
    }
    join.params
        .iter()
        .position(|param| source == Atom::Var(*param))
}

/// A branch of a case, as a join point.
struct Branch {
    label: Label,
    params: Vec<Var>,
    body: Block,
}

/// Leaves a jump in each branch of the join point's case, and gives the join points for them.
fn extract_branches(join: &mut Join, uses: &Uses) -> Vec<Branch> {
    // What the test binds is out of scope in the new join points, so a branch that needs it is
    // passed it.
    let mut local = join.params.clone();
    local.extend(join.body.bindings().map(|(var, _)| *var));
    if join.params.len() == 1 {
        // Each of these has a use in the test itself. Without another, no branch need be searched
        // for it.
        local.retain(|var| uses.of(*var) != 1);
    }
    let End::Case(case) = &mut join.body.end else {
        unreachable!("the join point examines a parameter")
    };
    let mut branches = Vec::new();
    for arm in &mut case.arms {
        branches.push(extract(&mut arm.fields, &mut arm.body, &local));
    }
    if let Some(default) = &mut case.default {
        branches.push(extract(&mut [], default, &local));
    }
    branches
}

fn extract(fields: &mut [Var], branch: &mut Block, local: &[Var]) -> Branch {
    // The old fields become the parameters, so that the body needs no renaming for them.
    let mut params = fields.to_vec();
    for field in fields.iter_mut() {
        *field = field.fresh(field.ty);
    }
    let mut args = atoms_of(fields);
    let mut body = std::mem::take(branch);
    if !local.is_empty() {
        let mut stand_ins = FxHashMap::<Var, Var>::default();
        body.each_atom_mut(&mut |atom| {
            if let Atom::Var(var) = atom
                && local.contains(var)
            {
                *var = *stand_ins.entry(*var).or_insert_with(|| {
                    let param = var.fresh(var.ty);
                    params.push(param);
                    args.push(Atom::Var(*var));
                    param
                });
            }
        });
    }
    let label = Label::fresh();
    *branch = End::Jump(label, args).into();
    Branch {
        label,
        params,
        body,
    }
}
