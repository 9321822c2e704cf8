//! Takes the tests off integers that are known to be small, and holds them raw across calls.
//!
//! ```text
//! fun @f(n: Tagged Int) -> ... {     fun @f(n: Tagged Int) -> ... {
//!   let raw = #unwrap(n)               let raw = #unwrap_small(n)
//!   let x = @g()                       let x = @g()
//!                                      let again: Tagged Int = #wrap_small(raw)
//!   return @h(n, x)                    return @h(again, x)
//! }                                  }
//! ```
//!
//! A tagged word that lives across a call must go on the root stack, since it might be a box. A
//! small integer is tagged again in one instruction, so only its raw form is kept. And a function
//! that tags nothing but small integers cannot allocate, so its callers save no roots at all.
//!
//! It is sound because a small integer has one tagged form, the immediate. Parameters, results and
//! fields keep their types, and a closure captures the word and never the raw form.

use crate::ir::{
    Atom, Block, End, Join, Label, Lambda, Op, Prim, ScopedMap, Statement, Type, TypeKind, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn remove_tests(function: &mut Lambda, small: &FxHashSet<Var>) {
    let mut rewriter = Rewriter {
        small,
        forms: ScopedMap::default(),
        raw_parameters: FxHashMap::default(),
        replaced: FxHashMap::default(),
    };
    rewriter.block(&function.params, &mut function.body, 0);
    function
        .body
        .substitute(|var| rewriter.replaced.get(&var).copied());
    // A wrap may be all that keeps an unwrap alive, and the other way round.
    while remove_unused_conversions(&mut function.body) {}
}

/// Names a stretch of code in which nothing is called.
type Stretch = u32;

/// The two forms of a small integer.
#[derive(Clone, Copy)]
struct Forms {
    raw: Atom,
    /// The latest word that was made of it, and where.
    word: Var,
    made_in: Stretch,
}

struct Rewriter<'a> {
    small: &'a FxHashSet<Var>,
    /// For the small words that the present function, lambda or thunk binds.
    forms: ScopedMap<Var, Forms>,
    /// For each join point, which of its parameters have been made raw.
    raw_parameters: FxHashMap<Label, Vec<bool>>,
    /// The results of unwraps that were at hand already.
    replaced: FxHashMap<Var, Atom>,
}

