//! Copies a function for a constructor that it is given and examines. The copy takes the fields instead.
//!
//! A constructor with fields counts only inside the function's own recursion, where it is built for each turn. An empty
//! list or tree counts anywhere, since little of the function is left for it.

use super::Context;
use super::derive::{Budget, Call, derive};
use crate::ir::layout::{Form, Layouts};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of the function that is copied.
const MAX_SIZE: usize = 150;
const MAX_PARAMETERS: usize = 10;

pub fn run(program: &mut Program, context: &Context) -> bool {
    let mut examined = FxHashSet::default();
    for lambda in program
        .lambdas()
        .filter(|lambda| lambda.body.is_within(MAX_SIZE))
    {
        lambda.body.each_block(&mut |block| {
            if let End::Case(case) = &block.end {
                examined.extend(
                    case.scrutinee
                        .as_var()
                        .filter(|var| lambda.params.contains(var)),
                );
            }
        });
    }
    let groups = program.groups().into_iter().enumerate();
    let mut copier = Copier {
        layouts: Layouts::new(&program.datas),
        examined,
        group: groups
            .flat_map(|(index, group)| group.into_iter().map(move |global| (global, index)))
            .collect(),
        copies: FxHashMap::default(),
        budget: Budget::of(program),
    };
    derive(program, context, &mut |program, caller, body, made| {
        copier.body(program, caller, body, made)
    })
}

struct Copier {
    layouts: Layouts,
    examined: FxHashSet<Var>,
    group: FxHashMap<Global, usize>,
    /// By parameter and constructor.
    copies: FxHashMap<(Var, u32), Global>,
    budget: Budget,
}

impl Copier {
    fn body(
        &mut self,
        program: &Program,
        caller: Global,
        body: &mut Block,
        made: &mut Vec<(Global, Lambda)>,
    ) -> bool {
        let (uses, mut changed) = (body.uses(), false);
        body.each_block_mut(&mut |block| {
            let mut built = FxHashMap::default();
            for (var, op) in block
                .statements
                .iter_mut()
                .flat_map(Statement::bindings_mut)
            {
                if let Op::Construct(index, fields) = op {
                    built.extend(
                        (uses.of(*var) == 1).then(|| (Atom::from(*var), (*index, fields.clone()))),
                    );
                }
                let Some(mut call) = Call::of(op) else {
                    continue;
                };
                let is_recursive = self.group.get(&caller) == self.group.get(&call.callee);
                let Some(Function { lambda, .. }) = program.functions.get(&call.callee) else {
                    continue;
                };
                let known = |(position, (arg, param)): (usize, (&Atom, &Var))| match arg {
                    _ if !self.examined.contains(param) || !self.is_immutable_object(param.ty) => {
                        None
                    }
                    Atom::Nullary(_, index) => Some((position, (*index, Vec::new()))),
                    _ => Some((position, built.get(arg).filter(|_| is_recursive)?.clone())),
                };
                if let Some((position, (index, fields))) = call
                    .args
                    .iter()
                    .zip(&lambda.params)
                    .enumerate()
                    .find_map(known)
                    && let Some(copy) = self.copy(call.callee, lambda, position, index, made)
                {
                    call.args.splice(position..=position, fields);
                    *op = Call {
                        callee: copy,
                        ..call
                    }
                    .op();
                    changed = true;
                }
            }
        });
        changed
    }

    fn is_immutable_object(&self, ty: Type) -> bool {
        self.layouts.form(ty) == Some(Form::Objects)
            && data_of(&self.layouts.datas, ty).is_some_and(|data| !data.mutable)
    }

    fn copy(
        &mut self,
        original: Global,
        lambda: &Lambda,
        position: usize,
        index: u32,
        made: &mut Vec<(Global, Lambda)>,
    ) -> Option<Global> {
        let param = lambda.params[position];
        if let Some(copy) = self.copies.get(&(param, index)) {
            return Some(*copy);
        }
        let fields: Vec<Var> = self
            .layouts
            .fields(param.ty, index)
            .into_iter()
            .map(|ty| param.fresh(ty))
            .collect();
        let fits = fields.is_empty() || lambda.params.len() + fields.len() <= MAX_PARAMETERS;
        if !fits || !self.budget.spend(lambda.body.size()) {
            return None;
        }
        let (global, mut copy) = (Global::new(original.origin), lambda.clone());
        if fields.is_empty() {
            copy.body
                .substitute(|var| (var == param).then_some(Atom::Nullary(param.ty, index)));
        } else {
            copy.body.statements.insert(
                0,
                Statement::Let(param, Op::Construct(index, atoms_of(&fields))),
            );
        }
        copy.params.splice(position..=position, fields);
        made.push((global, Renamer::default().lambda(&copy)));
        self.group.insert(global, self.group[&original]);
        self.copies.insert((param, index), global);
        Some(global)
    }
}
