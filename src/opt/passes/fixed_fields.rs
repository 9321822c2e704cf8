//! Passes a function beside the mutable record that holds it, if the program never assigns that
//! field. [Specialisation](super::specialise) can then copy the callee for the function.
//!
//! ```text
//! fun @pop(heap) {                             fun @copy(heap, before) {
//!   let before = #get_field.1(heap)              ... before(a, b)
//!   ... before(a, b)                           }
//! }                                      =>
//! let heap = Heap(items, nearer)               let heap = Heap(items, nearer)
//! @pop(heap)                                   @copy(heap, nearer)
//! ```
//!
//! This is how Tiger writes a container that keeps its own comparison, or an object with methods.
//!
//! **Why it is sound.** No code assigns the field in any record of the type, so it holds what the
//! record was made with.

use super::common::call::Call;
use super::common::copying::{Site, redirect_calls};
use crate::ir::{
    Atom, Block, End, FieldId, Global, Op, Prim, Renamer, Statement, Type, Var, record_fields,
    until_stable,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of the copy. Further arguments would not fit in registers.
const MAX_PARAMETERS: usize = 10;

/// A record, and the index of one of its fields.
type Field = (Atom, u32);

pub fn run(work: &mut Workspace, context: &mut Context) {
    let fixed = fixed_fields(work);
    if fixed.is_empty() {
        return;
    }
    let mut passer = Passer {
        fixed,
        ..Passer::default()
    };
    let pending = work.affected();
    for mut group in work.groups_reached_from(&pending) {
        group.retain(|global| context.rule.may_copy(work.lambda(*global)));
        until_stable(&group, |global| passer.find_reads(work, global));
        for global in group {
            passer.learn(work, &work.lambda(global).body);
            passer.find_returned(work, global);
        }
    }
    redirect_calls(work, context, pending, |site, body| {
        passer.learn(site.work, body);
        let redirected = passer.redirect(site, body);
        passer.replace_reads(body) || redirected
    });
}

/// The fields of mutable records that hold functions and are never assigned.
fn fixed_fields(work: &Workspace) -> FxHashSet<FieldId> {
    let program = work.program();
    let mut fixed = FxHashSet::default();
    for (field, ty) in program.fields() {
        if field.is_mutable(&program.datas) && ty.signature().is_some() {
            fixed.insert(field);
        }
    }
    if fixed.is_empty() {
        return fixed;
    }
    for lambda in program.lambdas() {
        lambda.body.each_op(&mut |_, op| {
            if let Op::Prim(Prim::SetField(index), args) = op
                && let Some(field) = FieldId::of_record(&program.datas, args[0].ty(), *index)
            {
                fixed.remove(&field);
            }
        });
    }
    fixed
}

/// Binders are unique, so what is known of a variable needs no scope.
#[derive(Default)]
struct Passer {
    fixed: FxHashSet<FieldId>,
    /// The fixed fields of its parameters that a function reads, or has another read.
    read: FxHashSet<Field>,
    /// For a function and a field of the record that it returns, the parameter that this holds.
    returned: FxHashMap<(Global, u32), usize>,
    contents: FxHashMap<Field, Atom>,
    /// The lambdas, and the parameters by which the copies receive them.
    functions: FxHashSet<Atom>,
    /// By the field of the original's parameter that they take.
    copies: FxHashMap<Field, Global>,
}

/// What is known.
impl Passer {
    /// The indices of the type's fixed fields.
    fn indices(&self, work: &Workspace, ty: Type) -> Vec<u32> {
        let datas = &work.program().datas;
        let fields = (0..).map_while(|index| Some((index, FieldId::of_record(datas, ty, index)?)));
        let fixed = fields.filter(|(_, field)| self.fixed.contains(field));
        fixed.map(|(index, _)| index).collect()
    }

    /// Says whether it found a new one.
    fn find_reads(&mut self, work: &Workspace, global: Global) -> bool {
        let lambda = work.lambda(global);
        let mut found = Vec::new();
        lambda.body.each_op(&mut |_, op| {
            if let Op::Prim(Prim::GetField(index), args) = op {
                found.push((args[0], *index));
            } else if let Some(call) = Call::of(op) {
                let reads = self.reads_of(work, &call).into_iter();
                found.extend(reads.map(|(position, index)| (call.args[position], index)));
            }
        });
        let count = self.read.len();
        for (record, index) in found {
            let is_parameter = lambda.params.iter().any(|param| record == (*param).into());
            if is_parameter && self.indices(work, record.ty()).contains(&index) {
                self.read.insert((record, index));
            }
        }
        self.read.len() > count
    }

    /// The position of each argument of which the callee reads a fixed field, and that field.
    fn reads_of(&self, work: &Workspace, call: &Call) -> Vec<(usize, u32)> {
        let mut reads = Vec::new();
        for (position, param) in work.lambda(call.callee).params.iter().enumerate() {
            for index in self.indices(work, param.ty) {
                if self.read.contains(&((*param).into(), index)) {
                    reads.push((position, index));
                }
            }
        }
        reads
    }

    /// Notes the body's lambdas, and the fixed fields of the records that it makes or has made.
    fn learn(&mut self, work: &Workspace, body: &Block) {
        body.each_op(&mut |var, op| {
            if let Op::Lambda(_) = op {
                self.functions.insert((*var).into());
            }
            for index in self.indices(work, var.ty) {
                let content = match op {
                    Op::Construct(_, fields) => Some(fields[index as usize]),
                    _ => Call::of(op).and_then(|call| {
                        let position = self.returned.get(&(call.callee, index))?;
                        Some(call.args[*position])
                    }),
                };
                if let Some(content) = content {
                    self.contents.insert(((*var).into(), index), content);
                }
            }
        });
    }

    fn find_returned(&mut self, work: &Workspace, global: Global) {
        let lambda = work.lambda(global);
        let mut results = Vec::new();
        lambda.body.each_exit(&mut |exit| {
            if let End::Return(result) = exit.end {
                results.push(result);
            }
        });
        for index in self.indices(work, lambda.result) {
            let is_in_all = |param: &Var| {
                let holds = |result: &Atom| {
                    self.contents.get(&(*result, index)) == Some(&Atom::Var(*param))
                };
                !results.is_empty() && results.iter().all(holds)
            };
            if let Some(position) = lambda.params.iter().position(is_in_all) {
                self.returned.insert((global, index), position);
            }
        }
    }

    fn function_in(&self, field: Field) -> Option<Atom> {
        let content = self.contents.get(&field).copied();
        content.filter(|content| self.functions.contains(content))
    }
}

/// Using it. Each says whether it changed the body.
impl Passer {
    fn replace_reads(&self, body: &mut Block) -> bool {
        let mut values = FxHashMap::default();
        body.each_block_mut(&mut |block| {
            block.statements.retain(|statement| {
                if let Statement::Let(var, Op::Prim(Prim::GetField(index), args)) = statement
                    && let Some(function) = self.function_in((args[0], *index))
                {
                    values.insert(*var, function);
                    return false;
                }
                true
            });
        });
        body.substitute(|var| values.get(&var).copied());
        !values.is_empty()
    }

    /// A call gains one function at a time, and any further ones in later rounds.
    fn redirect(&mut self, site: &mut Site, body: &mut Block) -> bool {
        let mut changed = false;
        body.each_op_mut(&mut |_, op| {
            let Some(mut call) = Call::of(op) else { return };
            if site.copyable(call.callee).is_none() || call.args.len() >= MAX_PARAMETERS {
                return;
            }
            for (position, index) in self.reads_of(site.work, &call) {
                if let Some(function) = self.function_in((call.args[position], index))
                    && let Some(copy) = self.copy_for(site, call.callee, position, index)
                {
                    call.callee = copy;
                    call.args.push(function);
                    *op = call.into_op();
                    changed = true;
                    return;
                }
            }
        });
        changed
    }

    /// The callee with one more parameter, which is known to be that field of that parameter.
    fn copy_for(
        &mut self,
        site: &mut Site,
        callee: Global,
        position: usize,
        index: u32,
    ) -> Option<Global> {
        let original = site.work.lambda(callee);
        let key = (original.params[position].into(), index);
        if let Some(copy) = self.copies.get(&key) {
            return Some(*copy);
        }
        let mut lambda = Renamer::default().lambda(original);
        let record = lambda.params[position];
        let ty = record_fields(&site.work.program().datas, record.ty)[index as usize];
        let function = Var::new(record.origin.renamed("method"), ty);
        lambda.params.push(function);
        self.contents
            .insert((record.into(), index), function.into());
        self.functions.insert(function.into());
        let copy = site.add_copy(site.function, callee, lambda)?;
        self.copies.insert(key, copy);
        Some(copy)
    }
}
