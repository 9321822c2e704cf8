//! Merges the copies of a function that have come out the same, types included, as the passes that copy often leave.
//!
//! Functions start in classes by their text without the names of callees. A class is split until its members call
//! members of the same classes, so copies that call themselves or each other are merged too.

use super::Context;
use crate::ir::*;
use rustc_hash::FxHashMap;
use std::hash::Hash;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let mut copies = FxHashMap::<Origin, usize>::default();
    program
        .functions
        .keys()
        .for_each(|global| *copies.entry(global.origin).or_default() += 1);
    let mut stand_ins = FxHashMap::default();
    let (mut globals, mut texts, mut callees) = (Vec::new(), Vec::new(), Vec::new());
    for (global, function) in &program.functions {
        if copies[&global.origin] > 1 && !function.is_constant {
            let mut text = Text {
                stand_ins: &mut stand_ins,
                types: Renamer::default(),
                numbers: Default::default(),
                tokens: Vec::new(),
                callees: Vec::new(),
            };
            text.lambda(&function.lambda);
            globals.push(*global);
            texts.push((global.origin, text.tokens));
            callees.push(text.callees);
        }
    }
    let mut first = first_alike(&globals, texts.iter());
    loop {
        let class = |global: &Global| *first.get(global).unwrap_or(global);
        let keys = globals.iter().zip(&callees).map(|(global, callees)| {
            [global]
                .into_iter()
                .chain(callees)
                .map(class)
                .collect::<Vec<_>>()
        });
        let finer = first_alike(&globals, keys);
        if std::mem::replace(&mut first, finer) == first {
            break;
        }
    }
    first.retain(|global, kept| global != kept);
    program
        .functions
        .retain(|global, _| !first.contains_key(global));
    for lambda in program.lambdas_mut().filter(|_| !first.is_empty()) {
        lambda.body.each_op_mut(&mut |_, op| {
            if let Op::Call(Callee::Global(callee), ..) = op {
                *callee = *first.get(callee).unwrap_or(callee);
            }
        });
    }
    !first.is_empty()
}

/// For each function, the first one with the same key.
fn first_alike<K: Hash + Eq>(
    globals: &[Global],
    keys: impl Iterator<Item = K>,
) -> FxHashMap<Global, Global> {
    let mut first = FxHashMap::default();
    globals
        .iter()
        .zip(keys)
        .map(|(global, key)| (*global, *first.entry(key).or_insert(*global)))
        .collect()
}

#[derive(PartialEq, Eq, Hash)]
enum Token {
    Form(&'static str, i64),
    Type(Type),
    Prim(Prim),
    Literal(Atom),
}

/// A function, with its binders numbered in order.
struct Text<'a> {
    /// One type variable for each position and kind.
    stand_ins: &'a mut FxHashMap<(usize, Kind), Type>,
    types: Renamer,
    numbers: (OrderedSet<Var>, OrderedSet<Label>),
    tokens: Vec<Token>,
    callees: Vec<Global>,
}

impl Text<'_> {
    fn form(&mut self, name: &'static str, number: impl TryInto<i64>) {
        self.tokens
            .push(Token::Form(name, number.try_into().unwrap_or(i64::MAX)));
    }

    fn ty(&mut self, ty: Type) {
        self.tokens.push(Token::Type(self.types.ty(ty)));
    }

    fn var(&mut self, var: Var) {
        let (number, is_new) = self.numbers.0.insert_full(var);
        self.form("variable", number);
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
        for var in &lambda.type_params {
            let stand_in = self
                .stand_ins
                .entry((self.types.types.len(), var.kind))
                .or_insert_with(|| var.ty());
            self.types.types.insert(*var, *stand_in);
            self.ty(var.ty());
        }
        self.form(
            if lambda.effect == Effect::Pure {
                "pure"
            } else {
                "effectful"
            },
            lambda.wraps.map_or(-1, |(key, _)| i64::from(key)),
        );
        lambda.params.iter().for_each(|param| self.var(*param));
        self.ty(lambda.result);
        self.block(&lambda.body);
    }

    fn block(&mut self, block: &Block) {
        self.form("block", block.statements.len());
        for statement in &block.statements {
            self.form(
                if matches!(statement, Statement::Rec(_)) {
                    "rec"
                } else {
                    "let"
                },
                0,
            );
            statement
                .bindings()
                .for_each(|(var, op)| self.binding(*var, op));
        }
        match &block.end {
            End::Return(_) => self.form("return", 0),
            End::Fail(_) => self.form("fail", 0),
            End::Case(case) => {
                self.form("case", case.default.is_some());
                case.arms.iter().for_each(|arm| self.form("arm", arm.key));
            }
            End::Join(join) => {
                self.numbers.1.insert(join.label);
                self.form("join", join.is_loop);
            }
            End::Jump(label, _) => self.form(
                "jump",
                self.numbers.1.get_index_of(label).unwrap_or(usize::MAX),
            ),
        }
        block.end.atoms().iter().for_each(|atom| self.atom(*atom));
        block.end.binders().for_each(|var| self.var(var));
        block
            .end
            .blocks()
            .into_iter()
            .for_each(|inner| self.block(inner));
    }

    fn binding(&mut self, var: Var, op: &Op) {
        self.form("operands", op.atoms().count());
        self.var(var);
        op.atoms().for_each(|atom| self.atom(*atom));
        match op {
            Op::Prim(prim, _) => self.tokens.push(Token::Prim(*prim)),
            Op::Construct(index, _) => self.form("construct", *index),
            Op::Call(callee, types, _) => {
                self.form("call", matches!(callee, Callee::Global(_)));
                self.callees.extend(if let Callee::Global(global) = callee {
                    Some(*global)
                } else {
                    None
                });
                types.iter().for_each(|ty| self.ty(*ty));
            }
            Op::Lambda(lambda) => self.lambda(lambda),
            Op::Delay(body) => self.block(body),
            Op::Force(_) => self.form("force", 0),
        }
    }
}