impl Rewriter<'_> {
    fn is_small_word(&self, var: Var) -> bool {
        matches!(var.ty.kind(), TypeKind::Tagged(_)) && self.small.contains(&var)
    }

    /// `bound` are the parameters or fields that come into scope with the block.
    fn block(&mut self, bound: &[Var], block: &mut Block, stretch: Stretch) {
        let outside = self.forms.mark();
        let mut out = Output {
            statements: Vec::new(),
            stretch,
        };
        for var in bound {
            self.receive(*var, &mut out);
        }
        for mut statement in std::mem::take(&mut block.statements) {
            for (_, op) in statement.bindings_mut() {
                self.enter_closure(op);
            }
            match statement {
                Statement::Let(var, op) => self.binding(var, op, &mut out),
                group => out.statements.push(group),
            }
        }
        self.end(&mut block.end, &mut out);
        block.statements = out.statements;
        self.forms.restore(outside);
    }

    /// A closure may not capture a raw form, so it knows of none from outside.
    fn enter_closure(&mut self, op: &mut Op) {
        let outside = std::mem::take(&mut self.forms);
        match op {
            Op::Lambda(lambda) => self.block(&lambda.params, &mut lambda.body, 0),
            Op::Delay(body) => self.block(&[], body, 0),
            _ => {}
        }
        self.forms = outside;
    }

    /// Unwraps a word that has just been bound, if it is small. An unwrap that turns out to be
    /// unused is removed again, so a tail call stays one.
    fn receive(&mut self, word: Var, out: &mut Output) {
        if self.is_small_word(word) {
            let raw = out.bind(word.fresh(Type::int()), Prim::UnwrapSmall, word.into());
            self.forms.insert(
                word,
                Forms {
                    raw,
                    word,
                    made_in: out.stretch,
                },
            );
        }
    }

    fn binding(&mut self, var: Var, mut op: Op, out: &mut Output) {
        match &op {
            Op::Prim(Prim::Wrap { .. }, args) if self.is_small_word(var) => {
                let earlier = args[0].as_var().and_then(|raw| self.replaced.get(&raw));
                let raw = earlier.copied().unwrap_or(args[0]);
                out.bind(var, Prim::WrapSmall, raw);
                self.forms.insert(
                    var,
                    Forms {
                        raw,
                        word: var,
                        made_in: out.stretch,
                    },
                );
            }
            Op::Prim(Prim::Unwrap { .. }, args) if self.small.contains(&var) => {
                match args[0].as_var().and_then(|word| self.forms.get(&word)) {
                    Some(forms) => {
                        self.replaced.insert(var, forms.raw);
                    }
                    None => {
                        out.bind(var, Prim::UnwrapSmall, args[0]);
                    }
                }
            }
            _ => {
                for atom in op.atoms_mut() {
                    *atom = self.operand(*atom, out);
                }
                if matches!(op, Op::Call(..) | Op::Force(_)) {
                    out.stretch += 1;
                }
                out.statements.push(Statement::Let(var, op));
                self.receive(var, out);
            }
        }
    }

    /// The operand, tagged afresh if there has been a call since its word was made.
    fn operand(&mut self, atom: Atom, out: &mut Output) -> Atom {
        let Atom::Var(var) = atom else { return atom };
        let Some(&forms) = self.forms.get(&var) else {
            return atom;
        };
        if forms.made_in == out.stretch {
            return forms.word.into();
        }
        let word = var.fresh(var.ty);
        self.forms.insert(
            var,
            Forms {
                word,
                made_in: out.stretch,
                ..forms
            },
        );
        out.bind(word, Prim::WrapSmall, forms.raw)
    }

    fn raw_form(&mut self, word: Atom, out: &mut Output) -> Atom {
        let word = word.as_var().expect("a tagged integer is never a literal");
        match self.forms.get(&word) {
            Some(forms) => forms.raw,
            None => out.bind(word.fresh(Type::int()), Prim::UnwrapSmall, word.into()),
        }
    }

    fn end(&mut self, end: &mut End, out: &mut Output) {
        match end {
            End::Return(value) => *value = self.operand(*value, out),
            End::Jump(label, args) => {
                for (index, arg) in args.iter_mut().enumerate() {
                    *arg = if self.raw_parameters[label][index] {
                        self.raw_form(*arg, out)
                    } else {
                        self.operand(*arg, out)
                    };
                }
            }
            End::Case(case) => {
                for arm in &mut case.arms {
                    self.block(&arm.fields, &mut arm.body, out.stretch);
                }
                if let Some(default) = &mut case.default {
                    self.block(&[], default, out.stretch);
                }
            }
            End::Join(join) => self.join(join, out.stretch),
            End::Fail(_) => {}
        }
    }

    /// A join point's parameters are temporaries, so the small ones become raw.
    fn join(&mut self, join: &mut Join, stretch: Stretch) {
        let mut is_raw = Vec::new();
        for param in &mut join.params {
            let word = *param;
            is_raw.push(self.is_small_word(word));
            if self.is_small_word(word) {
                *param = word.fresh(Type::int());
                let wrap = Op::Prim(Prim::Wrap { coercion: false }, vec![(*param).into()]);
                join.body.statements.insert(0, Statement::Let(word, wrap));
            }
        }
        self.raw_parameters.insert(join.label, is_raw);
        self.block(&[], &mut join.entry, stretch);
        // There may have been a call on the way to the body.
        self.block(&[], &mut join.body, stretch + 1);
    }
}

/// The statements of a block that is being written afresh.
struct Output {
    statements: Vec<Statement>,
    stretch: Stretch,
}

impl Output {
    fn bind(&mut self, var: Var, conversion: Prim, operand: Atom) -> Atom {
        let op = Op::Prim(conversion, vec![operand]);
        self.statements.push(Statement::Let(var, op));
        var.into()
    }
}

/// Says whether there were any.
fn remove_unused_conversions(body: &mut Block) -> bool {
    let uses = body.uses();
    let is_unused = |statement: &Statement| match statement {
        Statement::Let(var, Op::Prim(Prim::WrapSmall | Prim::UnwrapSmall, _)) => uses.of(*var) == 0,
        _ => false,
    };
    let mut found = false;
    body.each_block_mut(&mut |block| {
        found |= block.statements.iter().any(is_unused);
        block.statements.retain(|statement| !is_unused(statement));
    });
    found
}
