//! Copies a function for a constructor that it is given and examines. The copy takes the fields
//! instead.
//!
//! ```text
//! fun @f(best, n) {                          fun @copy(total, n) {
//!   case best { Some(total) => ...             let best = Some(total)
//!     let next = Some(more)           =>       case best { Some(total) => ...
//!     @f(next, less)                             @copy(more, less)
//! ```
//!
//! The simplifier then resolves the case, and the constructor is never built. One with fields
//! counts only inside the function's own recursion, where it is built for each turn. An empty list
//! or tree counts anywhere, since little of the function is left for it. The copy has the types of
//! the call.
//!
//! **Why it is sound.** The copy builds the same constructor again before it does anything else.
//! That cannot be told from the original unless it has identity, so mutable records are left alone.

use super::common::call::{Call, StandIns, variables_in};
use super::common::copying::{Site, redirect_calls};
use crate::ir::layout::Form;
use crate::ir::{
    Atom, Block, End, Global, Lambda, Op, Renamer, Statement, Type, Var, atoms_of, data_of,
    types_of,
};
use crate::opt::context::Context;
use crate::opt::fairness::may_copy_for;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of the function that is copied. The gain is one allocation for each call, which a larger
/// function hardly notices.
const MAX_SIZE: usize = 150;
/// Of the copy. Further arguments would not fit in registers.
const MAX_PARAMETERS: usize = 10;

pub fn run(work: &mut Workspace, context: &mut Context) {
    let pending = work.affected();
    let mut copier = Copier::default();
    for (index, group) in work.groups_reached_from(&pending).iter().enumerate() {
        for global in group {
            copier.groups.insert(*global, index);
            if work.summary(*global).size <= MAX_SIZE {
                find_examined(work, work.lambda(*global), &mut copier.examined);
            }
        }
    }
    redirect_calls(work, context, pending, |site, body| {
        copier.rewrite(site, body)
    });
}

/// Finds the parameters that hold an object on which the function makes a case. One that it also
/// stores, such as an accumulator, is left out: the copy would only build the object a turn later.
fn find_examined(work: &Workspace, lambda: &Lambda, examined: &mut FxHashSet<Var>) {
    let mut stored = FxHashSet::default();
    lambda.body.each_op(&mut |var, op| {
        if let Op::Construct(_, fields) = op {
            let is_link = |field: &&Atom| field.ty() == var.ty;
            stored.extend(fields.iter().filter(is_link).copied());
        }
    });
    lambda.body.each_block(&mut |block| {
        if let End::Case(case) = &block.end
            && let Atom::Var(var) = case.scrutinee
            && lambda.params.contains(&var)
            && !stored.contains(&case.scrutinee)
            && work.layouts().form(var.ty) == Some(Form::Objects)
            && data_of(&work.program().datas, var.ty).is_some_and(|data| !data.mutable)
            && may_copy_for(work.program(), var.ty)
        {
            examined.insert(var);
        }
    });
}

/// An argument whose constructor is known.
struct Pattern {
    position: usize,
    constructor: u32,
    fields: Vec<Atom>,
}

/// The constructor and the fields of each object that was built for one use.
type Built = FxHashMap<Atom, (u32, Vec<Atom>)>;

#[derive(Default)]
struct Copier {
    examined: FxHashSet<Var>,
    /// The number of each function's recursive group. A copy belongs to that of its original.
    groups: FxHashMap<Global, usize>,
    /// By parameter, constructor and type arguments.
    copies: FxHashMap<(Var, u32, Vec<Type>), Global>,
    stand_ins: StandIns,
}

impl Copier {
    fn rewrite(&mut self, site: &mut Site, body: &mut Block) -> bool {
        let uses = body.uses();
        let mut changed = false;
        body.each_block_mut(&mut |block| {
            let mut built = Built::default();
            for (var, op) in block.bindings_mut() {
                if let Op::Construct(constructor, fields) = op
                    && uses.of(*var) == 1
                {
                    built.insert((*var).into(), (*constructor, fields.clone()));
                }
                if let Some(mut call) = Call::of(op)
                    && let Some(pattern) = self.pattern(site, &call, &built)
                    && let Some(copy) = self.copy_for(site, &call, &pattern)
                {
                    call.callee = copy;
                    call.types = types_of(&variables_in(&call.types));
                    call.args
                        .splice(pattern.position..=pattern.position, pattern.fields);
                    *op = call.into_op();
                    changed = true;
                }
            }
        });
        changed
    }

    /// The first argument of the call for which a copy would pay.
    fn pattern(&self, site: &Site, call: &Call, built: &Built) -> Option<Pattern> {
        let params = &site.copyable(call.callee)?.params;
        let is_recursive = self.groups.get(&site.function) == self.groups.get(&call.callee);
        for (position, (arg, param)) in call.args.iter().zip(params).enumerate() {
            if !self.examined.contains(param) {
                continue;
            }
            let (constructor, fields) = match (arg, built.get(arg)) {
                (Atom::Nullary(_, constructor), _) => (*constructor, Vec::new()),
                (_, Some(object)) if is_recursive => object.clone(),
                _ => continue,
            };
            let fits = fields.is_empty() || params.len() + fields.len() <= MAX_PARAMETERS;
            return (fits && call.has_modest_types()).then_some(Pattern {
                position,
                constructor,
                fields,
            });
        }
        None
    }

    fn copy_for(&mut self, site: &mut Site, call: &Call, pattern: &Pattern) -> Option<Global> {
        let param = site.work.lambda(call.callee).params[pattern.position];
        let types = self.stand_ins.canonical(&call.types);
        let key = (param, pattern.constructor, types);
        if let Some(copy) = self.copies.get(&key) {
            return Some(*copy);
        }
        let lambda = taking_fields(site.work.lambda(call.callee), &call.types, pattern);
        let copy = site.add_copy(site.function, call.callee, lambda)?;
        self.groups.insert(copy, self.groups[&call.callee]);
        self.copies.insert(key, copy);
        Some(copy)
    }
}

/// The function at these types, with the pattern's fields in place of its parameter.
fn taking_fields(original: &Lambda, types: &[Type], pattern: &Pattern) -> Lambda {
    let mut renamer = Renamer::at(&original.type_params, types);
    let mut params = renamer.binders(&original.params);
    let param = params[pattern.position];
    let new_param = |field: &Atom| param.fresh(field.ty());
    let fields: Vec<Var> = pattern.fields.iter().map(new_param).collect();

    let mut body = renamer.block(&original.body);
    if fields.is_empty() {
        let constructor = Atom::Nullary(param.ty, pattern.constructor);
        body.substitute(|var| (var == param).then_some(constructor));
    } else {
        let constructor = Op::Construct(pattern.constructor, atoms_of(&fields));
        body.statements
            .insert(0, Statement::Let(param, constructor));
    }
    params.splice(pattern.position..=pattern.position, fields);
    let result = renamer.ty(original.result);
    let copy = Lambda::new(variables_in(types), params, result, original.effect, body);
    // Its type parameters are still those of the caller.
    Renamer::default().lambda(&copy)
}
