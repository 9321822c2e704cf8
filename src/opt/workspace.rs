//! The program while it is being optimised, with a record of which functions have changed.
//!
//! Passes change the program only through [`Workspace`], which keeps a [`Summary`] of each function
//! up to date. So a pass can ask for the functions that are new to it, and for the call graph,
//! without walking any code. A function that has settled is left alone while others go on changing.

use crate::ir::layout::Layouts;
use crate::ir::{
    Block, Data, DataId, End, Function, Global, Lambda, Program, Type, TypeKind, reachable,
    recursive_groups,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::rc::Rc;

/// A time, counted in runs of passes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp(u32);

pub struct Summary {
    /// In IR nodes.
    pub size: usize,
    /// The functions that it calls and the constants that it uses, once for each mention.
    pub mentions: Vec<Global>,
    pub has_loop: bool,
    /// Whether every path through it fails, or goes round a loop for ever.
    never_returns: bool,
    changed_at: Stamp,
}

impl Summary {
    fn new(body: &Block, changed_at: Stamp) -> Self {
        let mut mentions = Vec::new();
        body.each_global(&mut |global| mentions.push(global));
        let mut has_loop = false;
        body.each_block(&mut |block| {
            has_loop |= matches!(&block.end, End::Join(join) if join.is_loop);
        });
        let mut never_returns = true;
        body.each_exit(&mut |exit| never_returns &= !matches!(exit.end, End::Return(_)));
        Self {
            never_returns,
            size: body.size(),
            mentions,
            has_loop,
            changed_at,
        }
    }
}

/// The groups of mutually recursive functions, callees first.
pub type Groups = Rc<[Vec<Global>]>;

pub struct Workspace<'a> {
    program: &'a mut Program,
    layouts: Layouts,
    summaries: FxHashMap<Global, Summary>,
    /// Forgotten whenever the call graph changes.
    groups: OnceCell<Groups>,
    now: Stamp,
    /// When the pass that is running last ran.
    previous_run: Stamp,
    last_change: Stamp,
    copies: usize,
}

/// For the runner.
impl<'a> Workspace<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        let start = Stamp::default();
        let mut summaries = FxHashMap::default();
        for (global, function) in &program.functions {
            summaries.insert(*global, Summary::new(&function.lambda.body, start));
        }
        Self {
            layouts: Layouts::new(&program.datas),
            program,
            summaries,
            groups: OnceCell::new(),
            now: start,
            previous_run: start,
            last_change: start,
            copies: 0,
        }
    }

    /// Starts a run of a pass that last ran at `previous_run`, and gives the time of this one.
    pub fn start_pass(&mut self, previous_run: Stamp) -> Stamp {
        self.now = Stamp(self.now.0 + 1);
        self.previous_run = previous_run;
        self.now
    }

    /// Whether anything has changed at that time or later.
    pub fn has_changed_since(&self, time: Stamp) -> bool {
        self.last_change >= time
    }

    pub fn size(&self) -> usize {
        self.summaries.values().map(|summary| summary.size).sum()
    }

    /// The number of functions that were made by copying others, whatever became of them.
    pub fn copies(&self) -> usize {
        self.copies
    }
}

/// Reading.
impl Workspace<'_> {
    pub fn program(&self) -> &Program {
        self.program
    }

    /// The natural layouts. Before the strategy they are only a guide to what is cheap.
    pub fn layouts(&self) -> &Layouts {
        &self.layouts
    }

    pub fn lambda(&self, global: Global) -> &Lambda {
        &self.program.functions[&global].lambda
    }

    pub fn summary(&self, global: Global) -> &Summary {
        &self.summaries[&global]
    }

    /// A copy that is still being made is taken to return.
    pub fn never_returns(&self, global: Global) -> bool {
        let summary = self.summaries.get(&global);
        summary.is_some_and(|summary| summary.never_returns)
    }

    /// Every function, oldest first.
    pub fn all(&self) -> Vec<Global> {
        self.program.functions.keys().copied().collect()
    }

    /// Whether the function has changed since the running pass last started.
    pub fn has_changed(&self, global: Global) -> bool {
        self.summary(global).changed_at >= self.previous_run
    }

    /// The same, leaving out what the pass itself did to the function then.
    pub fn was_changed_by_others(&self, global: Global) -> bool {
        self.previous_run == Stamp::default() || self.summary(global).changed_at > self.previous_run
    }

    /// Whether the function or one that it mentions has changed.
    pub fn is_affected(&self, global: Global) -> bool {
        let mentions = &self.summary(global).mentions;
        self.has_changed(global) || mentions.iter().any(|other| self.has_changed(*other))
    }

    /// The work list of a pass that looks at one function at a time.
    pub fn changed(&self) -> Vec<Global> {
        let mut list = self.all();
        list.retain(|global| self.has_changed(*global));
        list
    }

    /// The work list of a pass that also looks into callees.
    pub fn affected(&self) -> Vec<Global> {
        let mut list = self.all();
        list.retain(|global| self.is_affected(*global));
        list
    }

    pub fn groups(&self) -> Groups {
        let find = || {
            let mentions = |global| &self.summary(global).mentions;
            recursive_groups(&self.all(), mentions).into()
        };
        self.groups.get_or_init(find).clone()
    }

    /// The groups that `roots` lead to, callees first.
    pub fn groups_reached_from(&self, roots: &[Global]) -> Vec<Vec<Global>> {
        let reached = self.reached_from(roots);
        let groups = self.groups();
        let wanted = groups.iter().filter(|group| reached.contains(&group[0]));
        wanted.cloned().collect()
    }

    pub fn is_recursive(&self, group: &[Global]) -> bool {
        group.len() > 1 || self.summary(group[0]).mentions.contains(&group[0])
    }

    fn reached_from(&self, roots: &[Global]) -> FxHashSet<Global> {
        reachable(roots, |global| &self.summary(global).mentions)
    }
}

