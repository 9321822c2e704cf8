//! Replaces a data type that is just a name for a function, as a parser or a state monad often is,
//! by that function. `arity` and `specialise` can then see the function.
//!
//! ```text
//! data Parser = Parser(fun(String) -> Result)
//! let p = Parser(f)                                   (p is f)
//! let Parser(g) = q                            =>     (g is q)
//! fun @many(p: Parser) -> Parser                      fun @many(p: fun(..) -> ..) -> fun(..) -> ..
//! ```
//!
//! **Why it is sound.** The type has one constructor with one strict field, so building and
//! matching it evaluate nothing. It is neither recursive nor mutable, so its expansion ends and it
//! has no identity.

use crate::ir::layout::{Form, Layouts};
use crate::ir::{Atom, Block, DataId, End, Op, Statement, Type, Var, data_of};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;

/// A larger function type keeps its name, so that nested names cannot make types exponentially
/// large.
const MAX_TYPE_SIZE: u32 = 1000;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let datas = &work.program().datas;
    let mut ids = (0..datas.len() as u32).map(DataId);
    if !ids.any(|id| is_newtype(work.layouts(), Type::data(id, Vec::new()))) {
        return;
    }
    let mut eraser = Eraser {
        layouts: Layouts::new(datas),
        erased: FxHashMap::default(),
        changed: false,
    };
    for global in work.all() {
        work.edit(global, |lambda| {
            eraser.changed = false;
            eraser.remove_wrapping(&mut lambda.body);
            lambda.map_types(&mut |ty| eraser.erase_noting_change(ty));
            eraser.changed
        });
    }
    work.edit_datas(|datas| {
        for data in datas {
            data.map_types(&mut |ty| eraser.erase(ty));
        }
    });
}

fn is_newtype(layouts: &Layouts, ty: Type) -> bool {
    let Some(data) = data_of(&layouts.datas, ty) else {
        return false;
    };
    if layouts.form(ty) != Some(Form::Product) || layouts.transparent_field(ty).is_some() {
        return false;
    }
    let [field] = data.constructors[0].fields[..] else {
        return false;
    };
    // The passes that gain by seeing a function leave a polymorphic one alone.
    field.signature().is_some() && field.size() <= MAX_TYPE_SIZE && !field.is_polymorphic()
}

struct Eraser {
    layouts: Layouts,
    erased: FxHashMap<Type, Type>,
    /// Whether the function at hand mentions a newtype.
    changed: bool,
}

impl Eraser {
    /// Removes each construction and each case of a newtype. The variable that it bound is replaced
    /// by its operand.
    fn remove_wrapping(&mut self, body: &mut Block) {
        let mut aliases = FxHashMap::<Var, Atom>::default();
        body.each_block_mut(&mut |block| {
            while let End::Case(case) = &mut block.end
                && is_newtype(&self.layouts, case.scrutinee.ty())
                && let Some(arm) = case.arms.pop()
            {
                aliases.insert(arm.fields[0], case.scrutinee);
                block.continue_with(arm.body);
            }
            block.statements.retain(|statement| match statement {
                Statement::Let(var, Op::Construct(_, fields))
                    if is_newtype(&self.layouts, var.ty) =>
                {
                    aliases.insert(*var, fields[0]);
                    false
                }
                _ => true,
            });
        });
        if aliases.is_empty() {
            return;
        }
        self.changed = true;
        body.substitute(|var| {
            let mut value = *aliases.get(&var)?;
            while let Some(earlier) = value.as_var().and_then(|var| aliases.get(&var)) {
                value = *earlier;
            }
            Some(value)
        });
    }

    fn erase_noting_change(&mut self, ty: Type) -> Type {
        let erased = self.erase(ty);
        self.changed |= erased != ty;
        erased
    }

    fn erase(&mut self, ty: Type) -> Type {
        if let Some(known) = self.erased.get(&ty) {
            return *known;
        }
        let erased = if is_newtype(&self.layouts, ty) {
            self.erase(self.layouts.fields(ty, 0)[0])
        } else {
            ty.map(|child| self.erase(child))
        };
        self.erased.insert(ty, erased);
        erased
    }
}
