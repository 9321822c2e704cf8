//! Written types: data declarations, aliases, signatures and annotations become types of the table.
//!
//! Aliases are expanded, and `a -> forall b. t` becomes `forall b. a -> t`. So a `forall` stands
//! only at the top of a signature or a field, or left of an arrow, and never needs to be looked for
//! anywhere else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::{FUNCTION, TUPLE};
use crate::front::functional::tree::{self, AliasId, Binder, Name, TypeExpr, TypeId, TypeKind};
use crate::front::functional::typed::{Data, Field};
use crate::front::graph::components;
use crate::front::source::Span;
use crate::front::types::{Scheme, Shape, Type, Types};

/// How many other members of a cycle of aliases its message points to.
const SHOWN_ALIASES: usize = 3;

impl Checker<'_> {
    pub fn declare_types(&mut self, declarations: &tree::TypeDeclarations) {
        // Aliases need the arities of data types, and fields need the meanings of aliases.
        for written in &declarations.data {
            let data = Data {
                name: written.name.text,
                is_library: self.program.is_library(written.name.span),
                parameters: self.quantify(&written.parameters),
                variants: Vec::with_capacity(written.variants.len()),
            };
            self.program.data.insert(written.constructor, data);
        }
        self.declare_aliases(&declarations.aliases);
        for written in &declarations.data {
            for variant in &written.variants {
                let mut fields = Vec::with_capacity(variant.fields.len());
                for field in &variant.fields {
                    let ty = self.written_type(&field.ty);
                    fields.push(Field {
                        ty,
                        strict: field.strict,
                    });
                }
                self.program
                    .add_variant(written.constructor, variant.name.text, fields);
            }
        }
    }

    /// Defines each alias after those that it mentions. The members of a cycle stay errors.
    fn declare_aliases(&mut self, aliases: &[tree::Alias]) {
        let mut places: FxHashMap<AliasId, usize> = FxHashMap::default();
        for (place, alias) in aliases.iter().enumerate() {
            places.insert(alias.id, place);
        }
        let mut uses = Vec::new();
        let mut mentions_itself = vec![false; aliases.len()];
        for (place, alias) in aliases.iter().enumerate() {
            let mut mentioned = Vec::new();
            find_aliases(&alias.body, &mut mentioned);
            mentions_itself[place] = mentioned.contains(&alias.id);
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
                let body = self.written_type(&alias.body);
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

    /// Gives each of the type variables a new parameter to stand for.
    fn quantify(&mut self, variables: &[Binder]) -> Vec<Type> {
        let mut parameters = Vec::with_capacity(variables.len());
        for variable in variables {
            let parameter = self.types().quantified(&variable.name.text);
            self.type_variables.insert(variable.id, parameter);
            parameters.push(parameter);
        }
        parameters
    }

    pub fn signature(&mut self, signature: &tree::Signature) -> Scheme {
        let mut parameters = self.quantify(&signature.implicit);
        let ty = self.written_type(&signature.ty);
        let body = self.hoist(ty, &mut parameters, signature.ty.span);
        Scheme { parameters, body }
    }

    /// Takes the `forall` off `ty`, if it has one, and adds its parameters to `parameters`.
    fn hoist(&mut self, ty: Type, parameters: &mut Vec<Type>, span: Span) -> Type {
        let Some(scheme) = self.as_scheme(ty) else {
            return ty;
        };
        // The `forall` may be an alias's, which stands in other places too.
        let renamed = self.rename(&scheme.parameters, Types::quantified);
        parameters.extend(&renamed);
        self.substitute(&scheme, &renamed, span)
    }

    fn written_type(&mut self, written: &TypeExpr) -> Type {
        match &written.kind {
            TypeKind::Error(parts) => {
                self.monotypes(parts);
                self.fault()
            }
            TypeKind::Variable(variable) => match self.type_variables.get(variable) {
                Some(&ty) => ty,
                // The signature that should have bound it is wrong.
                None => self.fault(),
            },
            TypeKind::Named(name, id, arguments) => {
                let arguments = self.monotypes(arguments);
                self.named_type(*name, *id, &arguments, written.span)
            }
            TypeKind::Tuple(parts) => {
                let parts = self.monotypes(parts);
                self.types().apply(TUPLE, &parts)
            }
            TypeKind::Function(parts) => {
                let parameter = self.written_type(&parts[0]);
                let result = self.written_type(&parts[1]);
                let mut hoisted = Vec::new();
                let result = self.hoist(result, &mut hoisted, written.span);
                let function = self.program.function(&[parameter], result);
                self.types().forall(&hoisted, function)
            }
            TypeKind::Forall(variables, body) => {
                let mut parameters = self.quantify(variables);
                let body = self.written_type(body);
                let body = self.hoist(body, &mut parameters, written.span);
                self.types().forall(&parameters, body)
            }
        }
    }

    fn named_type(&mut self, name: Name, id: TypeId, arguments: &[Type], span: Span) -> Type {
        match id {
            TypeId::Constructor(constructor) => {
                let arity = self.program.arity(constructor);
                if arguments.len() != arity {
                    return self.wrong_type_arity(name, arity, arguments.len(), span);
                }
                self.types().apply(constructor, arguments)
            }
            TypeId::Alias(alias) => {
                let scheme = self.program.alias(alias).clone();
                if scheme.body == Type::ERROR {
                    return self.fault();
                }
                let arity = scheme.parameters.len();
                if arguments.len() != arity {
                    return self.wrong_type_arity(name, arity, arguments.len(), span);
                }
                self.substitute(&scheme, arguments, span)
            }
        }
    }

    /// The arguments of a type, which cannot hold a `forall`.
    fn monotypes(&mut self, arguments: &[TypeExpr]) -> Vec<Type> {
        let mut types = Vec::with_capacity(arguments.len());
        for written in arguments {
            let mut ty = self.written_type(written);
            if self.has_forall(ty) {
                ty = self.nested_forall(written.span);
            }
            types.push(ty);
        }
        types
    }

    /// Looks only along arrows, since the arguments of other types have been looked at.
    fn has_forall(&self, ty: Type) -> bool {
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match self.shape(ty) {
                Shape::Forall(..) => return true,
                Shape::Apply(FUNCTION, parts) if !seen.contains(&ty) => {
                    seen.insert(ty);
                    pending.extend(parts);
                }
                _ => {}
            }
        }
        false
    }
}

fn find_aliases(written: &TypeExpr, found: &mut Vec<AliasId>) {
    if let TypeKind::Named(_, TypeId::Alias(alias), _) = written.kind {
        found.push(alias);
    }
    for child in written.children() {
        find_aliases(child, found);
    }
}
