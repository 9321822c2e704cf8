//! Types as they are written, and batches of type declarations.
//!
//! An alias is replaced by its meaning at once, which makes it equal to whatever has the same
//! structure. Each record or array declaration makes a new constructor, which is equal only to
//! itself.

use rustc_hash::FxHashMap;

use super::errors::count;
use super::{Checker, TypeName};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{FUNCTION, TUPLE};
use crate::front::tiger::scope::Scope;
use crate::front::tiger::syntax::{Name, TypeBody, TypeDeclaration, TypeExpr, TypeKind};
use crate::front::tiger::typed::{Declared, Structure};
use crate::front::types::{Constructor, Notation, Scheme, Shape, Type};

/// The most fields of a record, components of a tuple, or parameters of a function or a type.
const MAX_MEMBERS: usize = 1_000;

#[derive(Clone)]
enum Alias {
    Waiting,
    InProgress,
    Done(Scheme),
}

/// What a type is read in, besides the checker's scope.
#[derive(Default)]
struct Context<'a> {
    /// The parameters of the declaration and of the `poly` types around.
    locals: Scope<Type>,
    /// Empty outside a type declaration.
    batch: &'a [TypeDeclaration],
    aliases: Vec<Alias>,
}

impl Checker<'_> {
    pub(super) fn type_batch(&mut self, batch: &[TypeDeclaration]) {
        self.distinct(batch.iter().map(|declaration| declaration.name), "type");
        let mut context = Context {
            locals: Scope::default(),
            batch,
            aliases: vec![Alias::Waiting; batch.len()],
        };
        let first = self.declared.len();
        for (position, declaration) in batch.iter().enumerate() {
            let meaning = match declaration.body {
                TypeBody::Alias(_) => TypeName::Pending(position),
                TypeBody::Array(_) | TypeBody::Record(_) => {
                    TypeName::Known(self.new_type(declaration))
                }
            };
            self.type_names.bind(declaration.name.symbol, meaning);
        }
        let mut next = first;
        let mut aliases = Vec::new();
        for (position, declaration) in batch.iter().enumerate() {
            if let TypeBody::Alias(_) = declaration.body {
                aliases.push((
                    declaration.name,
                    self.alias(position, declaration.name, &mut context),
                ));
            } else {
                self.define(next, declaration, &mut context);
                next += 1;
            }
        }
        for (name, scheme) in aliases {
            self.type_names.bind(name.symbol, TypeName::Known(scheme));
        }
    }

    fn new_type(&mut self, declaration: &TypeDeclaration) -> Scheme {
        let name = declaration.name;
        let line = self.sources.position(name.span).line;
        let constructor = self
            .types
            .declare(&name.symbol, &line.to_string(), Notation::Angled);
        let parameters = self.quantify(&declaration.parameters);
        self.needs.declare(
            self.declared.len(),
            matches!(declaration.body, TypeBody::Record(_)),
        );
        self.declared.push(Declared {
            name,
            parameters: parameters.clone(),
            structure: Structure::Array(Type::ERROR),
        });
        Scheme {
            body: self.types.apply(constructor, &parameters),
            parameters,
        }
    }

    fn quantify(&mut self, names: &[Name]) -> Vec<Type> {
        self.members(names.iter().copied(), "type parameter");
        names
            .iter()
            .map(|name| self.types.quantified(&name.symbol))
            .collect()
    }

    fn define(&mut self, index: usize, declaration: &TypeDeclaration, context: &mut Context) {
        let parameters = self.declared[index].parameters.clone();
        let mut part =
            |checker: &mut Self, ty| checker.body_of(declaration, &parameters, ty, context);
        self.declared[index].structure = match &declaration.body {
            TypeBody::Record(fields) => {
                self.members(fields.iter().map(|(name, _)| *name), "field");
                for (name, _) in fields {
                    self.fields.bind(name.symbol, index);
                }
                Structure::Record(
                    fields
                        .iter()
                        .map(|(name, ty)| (name.symbol, part(self, ty)))
                        .collect(),
                )
            }
            TypeBody::Array(element) | TypeBody::Alias(element) => {
                Structure::Array(part(self, element))
            }
        };
    }

    /// Reads a type on the right of a declaration, where no other declaration's parameters can be
    /// seen.
    fn body_of(
        &mut self,
        owner: &TypeDeclaration,
        parameters: &[Type],
        ty: &TypeExpr,
        context: &mut Context,
    ) -> Type {
        let outer = std::mem::take(&mut context.locals);
        for (name, &ty) in owner.parameters.iter().zip(parameters) {
            context.locals.bind(name.symbol, ty);
        }
        let meaning = self.read(ty, context);
        context.locals = outer;
        self.mentioned.push((meaning, ty.span));
        meaning
    }

    fn alias(&mut self, position: usize, mention: Name, context: &mut Context) -> Scheme {
        let declaration = &context.batch[position];
        let scheme =
            match (context.aliases[position].clone(), &declaration.body) {
                (Alias::Done(scheme), _) => return scheme,
                (Alias::Waiting, TypeBody::Alias(body)) => {
                    context.aliases[position] = Alias::InProgress;
                    let parameters = self.quantify(&declaration.parameters);
                    Scheme {
                        body: self.body_of(declaration, &parameters, body, context),
                        parameters,
                    }
                }
                _ => {
                    let error = Diagnostic::error(
                        format!("the type `{mention}` is defined as itself"),
                        mention.span,
                    );
                    let error = error
                        .label("this closes the cycle")
                        .also(declaration.name.span, "it starts here");
                    Scheme::monomorphic(self.fail(
                        error.note("A cycle of types must pass through a record or an array."),
                    ))
                }
            };
        context.aliases[position] = Alias::Done(scheme.clone());
        scheme
    }

    /// The meaning of a type that stands outside any type declaration.
    pub(super) fn written(&mut self, ty: &TypeExpr) -> Type {
        let meaning = self.read(ty, &mut Context::default());
        self.mentioned.push((meaning, ty.span));
        meaning
    }

    /// The type in front of a new record or array. ImplicitPoly-Tiger infers arguments that are
    /// left out.
    pub(super) fn constructed(&mut self, name: Name, arguments: &[TypeExpr]) -> Type {
        let scheme = self.type_name(name, &mut Context::default());
        let arguments: Vec<Type> = match arguments {
            [] if self.is_implicit => scheme
                .parameters
                .iter()
                .map(|_| self.types.variable())
                .collect(),
            _ => arguments
                .iter()
                .map(|argument| self.written(argument))
                .collect(),
        };
        self.construction(name, &scheme, &arguments)
    }

    fn read(&mut self, ty: &TypeExpr, context: &mut Context) -> Type {
        let mut all = |checker: &mut Self, types: &[TypeExpr]| -> Vec<Type> {
            checker.within_limit(types.len(), ty.span);
            types.iter().map(|ty| checker.read(ty, context)).collect()
        };
        match &ty.kind {
            TypeKind::Named(name, arguments) => {
                let arguments = all(self, arguments);
                let scheme = self.type_name(*name, context);
                self.construction(*name, &scheme, &arguments)
            }
            TypeKind::Tuple(components) => {
                let components = all(self, components);
                self.compound(TUPLE, &components)
            }
            TypeKind::Function(parameters, result) => {
                let mut parts = all(self, parameters);
                parts.push(self.read(result, context));
                self.compound(FUNCTION, &parts)
            }
            TypeKind::Poly(..) if self.is_implicit => self.explicit_only("`poly` types", ty.span),
            TypeKind::Poly(names, body) => self.poly(names, body, context),
        }
    }

    fn compound(&mut self, constructor: Constructor, parts: &[Type]) -> Type {
        if parts.iter().any(|&part| self.is_error(part)) {
            Type::ERROR
        } else {
            self.types.apply(constructor, parts)
        }
    }

    fn poly(&mut self, names: &[Name], body: &TypeExpr, context: &mut Context) -> Type {
        let (parameters, mark) = (self.quantify(names), context.locals.mark());
        for (name, &ty) in names.iter().zip(&parameters) {
            context.locals.bind(name.symbol, ty);
        }
        let meaning = self.read(body, context);
        context.locals.restore(mark);
        match self.types.shape(meaning) {
            Shape::Error => Type::ERROR,
            // Whether this is a function, and so how it is represented, would depend on the
            // instantiation.
            Shape::Parameter(_) if !parameters.contains(&meaning) => {
                let error = Diagnostic::error(
                    "a `poly` type cannot be just an outer type parameter",
                    body.span,
                );
                self.fail(error.hint("leave out the `poly`"))
            }
            _ => self.types.forall(&parameters, meaning),
        }
    }

    fn type_name(&mut self, name: Name, context: &mut Context) -> Scheme {
        if let Some(&local) = context.locals.get(name.symbol) {
            return Scheme::monomorphic(local);
        }
        match self.type_names.get(name.symbol).cloned() {
            Some(TypeName::Known(scheme)) => scheme,
            Some(TypeName::Pending(position)) => self.alias(position, name, context),
            Some(TypeName::Parameter(ty, _)) if context.batch.is_empty() => Scheme::monomorphic(ty),
            Some(TypeName::Parameter(_, declared)) => {
                let error = Diagnostic::error(
                    "a type declaration cannot mention a function's type parameter",
                    name.span,
                )
                .also(declared, "it is declared here")
                .hint(format!(
                    "give the type a parameter of its own, and pass it `{name}` where it is used"
                ));
                Scheme::monomorphic(self.fail(error))
            }
            None => Scheme::monomorphic(self.unknown_type(name, &context.locals)),
        }
    }

    fn construction(&mut self, name: Name, scheme: &Scheme, arguments: &[Type]) -> Type {
        if self.is_error(scheme.body) {
            return Type::ERROR;
        }
        if scheme.parameters.len() != arguments.len() {
            let (wanted, given) = (
                count(scheme.parameters.len(), "type argument"),
                arguments.len(),
            );
            return self.fail(Diagnostic::error(
                format!("`{name}` takes {wanted}, but has {given} here"),
                name.span,
            ));
        }
        let copy = self
            .types
            .substitute(scheme.body, &scheme.parameters, arguments);
        self.bounded(copy, name.span)
    }

    /// Checks the names of one list of fields or parameters.
    pub(super) fn members(
        &mut self,
        names: impl ExactSizeIterator<Item = Name> + Clone,
        what: &str,
    ) {
        if let Some(last) = names.clone().last() {
            self.within_limit(names.len(), last.span);
        }
        self.distinct(names, what);
    }

    pub(super) fn within_limit(&mut self, length: usize, span: Span) {
        if length > MAX_MEMBERS {
            self.fail(Diagnostic::error(
                format!("this list has more than {MAX_MEMBERS} members"),
                span,
            ));
        }
    }

    pub(super) fn distinct(&mut self, names: impl Iterator<Item = Name>, what: &str) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(earlier) = seen.insert(name.symbol, name.span) {
                let error =
                    Diagnostic::error(format!("the {what} `{name}` is declared twice"), name.span);
                let error = error
                    .label("declared again here")
                    .also(earlier, "first declared here");
                self.fail(match what {
                    "type" | "function" => {
                        error.note(format!("Consecutive {what} declarations are one batch."))
                    }
                    _ => error,
                });
            }
        }
    }
}