/// Changing. Each `change` says whether it did anything.
impl Workspace<'_> {
    pub fn edit(&mut self, global: Global, change: impl FnOnce(&mut Lambda) -> bool) {
        if change(self.lambda_mut(global)) {
            self.summarise(global);
        }
    }

    /// `change` can read the rest of the program, in which this function has no body meanwhile.
    pub fn edit_body(&mut self, global: Global, change: impl FnOnce(&mut Block, &Self) -> bool) {
        let mut body = std::mem::take(&mut self.lambda_mut(global).body);
        let changed = change(&mut body, self);
        self.lambda_mut(global).body = body;
        if changed {
            self.summarise(global);
        }
    }

    pub fn set_body(&mut self, global: Global, body: Block) {
        self.lambda_mut(global).body = body;
        self.summarise(global);
    }

    /// The caller brings the functions into line with the changed data types.
    pub fn edit_datas(&mut self, change: impl FnOnce(&mut [Data])) {
        change(&mut self.program.datas);
        self.layouts = Layouts::new(&self.program.datas);
    }

    /// The data type with such a declaration, which has no parameters and may mention the type
    /// itself. It is added if the program has none.
    pub fn data_type(&mut self, declare: impl Fn(Type) -> Data) -> Type {
        let type_at = |index: usize| Type::new(TypeKind::Data(DataId(index as u32), Vec::new()));
        for (index, data) in self.program.datas.iter().enumerate().rev() {
            if data.params.is_empty() && *data == declare(type_at(index)) {
                return type_at(index);
            }
        }
        let ty = type_at(self.program.datas.len());
        self.program.datas.push(declare(ty));
        self.layouts = Layouts::new(&self.program.datas);
        ty
    }

    pub fn add(&mut self, global: Global, lambda: Lambda) {
        self.program
            .functions
            .insert(global, Function::from(lambda));
        self.summarise(global);
    }

    /// Adds a function whose result the runtime may keep for its next call.
    pub fn add_remembered(&mut self, global: Global, lambda: Lambda) {
        let function = Function {
            is_remembered: true,
            ..Function::from(lambda)
        };
        self.program.functions.insert(global, function);
        self.summarise(global);
    }

    /// Adds a function that was made by copying others.
    pub fn add_copy(&mut self, global: Global, lambda: Lambda) {
        self.copies += 1;
        self.add(global, lambda);
    }

    /// Removes the definitions that `main` does not reach.
    pub fn prune(&mut self) {
        let reached = self.reached_from(&[self.program.main]);
        if reached.len() == self.summaries.len() {
            return;
        }
        let functions = &mut self.program.functions;
        functions.retain(|global, _| reached.contains(global));
        self.summaries.retain(|global, _| reached.contains(global));
        self.groups.take();
        // What the dead functions called may have only one caller left.
        self.last_change = self.now;
    }

    fn lambda_mut(&mut self, global: Global) -> &mut Lambda {
        let function = self.program.functions.get_mut(&global);
        &mut function.expect("the function is in the program").lambda
    }

    fn summarise(&mut self, global: Global) {
        let summary = Summary::new(&self.lambda(global).body, self.now);
        let old = self.summaries.get(&global);
        if old.is_none_or(|old| old.mentions != summary.mentions) {
            self.groups.take();
        }
        self.summaries.insert(global, summary);
        self.last_change = self.now;
    }
}
