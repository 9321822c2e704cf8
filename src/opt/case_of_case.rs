//! Case of case. Where a join point starts by examining a parameter, a jump that passes a known constructor goes
//! straight to the right branch. Each branch becomes a join point, so that only the test is copied.
//!
//! ```text
//! join j(m) = case m { A -> big; B x -> large }        join a() = big;  join b(x) = large
//! in ... jump j(A) ... jump j(unknown)           =>    join j(m) = case m { A -> jump a(); B x -> jump b(x) }
//!                                                      in ... jump a() ... jump j(unknown)
//! ```

use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Says whether it changed anything. The simplifier must then fold the copied tests.
pub fn thread(body: &mut Block) -> bool {
    let mut built = FxHashSet::default();
    let is_known = |built: &FxHashSet<Var>, atom: Atom| match atom {
        Atom::Var(var) => built.contains(&var),
        _ => matches!(atom, Atom::Int(_) | Atom::Char(_) | Atom::Nullary(..)),
    };
    body.each_op(&mut |var, op| match op {
        Op::Construct(..) => _ = built.insert(*var),
        Op::Prim(Prim::Ready | Prim::Wrap { .. }, args) if is_known(&built, args[0]) => {
            _ = built.insert(*var)
        }
        _ => {}
    });
    let mut known_jumps = FxHashSet::default();
    body.each_block(&mut |block| {
        if let End::Jump(label, args) = &block.end {
            known_jumps.extend(
                (0..args.len())
                    .filter(|index| is_known(&built, args[*index]))
                    .map(|index| (*label, index)),
            );
        }
    });
    if known_jumps.is_empty() {
        return false;
    }
    let uses = body.uses();
    let mut tests = FxHashMap::<Label, (usize, Vec<Var>, Block)>::default();
    body.each_block_mut(&mut |block| match &mut block.end {
        End::Join(join) if !tests.contains_key(&join.label) => {
            let Some(index) =
                examined(join).filter(|index| known_jumps.contains(&(join.label, *index)))
            else {
                return;
            };
            let branches = extract_branches(join, &uses);
            tests.insert(join.label, (index, join.params.clone(), join.body.clone()));
            for (label, params, body) in branches {
                let entry = std::mem::replace(&mut block.end, End::Return(Atom::unit()));
                block.end = End::join(label, params, false, body, entry.into());
            }
        }
        End::Jump(label, args) => {
            if let Some((_, params, test)) = tests
                .get(label)
                .filter(|(index, ..)| is_known(&built, args[*index]))
            {
                let copy = Renamer::binding(params, args).block(test);
                block.continue_with(copy);
            }
        }
        _ => {}
    });
    !tests.is_empty()
}

/// The parameter that the join point does nothing but open and examine.
fn examined(join: &Join) -> Option<usize> {
    let End::Case(case) = &join.body.end else {
        return None;
    };
    let source = join
        .body
        .statements
        .iter()
        .try_rfold(case.scrutinee, |wanted, statement| match statement {
            Statement::Let(var, op @ (Op::Force(_) | Op::Prim(Prim::Unwrap { .. }, _)))
                if wanted == (*var).into() =>
            {
                op.atoms().next().copied()
            }
            _ => None,
        })?;
    join.params
        .iter()
        .position(|param| source == (*param).into())
        .filter(|_| !join.is_loop && case.arms.len() <= 32)
}

/// Leaves a jump in each branch of the join point's case, and gives the join points for them.
fn extract_branches(join: &mut Join, uses: &Uses) -> Vec<(Label, Vec<Var>, Block)> {
    let opened = join
        .body
        .statements
        .iter()
        .flat_map(Statement::bindings)
        .map(|(var, _)| *var);
    let is_shared = |var: &Var| join.params.len() > 1 || uses.of(*var) != 1;
    let shared: Vec<Var> = join
        .params
        .iter()
        .copied()
        .chain(opened)
        .filter(is_shared)
        .collect();
    let End::Case(case) = &mut join.body.end else {
        return Vec::new();
    };
    let mut no_fields = Vec::new();
    let arms = case
        .arms
        .iter_mut()
        .map(|arm| (&mut arm.fields, &mut arm.body));
    let extract = |(fields, branch): (&mut Vec<Var>, &mut Block)| {
        let (label, mut params, mut body) =
            (Label::fresh(), fields.clone(), std::mem::take(branch));
        fields
            .iter_mut()
            .for_each(|field| *field = field.fresh(field.ty));
        let mut args = atoms_of(fields);
        let mut renamed = FxHashMap::default();
        if !shared.is_empty() {
            body.each_atom_mut(&mut |atom| {
                if let Some(var) = atom.as_var().filter(|var| shared.contains(var)) {
                    *atom = *renamed.entry(var).or_insert_with(|| {
                        args.push(var.into());
                        params.push(var.fresh(var.ty));
                        params[params.len() - 1].into()
                    });
                }
            });
        }
        *branch = End::Jump(label, args).into();
        (label, params, body)
    };
    arms.chain(case.default.as_mut().map(|block| (&mut no_fields, block)))
        .map(extract)
        .collect()
}
