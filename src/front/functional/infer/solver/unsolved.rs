//! The wording for constraints that cannot be met: which use needs one, and what would help.
//!
//! | what is stuck | it is | what helps |
//! |---|---|---|
//! | `Show Colour` | a missing instance | declaring or deriving one |
//! | `Ord a`, for a rigid `a` | a missing constraint | adding it where `a` is bound |
//! | `Show a`, for an unknown `a` | an ambiguous type | an annotation |

use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup::Lookup;
use super::{Cause, MAX_DEPTH, MAX_STEPS, Site, Wanted};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::FUNCTION;
use crate::front::functional::infer::Checker;
use crate::front::functional::tree::{Name, Role};
use crate::front::functional::typed::InstanceId;
use crate::front::types::{Printer, Shape, Type};

/// How many other uses, or rival instances, one message points to.
const SHOWN_PLACES: usize = 3;

impl Checker<'_> {
    pub(super) fn report_unsolved(&mut self, stuck: &[Wanted]) {
        let had_errors = !self.report.is_clean();
        let mut ambiguous = Vec::new();
        let mut blamed = FxHashSet::default();
        let mut spoilt = FxHashSet::default();
        for wanted in stuck {
            let leaves = self.types().leaves(&[wanted.constraint]);
            let lookup = self.look_up(wanted.constraint);
            let has_wrong_given = self
                .givens_at(wanted.place)
                .any(|(it, _)| self.is_error(it));
            if had_errors && (has_wrong_given || self.is_excused(wanted.constraint)) {
                self.fault();
            } else if let Lookup::Several(instances) = lookup {
                self.overlap(wanted, &instances);
            } else if !matches!(lookup, Lookup::Missing)
                && leaves.iter().any(|&it| self.is_unknown(it))
            {
                ambiguous.push(wanted);
                continue;
            } else if !self.follows_from_another(wanted, &mut blamed) {
                let error = self.missing(wanted, &leaves);
                self.error(error);
            }
            // With the instance, these might have been settled.
            spoilt.extend(leaves);
        }
        self.report_ambiguous(&ambiguous, &spoilt, had_errors);
    }

    /// Whether an error that has been reported may be why a constraint cannot be met.
    pub fn is_excused(&mut self, constraint: Type) -> bool {
        let incomplete = &self.program.memory.instances.incomplete;
        let class = self.program.types.head(constraint);
        class.is_some_and(|class| incomplete.contains(&class)) || self.mentions_error(&[constraint])
    }

    /// A type that is no number lacks every numeric class, which is one mistake. So is a use that
    /// lacks several classes for one type.
    fn follows_from_another(&mut self, wanted: &Wanted, blamed: &mut FxHashSet<String>) -> bool {
        let Some((class, arguments)) = self.as_class(wanted.constraint) else {
            return false;
        };
        let mut printer = Printer::new(&self.program.types, &arguments);
        let types: Vec<String> = arguments.iter().map(|&it| printer.print(it)).collect();
        let is_numeric = self.program.classes[&class].role == Role::Numeric;
        let scope = wanted.place.scope.map(|scope| scope.0);
        let is_same_use = !blamed.insert(format!("{types:?} {:?}", wanted.span));
        let is_same_number = is_numeric
            && self.index_head(&arguments).is_some()
            && !blamed.insert(format!("{types:?} {scope:?}"));
        is_same_use || is_same_number
    }

    /// The words beside the use that wants a constraint.
    fn need(&self, printer: &mut Printer, wanted: &Wanted) -> String {
        let root = printer.print(wanted.root);
        let first = match wanted.cause {
            Cause::Use => format!("this needs `{root}`"),
            Cause::Literal => format!("this literal needs `{root}`"),
            Cause::Superclass(class) => {
                let class = self.program.types.name(class);
                format!("this instance of `{class}` needs its superclass `{root}`")
            }
        };
        match wanted.depth {
            0 => first,
            _ => format!(
                "{first}, which needs `{}`",
                printer.print(wanted.constraint)
            ),
        }
    }

    fn missing(&mut self, wanted: &Wanted, leaves: &[Type]) -> Diagnostic {
        let class = self.as_class(wanted.constraint);
        let types = &self.program.types;
        let mut printer = Printer::new(types, &[wanted.root, wanted.constraint]);
        let label = self.need(&mut printer, wanted);
        let constraint = printer.print(wanted.constraint);
        let is_rigid = |ty: Type| matches!(types.shape(types.spine(ty).0), Shape::Parameter(_));
        let arguments = types.children(wanted.constraint);
        // The innermost of its parameters is the last to have been made.
        let site = leaves.iter().filter(|&&it| self.site(it).is_some()).max();
        let belongs_in_context = class.is_none() || arguments.iter().any(|&ty| is_rigid(ty));
        if let Some(site) = site.and_then(|&parameter| self.site(parameter))
            && belongs_in_context
        {
            let title = format!("the constraint `{constraint}` is missing");
            let error = Diagnostic::error(title, wanted.span).label(label);
            return where_to_add(error, &constraint, site);
        }
        let title = format!("there is no instance `{constraint}`");
        let error = Diagnostic::error(title, wanted.span).label(label);
        let Some((class, arguments)) = class else {
            return error;
        };
        let Some(&last) = arguments.last() else {
            return error;
        };
        let is_numeric = self.program.classes[&class].role == Role::Numeric;
        if types.head(last) == Some(FUNCTION) && is_numeric && wanted.cause == Cause::Literal {
            return error
                .hint("a number is used as a function: is an operator or a comma missing?");
        }
        if types.head(last) == Some(FUNCTION) {
            return error.hint("this is about a function: is an argument missing?");
        }
        match self.advice.on_missing_instance(self.program, class, last) {
            Some(hint) => error.hint(hint),
            None => error,
        }
    }

    fn overlap(&mut self, wanted: &Wanted, instances: &[InstanceId]) {
        let mut printer = Printer::new(&self.program.types, &[wanted.root, wanted.constraint]);
        let label = self.need(&mut printer, wanted);
        let title = format!(
            "several instances fit `{}`",
            printer.print(wanted.constraint)
        );
        let mut error = Diagnostic::error(title, wanted.span).label(label);
        for &id in instances.iter().take(SHOWN_PLACES) {
            error = self.point_to_instance(error, id, "one is");
        }
        let hint = "mark the more specific instance as overlapping; \
                    if the choice depends on a type variable, add the constraint to its signature";
        self.error(error.hint(hint));
    }

    /// Shows an instance after the words `lead`: by its place, or by its head if it is the
    /// library's.
    pub fn point_to_instance(
        &mut self,
        error: Diagnostic,
        id: InstanceId,
        lead: &str,
    ) -> Diagnostic {
        let span = self.program.instance(id).span;
        if !self.program.is_library(span) {
            return error.also(span, format!("{lead} this"));
        }
        let head = self.instance_head(id);
        let head = Printer::new(&self.program.types, &[head]).print(head);
        error.note(format!("{lead} the library's `{head}`"))
    }

    /// One message for each unknown type, at the first use that needs it.
    fn report_ambiguous(&mut self, stuck: &[&Wanted], spoilt: &FxHashSet<Type>, had_errors: bool) {
        let mut restricted: FxHashMap<Type, Name> = FxHashMap::default();
        for (&variable, &name) in &self.solver.restricted {
            let first = restricted
                .entry(self.program.types.resolve(variable))
                .or_insert(name);
            if name.span < first.span {
                *first = name;
            }
        }
        let mut groups: Vec<(Type, Vec<&Wanted>)> = Vec::new();
        let mut group_of = FxHashMap::default();
        for &wanted in stuck {
            let mut unknown = self.types().leaves(&[wanted.constraint]);
            unknown.retain(|&leaf| self.is_unknown(leaf));
            // A variable of the module's own level could have been settled in any definition.
            let is_excused = |variable: &Type| {
                spoilt.contains(variable) || had_errors && !self.program.types.is_deeper(*variable)
            };
            if unknown.iter().any(is_excused) {
                continue;
            }
            let known = unknown.iter().find_map(|it| group_of.get(it).copied());
            let group = known.unwrap_or_else(|| {
                groups.push((unknown[0], Vec::new()));
                groups.len() - 1
            });
            groups[group].1.push(wanted);
            group_of.extend(unknown.into_iter().map(|variable| (variable, group)));
        }
        for (variable, uses) in groups {
            let error = self.ambiguity(variable, &uses, restricted.get(&variable));
            self.error(error);
        }
    }

    fn ambiguity(&self, variable: Type, uses: &[&Wanted], restricted: Option<&Name>) -> Diagnostic {
        let constraints: Vec<Type> = uses.iter().map(|wanted| wanted.constraint).collect();
        let mut printer = Printer::new(&self.program.types, &constraints);
        let name = printer.print(variable);
        let mut error = Diagnostic::error("the type here is ambiguous", uses[0].span)
            .label(self.need(&mut printer, uses[0]));
        for other in uses[1..].iter().take(SHOWN_PLACES) {
            if other.span != uses[0].span {
                error = error.also(other.span, self.need(&mut printer, other));
            }
        }
        error = error.note(format!("nothing says which type `{name}` is"));
        let class_of = |&constraint: &Type| {
            let class = self.program.types.head(constraint)?;
            self.program.classes.get(&class)
        };
        let classes = || constraints.iter().filter_map(class_of);
        if classes().any(|class| class.role == Role::Numeric)
            && let Some(other) = classes().find(|class| class.role == Role::Other)
        {
            error = error.note(format!(
                "a number gets a default type only for standard classes, and `{}` is not one",
                other.name
            ));
        }
        match restricted {
            Some(definition) => error
                .also(
                    definition.span,
                    "without parameters or a signature, this has only one type",
                )
                .hint(format!("give `{definition}` a signature")),
            None => error.hint(format!(
                "annotate the argument or the result whose type mentions `{name}`, \
                 as in `(value :: Type)`"
            )),
        }
    }

    /// Reports a constraint whose instances need more and more others.
    pub(super) fn endless(&mut self, wanted: &Wanted) {
        let root = Printer::new(&self.program.types, &[wanted.root]).print(wanted.root);
        let note = format!(
            "instances may need one another {MAX_DEPTH} deep, and {MAX_STEPS} times for one use"
        );
        let error = Diagnostic::error(format!("the search for `{root}` does not end"), wanted.span)
            .note(note)
            .hint("look for an instance whose context is no smaller than its head");
        self.error_once(error);
    }
}

/// Says where a missing constraint belongs.
fn where_to_add(error: Diagnostic, constraint: &str, site: Site) -> Diagnostic {
    let (span, label, owner) = match site {
        Site::Signature(span) => (span, "this signature does not give it", "the signature"),
        Site::Annotation(span) => (span, "this annotation does not give it", "the annotation"),
        Site::Instance(span) => (span, "this instance does not give it", "the instance"),
        Site::Method(span) => (
            span,
            "the class does not give it to this method",
            "the method's signature in the class",
        ),
        Site::Pattern(span) => (
            span,
            "this constructor hides the type, and does not give it",
            "the constructor's declaration",
        ),
        Site::Argument(span) => (
            span,
            "this must work for every type",
            "the polymorphic type that is expected",
        ),
    };
    let error = if span == error.primary.span {
        error
    } else {
        error.also(span, label)
    };
    error.hint(format!("add `{constraint}` to the context of {owner}"))
}
