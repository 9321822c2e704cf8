//! Merges the copies of a function that have come out the same, types included, as the passes that
//! copy often leave them.
//!
//! ```text
//! fun @sum.1(xs) { ... @sum.1(rest) }
//! fun @sum.2(xs) { ... @sum.2(rest) }     =>     fun @sum.1(xs) { ... @sum.1(rest) }
//! ```
//!
//! Functions start in classes by their text without the names of callees. A class is split until
//! its members call members of the same classes, so copies that call themselves or each other are
//! merged too.
//!
//! **Why it is sound.** Two members of a class differ only in the names of binders and in callees
//! that are again in one class, so no run can tell them apart. Constants are left alone, since one
//! value in place of two would stay alive for the users of both. A remembered function has no such
//! cost.

use super::common::call::StandIns;
use crate::ir::{
    Atom, Block, Callee, Effect, End, Global, Label, Lambda, Op, OrderedSet, Origin, Prim, Renamer,
    Statement, Type, Var,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// For each function, the first one of its class.
type Classes = FxHashMap<Global, Global>;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let mut classes = equal_functions(work, &candidates(work));
    classes.retain(|member, first| member != first);
    if classes.is_empty() {
        return;
    }
    for global in work.all() {
        let mentions = &work.summary(global).mentions;
        if !mentions.iter().any(|callee| classes.contains_key(callee)) {
            continue;
        }
        work.edit(global, |lambda| {
            lambda.body.each_op_mut(&mut |_, op| {
                if let Op::Call(Callee::Global(callee), ..) = op
                    && let Some(first) = classes.get(callee)
                {
                    *callee = *first;
                }
            });
            true
        });
    }
    work.prune();
}

/// The functions that have the origin and the size of another, where one of those is affected by a
/// change.
fn candidates(work: &Workspace) -> Vec<Global> {
    let mut families = FxHashMap::<(Origin, usize), Vec<Global>>::default();
    for (global, function) in &work.program().functions {
        if !function.is_constant {
            let key = (global.origin.as_written(), work.summary(*global).size);
            families.entry(key).or_default().push(*global);
        }
    }
    let mut candidates = Vec::new();
    for family in families.into_values() {
        if family.len() > 1 && family.iter().any(|member| work.is_affected(*member)) {
            candidates.extend(family);
        }
    }
    candidates.sort();
    candidates
}

fn equal_functions(work: &Workspace, globals: &[Global]) -> Classes {
    let mut stand_ins = StandIns::default();
    let mut texts = Vec::new();
    let mut callees = Vec::new();
    for global in globals {
        let mut text = Text::new(&mut stand_ins);
        text.lambda(work.lambda(*global));
        let is_remembered = work.program().functions[global].is_remembered;
        texts.push((global.origin.as_written(), is_remembered, text.tokens));
        callees.push(text.callees);
    }
    let mut classes = classes_by(globals, texts);
    loop {
        let class_of = |global: &Global| *classes.get(global).unwrap_or(global);
        let mut keys = Vec::new();
        for (global, callees) in globals.iter().zip(&callees) {
            let called: Vec<Global> = callees.iter().map(class_of).collect();
            keys.push((class_of(global), called));
        }
        let finer = classes_by(globals, keys);
        if finer == classes {
            return classes;
        }
        classes = finer;
    }
}

fn classes_by<Key: Hash + Eq>(globals: &[Global], keys: Vec<Key>) -> Classes {
    let mut firsts = FxHashMap::default();
    let mut classes = Classes::default();
    for (global, key) in globals.iter().zip(keys) {
        classes.insert(*global, *firsts.entry(key).or_insert(*global));
    }
    classes
}

#[derive(PartialEq, Eq, Hash)]
enum Token {
    Lambda { effect: Effect, type_params: usize },
    Block { statements: usize },
    Let,
    Rec { members: usize },
    Prim(Prim),
    Construct(u32),
    CallOfFunction,
    CallOfClosure,
    Delay,
    Force,
    Return,
    Fail,
    Case { has_default: bool },
    Arm { key: i64 },
    Join { is_loop: bool },
    Jump { label: usize },
    Variable(usize),
    Literal(Atom),
    Type(Type),
}

