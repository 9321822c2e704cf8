//! Keeps the fields of a mutable record in variables, if the record never leaves the code that
//! makes it.
//!
//! ```text
//! let counter = Counter(0)
//! loop again() {                              loop again(n) {
//!   let n = #get_field.0(counter)
//!   let more = #add(n, 1)              =>       let more = #add(n, 1)
//!   let _ = #set_field.0(counter, more)
//!   ... jump again()                            ... jump again(more)
//! }                                           }
//! jump again()                                jump again(0)
//! ```
//!
//! This is what becomes of an `STRef`, or of a variable that Tiger's nested functions share, once
//! the functions that use it have been inlined.
//!
//! **Why it is sound.** The record is only ever read and written, and never inside a lambda or thunk
//! that was made after it. So each access runs in the order of the text, and nothing else can see
//! one: not even a catch, whose action and handler are both closures.

use crate::ir::{
    Atom, Block, Data, End, Join, Label, Op, OrderedSet, Prim, ScopedMap, Statement, Var,
    is_mutable,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of the function. Each join point is searched for writes, so a larger one could make the time
/// quadratic.
const MAX_SIZE: usize = 4000;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        if work.summary(global).size <= MAX_SIZE {
            work.edit_body(global, |body, work| promote(body, &work.program().datas));
        }
    }
}

fn promote(body: &mut Block, datas: &[Data]) -> bool {
    let records = private_records(body, datas);
    if records.is_empty() {
        return false;
    }
    let mut promoter = Promoter {
        records,
        contents: ScopedMap::default(),
        carried: FxHashMap::default(),
        substitution: FxHashMap::default(),
    };
    promoter.block(body);
    true
}

/// A record, and the index of one of its fields.
type Field = (Var, u32);

/// The field that the operation reads or writes.
fn accessed_field(op: &Op) -> Option<Field> {
    match op {
        Op::Prim(Prim::GetField(index) | Prim::SetField(index), args) => {
            Some((args[0].as_var()?, *index))
        }
        _ => None,
    }
}

/// The mutable records that have no use but as the object of an access, in the same lambda or thunk.
fn private_records(body: &Block, datas: &[Data]) -> FxHashSet<Var> {
    let mut accesses = FxHashMap::default();
    count_accesses(body, datas, &mut FxHashSet::default(), &mut accesses);
    if accesses.is_empty() {
        return FxHashSet::default();
    }
    let uses = body.uses();
    accesses.retain(|record, count| uses.of(*record) == *count);
    accesses.into_keys().collect()
}

/// Counts the accesses to the records that have been `made` since the start of the innermost lambda
/// or thunk.
fn count_accesses(
    block: &Block,
    datas: &[Data],
    made: &mut FxHashSet<Var>,
    accesses: &mut FxHashMap<Var, u32>,
) {
    for (var, op) in block.bindings() {
        if matches!(op, Op::Construct(..)) && is_mutable(datas, var.ty) {
            made.insert(*var);
        } else if let Some((record, _)) = accessed_field(op)
            && made.contains(&record)
        {
            *accesses.entry(record).or_default() += 1;
        } else if let Some(body) = op.block() {
            count_accesses(body, datas, &mut FxHashSet::default(), accesses);
        }
    }
    for inner in block.end.blocks() {
        count_accesses(inner, datas, made, accesses);
    }
}

struct Promoter {
    records: FxHashSet<Var>,
    /// What each field of those records holds at this point.
    contents: ScopedMap<Field, Atom>,
    /// The fields that each join point takes after its own parameters.
    carried: FxHashMap<Label, Vec<Field>>,
    /// For the results of the accesses that have been removed.
    substitution: FxHashMap<Var, Atom>,
}

impl Promoter {
    fn block(&mut self, block: &mut Block) {
        let start = self.contents.mark();
        for mut statement in std::mem::take(&mut block.statements) {
            for (_, op) in statement.bindings_mut() {
                op.atoms_mut().for_each(|atom| self.substitute(atom));
                if let Some(body) = op.block_mut() {
                    self.block(body);
                }
            }
            let is_absorbed = match &statement {
                Statement::Let(var, op) => self.absorb(*var, op),
                Statement::Rec(_) => false,
            };
            if !is_absorbed {
                block.statements.push(statement);
            }
        }
        self.end(&mut block.end);
        self.contents.restore(start);
    }

    fn substitute(&self, atom: &mut Atom) {
        if let Some(value) = atom.as_var().and_then(|var| self.substitution.get(&var)) {
            *atom = *value;
        }
    }

    /// Carries out a binding that makes, reads or writes one of the records, and says whether it
    /// was one.
    fn absorb(&mut self, var: Var, op: &Op) -> bool {
        if let Op::Construct(_, values) = op
            && self.records.contains(&var)
        {
            for (index, value) in (0..).zip(values) {
                self.contents.insert((var, index), *value);
            }
            return true;
        }
        let Some(field) = accessed_field(op).filter(|(record, _)| self.records.contains(record))
        else {
            return false;
        };
        let result = match op {
            Op::Prim(Prim::SetField(_), args) => {
                self.contents.insert(field, args[1]);
                Atom::unit()
            }
            _ => self.content(field),
        };
        self.substitution.insert(var, result);
        true
    }

    fn content(&self, field: Field) -> Atom {
        let content = self.contents.get(&field);
        *content.expect("a record is made before it is used")
    }

    fn end(&mut self, end: &mut End) {
        for atom in end.atoms_mut() {
            self.substitute(atom);
        }
        match end {
            End::Join(join) => self.join(join),
            End::Jump(label, args) => {
                for field in &self.carried[label] {
                    args.push(self.content(*field));
                }
            }
            _ => {
                for inner in end.blocks_mut() {
                    self.block(inner);
                }
            }
        }
    }

    fn join(&mut self, join: &mut Join) {
        let fields = self.written_on_the_way_to(join);
        self.carried.insert(join.label, fields.clone());
        self.block(&mut join.entry);
        for field in fields {
            let (record, _) = field;
            let param = record.fresh(self.content(field).ty());
            join.params.push(param);
            self.contents.insert(field, param.into());
        }
        self.block(&mut join.body);
    }

    /// The fields that may change between here and a jump. Every other one still holds what it
    /// holds now, or belongs to a record that the join point cannot see.
    fn written_on_the_way_to(&self, join: &Join) -> Vec<Field> {
        let mut written = OrderedSet::default();
        let mut note_write = |_: &Var, op: &Op| {
            if let Op::Prim(Prim::SetField(_), _) = op
                && let Some(field) = accessed_field(op)
                && self.contents.get(&field).is_some()
            {
                written.insert(field);
            }
        };
        join.entry.each_op(&mut note_write);
        if join.is_loop {
            join.body.each_op(&mut note_write);
        }
        written.into_iter().collect()
    }
}
