//! Replaces a data type that is just a name for a function, as a parser or a state monad often is, by that function.

use super::{Context, Phase};
use crate::ir::layout::{Form, Layouts};
use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn run(program: &mut Program, context: &Context) -> bool {
    if program.uniform && context.phase == Phase::Represented {
        return false;
    }
    let mut eraser = Eraser {
        layouts: Layouts::new(&program.datas),
        aliases: FxHashMap::default(),
        known: FxHashMap::default(),
    };
    if !(0..program.datas.len() as u32)
        .any(|id| eraser.is_newtype(Type::data(DataId(id), Vec::new())))
    {
        return false;
    }
    program
        .lambdas_mut()
        .for_each(|lambda| lambda.body.each_block_mut(&mut |block| eraser.block(block)));
    if eraser.aliases.is_empty() {
        return false;
    }
    let resolve = |var| {
        std::iter::successors(eraser.aliases.get(&var), |alias| {
            eraser.aliases.get(&alias.as_var()?)
        })
        .last()
        .copied()
    };
    program
        .lambdas_mut()
        .for_each(|lambda| lambda.body.substitute(resolve));
    program.map_types(&mut |ty| eraser.erase(ty));
    true
}

struct Eraser {
    layouts: Layouts,
    aliases: FxHashMap<Var, Atom>,
    known: FxHashMap<Type, Type>,
}

impl Eraser {
    fn is_newtype(&self, ty: Type) -> bool {
        let is_function = |field: Type| field.signature().is_some() && !has_quantifiers(field);
        self.layouts.form(ty) == Some(Form::Product)
            && data_of(&self.layouts.datas, ty).is_some_and(
                |data| matches!(data.constructors[0].fields[..], [field] if is_function(field)),
            )
    }

    fn block(&mut self, block: &mut Block) {
        while let End::Case(case) = &mut block.end
            && self.is_newtype(case.scrutinee.ty())
            && let Some(arm) = case.arms.pop()
        {
            self.aliases.insert(arm.fields[0], case.scrutinee);
            block.continue_with(arm.body);
        }
        block.statements.retain(|statement| match statement {
            Statement::Let(var, Op::Construct(_, fields)) if self.is_newtype(var.ty) => {
                self.aliases.insert(*var, fields[0]).is_some()
            }
            _ => true,
        });
    }

    fn erase(&mut self, ty: Type) -> Type {
        if let Some(known) = self.known.get(&ty) {
            return *known;
        }
        let erased = if self.is_newtype(ty) {
            self.erase(self.layouts.fields(ty, 0)[0])
        } else {
            ty.map(|child| self.erase(child))
        };
        self.known.insert(ty, erased);
        erased
    }
}

/// Expanding such a type under another quantifier would capture its arguments. A huge type counts too.
fn has_quantifiers(ty: Type) -> bool {
    ty.size() > 1000
        || ty
            .signature()
            .is_some_and(|signature| !signature.quantifiers.is_empty())
        || ty.kind().children().any(has_quantifiers)
}