/// A function written out with its binders numbered in order, and its callees listed apart.
struct Text<'a> {
    /// What the first type parameter of any function is written as, and the second, and so on.
    stand_ins: &'a mut StandIns,
    types: Renamer,
    variables: OrderedSet<Var>,
    labels: OrderedSet<Label>,
    tokens: Vec<Token>,
    callees: Vec<Global>,
}

impl<'a> Text<'a> {
    fn new(stand_ins: &'a mut StandIns) -> Self {
        Self {
            stand_ins,
            types: Renamer::default(),
            variables: OrderedSet::default(),
            labels: OrderedSet::default(),
            tokens: Vec::new(),
            callees: Vec::new(),
        }
    }

    fn ty(&mut self, ty: Type) {
        self.tokens.push(Token::Type(self.types.ty(ty)));
    }

    fn var(&mut self, var: Var) {
        let (number, is_new) = self.variables.insert_full(var);
        self.tokens.push(Token::Variable(number));
        if is_new {
            self.ty(var.ty);
        }
    }

    fn atom(&mut self, atom: Atom) {
        match atom {
            Atom::Var(var) => self.var(var),
            _ => self.tokens.push(Token::Literal(self.types.atom(atom))),
        }
    }

    fn lambda(&mut self, lambda: &Lambda) {
        self.tokens.push(Token::Lambda {
            effect: lambda.effect,
            type_params: lambda.type_params.len(),
        });
        for var in &lambda.type_params {
            let stand_in = self.stand_ins.at(self.types.types.len(), var.kind);
            self.types.types.insert(*var, stand_in);
            // This tells the kind, even of a parameter that nothing mentions.
            self.tokens.push(Token::Type(stand_in));
        }
        for param in &lambda.params {
            self.var(*param);
        }
        self.ty(lambda.result);
        self.block(&lambda.body);
    }

    fn block(&mut self, block: &Block) {
        self.tokens.push(Token::Block {
            statements: block.statements.len(),
        });
        for statement in &block.statements {
            self.tokens.push(match statement {
                Statement::Let(..) => Token::Let,
                Statement::Rec(group) => Token::Rec {
                    members: group.len(),
                },
            });
            for (var, op) in statement.bindings() {
                self.var(*var);
                self.op(op);
            }
        }
        self.end(&block.end);
    }

    fn op(&mut self, op: &Op) {
        for atom in op.atoms() {
            self.atom(*atom);
        }
        match op {
            Op::Prim(prim, _) => self.tokens.push(Token::Prim(*prim)),
            Op::Construct(index, _) => self.tokens.push(Token::Construct(*index)),
            Op::Call(callee, types, _) => {
                if let Callee::Global(global) = callee {
                    self.tokens.push(Token::CallOfFunction);
                    self.callees.push(*global);
                } else {
                    self.tokens.push(Token::CallOfClosure);
                }
                for ty in types {
                    self.ty(*ty);
                }
            }
            Op::Lambda(lambda) => self.lambda(lambda),
            Op::Delay(body) => {
                self.tokens.push(Token::Delay);
                self.block(body);
            }
            Op::Force(_) => self.tokens.push(Token::Force),
        }
    }

    fn end(&mut self, end: &End) {
        match end {
            End::Return(_) => self.tokens.push(Token::Return),
            End::Fail(_) => self.tokens.push(Token::Fail),
            End::Case(case) => {
                let has_default = case.default.is_some();
                self.tokens.push(Token::Case { has_default });
                for arm in &case.arms {
                    self.tokens.push(Token::Arm { key: arm.key });
                }
            }
            End::Join(join) => {
                self.labels.insert(join.label);
                let is_loop = join.is_loop;
                self.tokens.push(Token::Join { is_loop });
            }
            End::Jump(label, _) => {
                let (label, _) = self.labels.insert_full(*label);
                self.tokens.push(Token::Jump { label });
            }
        }
        for atom in end.atoms() {
            self.atom(*atom);
        }
        for var in end.binders() {
            self.var(var);
        }
        for inner in end.blocks() {
            self.block(inner);
        }
    }
}
