//! Defaulting: choosing a type for a number that nothing else settles, as in `print (2 ^ 70)`.
//!
//! A variable gets a default if it is wanted only as the sole argument of classes, one of which is
//! numeric and the others of which are numeric or standard. It becomes the first of the module's
//! default types that has all their instances.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Wanted;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::infer::Checker;
use crate::front::functional::tree::{Role, TypeExpr};
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Printer, Type};

impl Checker<'_> {
    /// Says whether any variable has been given a type.
    pub(super) fn apply_defaults(&mut self, stuck: &[Wanted], defaults: &[Type]) -> bool {
        let mut wanted_of: IndexMap<Type, Vec<(Constructor, Span)>, FxBuildHasher> =
            IndexMap::default();
        let mut excluded = FxHashSet::default();
        for wanted in stuck {
            if let Some((class, arguments)) = self.as_class(wanted.constraint)
                && let [argument] = arguments[..]
                && self.is_unknown(argument)
                && self.program.classes[&class].role != Role::Other
            {
                let variable = self.program.types.resolve(argument);
                let classes = wanted_of.entry(variable).or_default();
                classes.push((class, wanted.span));
            } else {
                excluded.extend(self.types().leaves(&[wanted.constraint]));
            }
        }
        let mut answers = FxHashMap::default();
        let mut has_bound = false;
        for (variable, classes) in wanted_of {
            let is_numeric =
                |(class, _): &(_, _)| self.program.classes[class].role == Role::Numeric;
            if excluded.contains(&variable) || !classes.iter().any(is_numeric) {
                continue;
            }
            let chosen = defaults.iter().find(|&&ty| {
                classes.iter().all(|&(class, span)| {
                    let answer = answers.entry((class, ty));
                    *answer.or_insert_with(|| self.has_instance(class, ty, span))
                })
            });
            if let Some(&ty) = chosen {
                has_bound |= self.types().unify(variable, ty).is_ok();
            }
        }
        has_bound
    }

    fn has_instance(&mut self, class: Constructor, ty: Type, span: Span) -> bool {
        let constraint = self.types().apply(class, &[ty]);
        let wanted = self.new_wanted(constraint, span);
        self.simplify(vec![wanted]).is_empty()
    }

    /// The default types of a module whose instances have been declared.
    pub fn default_types(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        let mut defaults = Vec::with_capacity(written.len());
        for default in written {
            self.check_kind(default, Kind::Type);
            let ty = self.monotype(default);
            if self.mentions_error(&[ty]) || self.is_numeric(ty, default.span) {
                defaults.push(ty);
                continue;
            }
            let name = Printer::new(&self.program.types, &[ty]).print(ty);
            let error = Diagnostic::error(format!("`{name}` cannot be a default"), default.span);
            self.error(error.label("it has no instance of a numeric class"));
        }
        defaults
    }

    /// Where there are no numeric classes, there is nothing to ask of a default.
    fn is_numeric(&mut self, ty: Type, span: Span) -> bool {
        let mut numeric = Vec::new();
        for (&constructor, class) in &self.program.classes {
            if class.role == Role::Numeric {
                numeric.push(constructor);
            }
        }
        numeric.is_empty() || numeric.iter().any(|&it| self.has_instance(it, ty, span))
    }
}
