//! Finds the parameters for which it would pay to know the closure that they are given.
//!
//! Only a parameter that recursion passes on unchanged will do. One copy of the function then
//! serves every turn, whereas a closure that changes would need a new copy for each.

use crate::ir::{Atom, Block, Callee, End, Global, Op, Prim, Var, types_of, until_stable};
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// The parameter is called, here or further on.
    Called,
    /// It is lazy, and a recursive function forces it at most once.
    ForcedOnce,
}

pub type Roles = FxHashSet<(Var, Role)>;

/// Those of the functions that `roots` lead to and that `is_candidate` accepts.
pub fn roles(work: &Workspace, roots: &[Global], is_candidate: impl Fn(Global) -> bool) -> Roles {
    let mut roles = Roles::default();
    for mut group in work.groups_reached_from(roots) {
        group.retain(|global| is_candidate(*global));
        until_stable(&group, |global| add_roles(work, global, &mut roles));
    }
    roles
}

/// For each variable that holds a function, the one that it came from by `force` and `ready`.
#[derive(Default)]
pub struct Aliases(FxHashMap<Var, Var>);

impl Aliases {
    pub fn new(sources: impl IntoIterator<Item = Var>, body: &Block) -> Self {
        let mut aliases = Self(sources.into_iter().map(|var| (var, var)).collect());
        aliases.follow(body);
        aliases
    }

    pub fn follow(&mut self, body: &Block) {
        body.each_op(&mut |var, op| {
            let operand = match op {
                Op::Force(lazy) => *lazy,
                Op::Prim(Prim::Ready, args) => args[0],
                _ => return,
            };
            let holds_function = var.ty.forced().unwrap_or(var.ty).signature().is_some();
            if holds_function && let Some(source) = self.source(operand) {
                self.0.insert(*var, source);
            }
        });
    }

    pub fn source(&self, atom: Atom) -> Option<Var> {
        self.0.get(&atom.as_var()?).copied()
    }
}

/// Says whether it found any that were not known.
fn add_roles(work: &Workspace, global: Global, roles: &mut Roles) -> bool {
    let lambda = work.lambda(global);
    let aliases = Aliases::new(lambda.params.iter().copied(), &lambda.body);
    let mut called = FxHashSet::default();
    let mut changing = FxHashSet::default();
    lambda.body.each_op(&mut |_, op| match op {
        Op::Call(Callee::Closure(closure), ..) => called.extend(aliases.source(*closure)),
        Op::Call(Callee::Global(callee), types, args) => {
            let is_recursive = *callee == global;
            // Recursion at other types would need a new copy at each turn.
            let changes_types = is_recursive && *types != types_of(&lambda.type_params);
            for (arg, param) in args.iter().zip(&work.lambda(*callee).params) {
                let source = aliases.source(*arg);
                if changes_types || (is_recursive && source != Some(*param)) {
                    changing.insert(*param);
                }
                if roles.contains(&(*param, Role::Called)) {
                    called.extend(source);
                }
            }
        }
        _ => {}
    });

    let known = roles.len();
    let is_recursive = work.summary(global).mentions.contains(&global);
    for param in &lambda.params {
        if changing.contains(param) {
            continue;
        }
        if called.contains(param) {
            roles.insert((*param, Role::Called));
        }
        let is_lazy = param.ty.forced().is_some();
        if is_recursive && is_lazy && most_uses(&lambda.body, *param, global) < SEVERAL {
            roles.insert((*param, Role::ForcedOnce));
        }
    }
    roles.len() > known
}

/// Counts stop here.
const SEVERAL: usize = 2;

/// A bound on how often one run of `block` forces `lazy` or passes it to `function`. Any other use
/// lets it out of sight, and so counts as several.
fn most_uses(block: &Block, lazy: Var, function: Global) -> usize {
    let is_it = |atom: &&Atom| **atom == Atom::Var(lazy);
    let mut uses = 0;
    for (_, op) in block.bindings() {
        let as_operand = op.atoms().filter(is_it).count();
        uses += match op {
            Op::Force(_) => as_operand,
            Op::Call(callee, ..) if *callee == Callee::Global(function) => as_operand,
            Op::Delay(body) => most_uses(body, lazy, function),
            Op::Lambda(lambda) => SEVERAL * most_uses(&lambda.body, lazy, function),
            _ => SEVERAL * as_operand,
        };
    }
    let inner = block.end.blocks().into_iter();
    let inner = inner.map(|inner| most_uses(inner, lazy, function));
    uses += match &block.end {
        End::Case(_) => inner.max().unwrap_or(0),
        End::Join(join) if join.is_loop => SEVERAL * inner.sum::<usize>(),
        End::Join(_) => inner.sum(),
        end => SEVERAL * end.atoms().iter().filter(is_it).count(),
    };
    uses.min(SEVERAL)
}
