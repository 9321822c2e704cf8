//! Uses of the names in scope and in the library: saturated, partial, and with more arguments than
//! parameters.

use super::types::Substitution;
use super::{Entry, Generator, Type};

impl Generator<'_> {
    /// A name of this type.
    pub fn variable(&mut self, ty: &Type, percent: usize) -> Option<String> {
        let fitting: Vec<&Entry> = self
            .scope
            .iter()
            .filter(|entry| entry.ty.fits(ty, &entry.variables, &mut Vec::new()))
            .collect();
        let entry = self
            .random
            .recent(&fitting)
            .filter(|_| self.random.chance(percent))?;
        Some(entry.text.clone())
    }

    /// An expression with its type. It is usually made from what is in scope, so that little of
    /// that goes unused.
    pub fn any_value(&mut self, size: usize) -> (String, Type) {
        let entry = self
            .random
            .recent(&self.scope)
            .filter(|_| self.random.chance(85));
        entry
            .and_then(|entry| self.saturated(&entry, Vec::new(), size))
            .unwrap_or_else(|| {
                let ty = self.some_type(2);
                (self.expression(&ty, size), ty)
            })
    }

    /// A call with all the arguments that the entry's type shows, and the type of its result.
    pub fn saturated(
        &mut self,
        entry: &Entry,
        images: Substitution,
        size: usize,
    ) -> Option<(String, Type)> {
        self.call(entry, entry.ty.peel(usize::MAX).0.len(), images, size)
    }

    pub fn call_in_scope(&mut self, ty: &Type, size: usize) -> Option<String> {
        let (entry, count, images) = self.random.recent(&callable(&self.scope, ty)).map(owned)?;
        self.call_for(&entry, count, images, size)
    }

    pub fn call_library(&mut self, ty: &Type, size: usize) -> Option<String> {
        let mut calls = callable(self.library, ty);
        // What can give any type would crowd out what gives this one.
        if self.random.chance(60) {
            calls.retain(|(entry, count, _)| !matches!(entry.ty.peel(*count).1, Type::Variable(_)));
        }
        if calls.is_empty() {
            return None;
        }
        let (entry, count, images) = owned(self.random.pick(&calls));
        self.call_for(&entry, count, images, size)
    }

    /// If the result is a type variable, it is sometimes made a function, for one more argument.
    fn call_for(
        &mut self,
        entry: &Entry,
        count: usize,
        mut images: Substitution,
        size: usize,
    ) -> Option<String> {
        let extra = matches!(entry.ty.peel(count).1, Type::Variable(_))
            && !images.is_empty()
            && self.random.chance(15);
        if extra {
            images[0].1 = Type::function(&[self.some_type(0)], images[0].1.clone());
        }
        Some(
            self.call(entry, count + usize::from(extra), images, size)?
                .0,
        )
    }

    fn call(
        &mut self,
        entry: &Entry,
        count: usize,
        images: Substitution,
        size: usize,
    ) -> Option<(String, Type)> {
        let ty = self.instantiate(entry, images);
        let (parameters, result) = ty.peel(count);
        if parameters
            .iter()
            .any(|parameter| self.simplest(parameter).is_none())
        {
            return None;
        }
        let risk = if entry.text.starts_with('f') && entry.text.ends_with(char::is_numeric) {
            12
        } else {
            3
        };
        let arguments = self.operands(&parameters, size, risk).join(" ");
        Some((
            if count == 0 {
                entry.text.clone()
            } else {
                format!("({} {arguments})", entry.text)
            },
            result.clone(),
        ))
    }

    /// Settles the entry's other type variables: often so that a value in scope can be an argument.
    pub fn instantiate(&mut self, entry: &Entry, mut images: Substitution) -> Type {
        for parameter in entry.ty.peel(usize::MAX).0 {
            let mut extended = images.clone();
            let Some(value) = self
                .random
                .recent(&self.scope)
                .filter(|value| value.variables.is_empty())
            else {
                continue;
            };
            if self.is_first_class(&value.ty)
                && parameter.fits(&value.ty, &entry.variables, &mut extended)
            {
                images = extended;
            }
        }
        for variable in &entry.variables {
            if images.iter().all(|(settled, _)| settled != variable) {
                let depth = self.random.between(1, 2);
                images.push((variable.clone(), self.some_type(depth)));
            }
        }
        entry.ty.substitute(&images)
    }

    /// Whether a type variable can stand for this type.
    fn is_first_class(&self, ty: &Type) -> bool {
        !matches!(ty, Type::Forall(..))
            && ty.view().0 != "Count"
            && ty.view().1.iter().all(|part| self.is_first_class(part))
    }
}

type Call<E> = (E, usize, Substitution);

fn owned((entry, count, images): Call<&Entry>) -> Call<Entry> {
    (entry.clone(), count, images)
}

/// The entries that give `ty` for some number of arguments.
fn callable<'a>(entries: &'a [Entry], ty: &Type) -> Vec<Call<&'a Entry>> {
    let mut calls = Vec::new();
    for entry in entries {
        let (mut count, mut result) = (0, &entry.ty);
        loop {
            let mut images = Vec::new();
            if (count > 0 || result.view().0 == "->")
                && result.fits(ty, &entry.variables, &mut images)
            {
                calls.push((entry, count, images));
            }
            let ("->", [_, rest]) = result.view() else {
                break;
            };
            (count, result) = (count + 1, rest);
        }
    }
    calls
}
