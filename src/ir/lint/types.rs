//! Which types and data declarations are well formed and well kinded. Each distinct type is
//! examined once.

use super::Linter;
use super::fault::{Checked, ensure, reject};
use crate::ir::layout::Form;
use crate::ir::{Data, Elements, Kind, Type, TypeKind, TypeVar, types_of};
use std::collections::BTreeSet;
use std::rc::Rc;

impl Linter<'_> {
    pub(super) fn data(&mut self, data: &Data) -> Checked {
        let with_fields = data
            .constructors
            .iter()
            .filter(|constructor| !constructor.fields.is_empty())
            .count();
        ensure!(
            !data.mutable || with_fields == 1,
            "a mutable type has {} constructors with fields, not 1",
            with_fields
        );
        self.type_vars = data.params.iter().copied().collect();
        ensure!(
            self.type_vars.len() == data.params.len(),
            "a type parameter is bound twice"
        );
        for constructor in &data.constructors {
            for field in &constructor.fields {
                self.ty(*field)?;
                self.uniform(*field)?;
            }
        }
        self.type_vars.clear();
        Ok(())
    }

    /// The type is well formed, its variables are in scope, and values can have it.
    pub(super) fn ty(&mut self, ty: Type) -> Checked {
        self.type_or_operator(ty)?;
        has_values(ty)
    }

    pub(super) fn type_or_operator(&mut self, ty: Type) -> Checked {
        for var in self.free_variables(ty)?.iter() {
            let Some(binder) = self.type_vars.get(var) else {
                reject!("the type variable {} is not in scope", var.ty())
            };
            ensure!(
                binder.kind == var.kind,
                "the type variable {} has another kind at its binder",
                var.ty()
            );
        }
        Ok(())
    }

    pub(super) fn type_arguments(
        &self,
        kinds: impl ExactSizeIterator<Item = Kind>,
        args: &[Type],
    ) -> Checked {
        ensure!(
            kinds.len() == args.len(),
            "expected {} type arguments, found {}",
            kinds.len(),
            args.len()
        );
        for (kind, arg) in kinds.zip(args) {
            ensure!(arg.forced().is_none(), "the type argument {} is lazy", *arg);
            let (parameters, _) = arg.saturated();
            let taken = parameters.iter().map(|var| var.kind);
            ensure!(
                taken.eq(kind.parameters()),
                "the type argument {} does not take the arguments that its kind says",
                *arg
            );
            let fits = kind.is_open() || self.layouts.kind(*arg) == kind;
            ensure!(
                fits,
                "the type argument {} does not have the layout that its kind fixes",
                *arg
            );
        }
        Ok(())
    }

    /// The type can be that of a parameter, result, field or element, once it has any arguments
    /// that it takes.
    pub(super) fn uniform(&self, ty: Type) -> Checked {
        if !self.program.uniform {
            return Ok(());
        }
        let (_, value) = ty.saturated();
        ensure!(
            value == Type::unit() || self.layouts.is_word(value),
            "{} is not one pointer word, but the program is uniform",
            ty
        );
        Ok(())
    }

    /// Checks that the type is well formed, and gives the variables that must be in scope for it.
    fn free_variables(&mut self, ty: Type) -> Checked<Rc<[TypeVar]>> {
        if let Some(known) = self.well_formed.get(&ty) {
            return Ok(known.clone());
        }
        // A binder is opened at new variables, so that the parts have layouts and kinds.
        let mut bound = Vec::new();
        let children = match ty.kind() {
            TypeKind::Function(signature) => {
                bound = signature.fresh_variables();
                let (mut parts, result) = signature.open(&types_of(&bound));
                parts.push(result);
                parts
            }
            TypeKind::Operator(parameter, _) => {
                bound = TypeVar::of_kinds(&[*parameter]);
                vec![ty.applied(&types_of(&bound))]
            }
            kind => kind.children().collect(),
        };
        let mut free = BTreeSet::from_iter(ty.as_variable());
        for child in &children {
            free.extend(self.free_variables(*child)?.iter());
        }
        for var in &bound {
            self.uniform(var.ty())?;
            free.remove(var);
        }
        self.outermost(ty, &children)?;
        let free: Rc<[TypeVar]> = free.into_iter().collect();
        self.well_formed.insert(ty, free.clone());
        Ok(free)
    }

    /// Checks a type whose children are well formed.
    fn outermost(&self, ty: Type, children: &[Type]) -> Checked {
        let may_hold_operators = matches!(
            ty.kind(),
            TypeKind::Data(..) | TypeKind::Apply(..) | TypeKind::Operator(..)
        );
        if !may_hold_operators {
            for child in children {
                has_values(*child)?;
            }
        }
        match ty.kind() {
            TypeKind::Apply(head, args) => {
                let kinds = head.as_variable().map(|var| var.kind.parameters());
                let kinds = kinds.unwrap_or_default();
                ensure!(
                    args.len() <= kinds.len(),
                    "{} is applied to {} type arguments, but takes {}",
                    *head,
                    args.len(),
                    kinds.len()
                );
                self.type_arguments(kinds.into_iter().take(args.len()), args)?;
            }
            TypeKind::Operator(..) => {
                let is_lazy = children[0].forced().is_some();
                ensure!(!is_lazy, "the operator {} gives a lazy type", ty);
            }
            TypeKind::Bound(_) => reject!("a type refers to a quantifier that is not around it"),
            TypeKind::Data(id, args) => {
                let params = &self.program.datas[id.0 as usize].params;
                self.type_arguments(params.iter().map(|var| var.kind), args)?;
            }
            TypeKind::Lazy(inner) => {
                ensure!(inner.forced().is_none(), "{} is lazy twice", ty);
                self.uniform(*inner)?;
            }
            TypeKind::Tagged(inner) => {
                let is_scalar = [Type::int(), Type::char(), Type::unit()].contains(inner);
                ensure!(
                    is_scalar || self.layouts.form(*inner) == Some(Form::Enumeration),
                    "{} has no tagged form",
                    *inner
                );
            }
            TypeKind::Boxed(inner) => {
                if let TypeKind::Tuple(components) = inner.kind() {
                    for component in components {
                        self.uniform(*component)?;
                    }
                }
            }
            TypeKind::Array(element, Elements::Plain) if element.has_variables() => {
                reject!("the elements of {} have a type variable", ty)
            }
            TypeKind::Array(..) | TypeKind::Function(_) => {
                for child in children {
                    self.uniform(*child)?;
                }
            }
            TypeKind::Variable(_) => self.uniform(ty)?,
            _ => {}
        }
        Ok(())
    }
}

fn has_values(ty: Type) -> Checked {
    ensure!(
        ty.next_parameter().is_none(),
        "{} lacks a type argument, and so has no values",
        ty
    );
    Ok(())
}
