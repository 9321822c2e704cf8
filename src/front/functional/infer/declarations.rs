//! Declarations of types: data types, aliases and classes become entries of the program's tables.

use rustc_hash::FxHashMap;

use super::Checker;
use super::kinds::find_names;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{self, TypeId, VariantId};
use crate::front::functional::typed::{Data, Field};
use crate::front::graph::components;
use crate::front::source::Span;
use crate::front::types::{Scheme, Type};

/// How many other members of a cycle of aliases its message points to.
const SHOWN_ALIASES: usize = 3;

impl Checker<'_> {
    pub fn declare_types(&mut self, declarations: &tree::TypeDeclarations) {
        self.note_written_kinds(declarations);
        self.infer_kinds(declarations);
        for written in &declarations.data {
            let data = Data {
                name: written.name.text,
                is_library: self.program.is_library(written.name.span),
                is_newtype: written.is_newtype,
                parameters: self.quantify(&written.parameters),
                variants: Vec::with_capacity(written.variants.len()),
            };
            self.program.data.insert(written.constructor, data);
        }
        // Superclasses, methods and fields need the meanings of aliases, and whether any type is
        // ambiguous depends on the dependencies of classes.
        self.declare_class_heads(&declarations.classes);
        self.declare_aliases(&declarations.aliases);
        self.declare_class_bodies(&declarations.classes);
        for written in &declarations.data {
            for variant in &written.variants {
                self.declare_variant(written, variant);
            }
        }
    }

    pub fn note_written_kinds(&mut self, declarations: &tree::TypeDeclarations) {
        let kinds = declarations.kinds.iter().copied();
        self.program.memory.written_kinds.extend(kinds);
    }

    fn declare_variant(&mut self, data: &tree::Data, written: &tree::Variant) {
        let existentials = self.quantify(&written.existentials);
        let context = self.context(&written.context);
        let mut fields = Vec::with_capacity(written.fields.len());
        for field in &written.fields {
            fields.push(Field {
                ty: self.complete_type(&field.ty),
                strict: field.strict,
            });
        }
        let name = written.name;
        let program = &mut *self.program;
        let id =
            program.add_hiding_variant(data.constructor, name.text, existentials, context, fields);
        let scheme = program.variant(id).scheme.clone();
        self.check_ambiguity(&scheme.parameters, scheme.body, name.span);
        let required = self.context(&data.requirements(written));
        if !required.is_empty() {
            self.program.memory.requirements.insert(id, required);
        }
    }

    /// What the context of a data type requires of a constructor at these type arguments.
    pub fn requirements(
        &mut self,
        variant: VariantId,
        arguments: &[Type],
        span: Span,
    ) -> Vec<Type> {
        let Some(mut required) = self.program.memory.requirements.get(&variant).cloned() else {
            return Vec::new();
        };
        let parameters = self.program.data[&variant.data].parameters.clone();
        for constraint in &mut required {
            *constraint = self.replace(*constraint, &parameters, arguments, span);
        }
        required
    }

    /// Wants what a use of a constructor requires. Nothing reads the evidence.
    pub fn want_requirements(&mut self, variant: VariantId, arguments: &[Type], span: Span) {
        for constraint in self.requirements(variant, arguments, span) {
            self.want(constraint, span);
        }
    }

    /// Defines each alias after those that it mentions. The members of a cycle stay errors.
    fn declare_aliases(&mut self, aliases: &[tree::Alias]) {
        let mut places: FxHashMap<TypeId, usize> = FxHashMap::default();
        for (place, alias) in aliases.iter().enumerate() {
            places.insert(TypeId::Alias(alias.id), place);
        }
        let mut uses = Vec::new();
        let mut mentions_itself = vec![false; aliases.len()];
        for (place, alias) in aliases.iter().enumerate() {
            let mut mentioned = Vec::new();
            find_names(&alias.body, &mut mentioned);
            mentions_itself[place] = mentioned.contains(&TypeId::Alias(alias.id));
            for id in mentioned {
                if let Some(&used) = places.get(&id) {
                    uses.push((place, used));
                }
            }
        }
        for members in components(aliases.len(), uses) {
            let alias = &aliases[members[0]];
            if members.len() == 1 && !mentions_itself[members[0]] {
                let parameters = self.quantify(&alias.parameters);
                let body = self.complete_type(&alias.body);
                self.program
                    .define_alias(alias.id, Scheme { parameters, body });
                continue;
            }
            let title = format!("the alias `{}` contains itself", alias.name);
            let mut error = Diagnostic::error(title, alias.name.span);
            for &other in members[1..].iter().take(SHOWN_ALIASES) {
                error = error.also(aliases[other].name.span, "by way of this one");
            }
            self.error(error.hint("only a `data` type can be recursive"));
        }
    }
}
