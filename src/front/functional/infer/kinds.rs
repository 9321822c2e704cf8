//! Kind inference: written types in, a kind for each type variable, type and class out.
//!
//! Kinds are unified in a [`Types`] table of their own. Declarations that mention one another are
//! inferred together, and what is then still unknown becomes `Type`. A part of a type that has the
//! wrong kind is reported here, and becomes [`Type::ERROR`] when the type is translated, so every
//! type in the program's table is well kinded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{
    self, Binder, BinderId, Name, Signature, TypeExpr, TypeId, TypeKind,
};
use crate::front::graph::components;
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Mismatch, Notation, Printer, Shape, Type, Types};

/// A kind that may have unknown parts.
#[derive(Clone, Copy)]
struct Inferred(Type);

const TYPE: Constructor = Constructor(0);
const CONSTRAINT: Constructor = Constructor(1);
const ARROW: Constructor = Constructor(2);

/// The most arrows in a kind, which could otherwise double with each declaration.
const MAX_KIND_SIZE: usize = 1_000;

pub struct Kinds {
    table: Types,
    known: FxHashMap<Kind, Inferred>,
    variables: FxHashMap<BinderId, Inferred>,
    wildcards: FxHashMap<Span, Inferred>,
    /// The declarations that are being inferred.
    declared: FxHashMap<TypeId, Inferred>,
    /// The parts of types that have been reported.
    wrong: FxHashSet<Span>,
}

impl Kinds {
    pub fn new() -> Kinds {
        let mut table = Types::default();
        table.declare("Type", "", Notation::Juxtaposed);
        table.declare("Constraint", "", Notation::Juxtaposed);
        table.declare("->", "", Notation::Arrow);
        Kinds {
            table,
            known: FxHashMap::default(),
            variables: FxHashMap::default(),
            wildcards: FxHashMap::default(),
            declared: FxHashMap::default(),
            wrong: FxHashSet::default(),
        }
    }

    pub fn is_wrong(&self, written: &TypeExpr) -> bool {
        self.wrong.contains(&written.span)
    }

    fn unknown(&mut self) -> Inferred {
        Inferred(self.table.variable())
    }

    fn arrow(&mut self, parameter: Inferred, result: Inferred) -> Inferred {
        Inferred(self.table.apply(ARROW, &[parameter.0, result.0]))
    }

    fn known(&mut self, kind: Kind) -> Inferred {
        if let Some(&known) = self.known.get(&kind) {
            return known;
        }
        let known = match kind {
            Kind::Type => Inferred(self.table.apply(TYPE, &[])),
            Kind::Constraint => Inferred(self.table.apply(CONSTRAINT, &[])),
            Kind::Arrow(parts) => {
                let (parameter, result) = (self.known(parts.0), self.known(parts.1));
                self.arrow(parameter, result)
            }
        };
        self.known.insert(kind, known);
        known
    }

    fn is(&self, kind: Inferred, constructor: Constructor) -> bool {
        self.table.head(kind.0) == Some(constructor)
    }

    /// The kinds of the argument and the result, unless `kind` is known to take no argument.
    fn as_arrow(&mut self, kind: Inferred) -> Option<(Inferred, Inferred)> {
        let (parameter, result) = (self.unknown(), self.unknown());
        let arrow = self.arrow(parameter, result);
        self.table.unify(kind.0, arrow.0).ok()?;
        Some((parameter, result))
    }

    /// How many arguments `kind` is known to take, and what it then is.
    fn unfold(&self, mut kind: Inferred) -> (usize, Inferred) {
        let mut arity = 0;
        while let Some(parts) = self.table.arguments_of(kind.0, ARROW) {
            arity += 1;
            kind = Inferred(parts[1]);
        }
        (arity, kind)
    }

    /// Makes the unknown parts of a kind `Type`. It fails if there are more than `room` arrows.
    fn settle(&mut self, kind: Inferred, room: &mut usize) -> Option<Kind> {
        match self.table.shape(kind.0).clone() {
            Shape::Apply(CONSTRAINT, _) => Some(Kind::Constraint),
            Shape::Apply(ARROW, parts) => {
                *room = room.checked_sub(1)?;
                let parameter = self.settle(Inferred(parts[0]), room)?;
                Some(Kind::arrow(
                    parameter,
                    self.settle(Inferred(parts[1]), room)?,
                ))
            }
            _ => {
                let default = self.known(Kind::Type);
                self.table.unify(kind.0, default.0).ok()?;
                Some(Kind::Type)
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Declaration<'a> {
    Data(&'a tree::Data),
    Alias(&'a tree::Alias),
    Class(&'a tree::Class),
}

impl<'a> Declaration<'a> {
    fn head(self) -> (TypeId, Name, &'a [Binder]) {
        match self {
            Declaration::Data(it) => (TypeId::Constructor(it.constructor), it.name, &it.parameters),
            Declaration::Alias(it) => (TypeId::Alias(it.id), it.name, &it.parameters),
            Declaration::Class(it) => {
                (TypeId::Constructor(it.constructor), it.name, &it.parameters)
            }
        }
    }

    /// All the types that are written in it.
    fn types(self) -> Vec<&'a TypeExpr> {
        let mut types = Vec::new();
        match self {
            Declaration::Data(data) => {
                types.extend(&data.context);
                for variant in &data.variants {
                    types.extend(&variant.context);
                    types.extend(variant.fields.iter().map(|field| &field.ty));
                }
            }
            Declaration::Alias(alias) => types.push(&alias.body),
            Declaration::Class(class) => {
                types.extend(&class.superclasses);
                types.extend(class.methods.iter().map(|method| &method.signature.ty));
            }
        }
        types
    }
}

/// Adds the types, aliases and classes that `written` names to `found`.
pub fn find_names(written: &TypeExpr, found: &mut Vec<TypeId>) {
    if let TypeKind::Named(_, id, _) = written.kind {
        found.push(id);
    }
    for child in written.children() {
        find_names(child, found);
    }
}

impl Checker<'_> {
    /// Gives every type, alias and class of a module its kind.
    pub fn infer_kinds(&mut self, declarations: &tree::TypeDeclarations) {
        if !self.program.rules.has_higher_kinds {
            for data in &declarations.data {
                let kind = Kind::with_arity(data.parameters.len());
                self.types().set_kind(data.constructor, kind);
            }
            return;
        }
        let mut all: Vec<Declaration> = Vec::new();
        all.extend(declarations.data.iter().map(Declaration::Data));
        all.extend(declarations.aliases.iter().map(Declaration::Alias));
        all.extend(declarations.classes.iter().map(Declaration::Class));
        let mut places = FxHashMap::default();
        for (place, declaration) in all.iter().enumerate() {
            places.insert(declaration.head().0, place);
        }
        let mut uses = Vec::new();
        for (place, declaration) in all.iter().enumerate() {
            let mut named = Vec::new();
            for written in declaration.types() {
                find_names(written, &mut named);
            }
            let used = named.iter().filter_map(|id| places.get(id));
            uses.extend(used.map(|&used| (place, used)));
        }
        for members in components(all.len(), uses) {
            let group: Vec<Declaration> = members.into_iter().map(|place| all[place]).collect();
            self.infer_group_kinds(&group);
        }
    }

    fn infer_group_kinds(&mut self, group: &[Declaration]) {
        let mut results = Vec::with_capacity(group.len());
        for declaration in group {
            let (id, _, parameters) = declaration.head();
            self.introduce(parameters);
            let result = match declaration {
                Declaration::Data(_) => self.kinds.known(Kind::Type),
                Declaration::Alias(_) => self.kinds.unknown(),
                Declaration::Class(_) => self.kinds.known(Kind::Constraint),
            };
            let mut kind = result;
            for parameter in parameters.iter().rev() {
                kind = self.kinds.arrow(self.kinds.variables[&parameter.id], kind);
            }
            self.kinds.declared.insert(id, kind);
            results.push(result);
        }
        for (&declaration, result) in group.iter().zip(results) {
            self.check_declaration_kinds(declaration, result);
        }
        for declaration in group {
            let (id, name, _) = declaration.head();
            let kind = self.settled(self.kinds.declared[&id], name.span);
            self.kinds.declared.remove(&id);
            match id {
                TypeId::Constructor(constructor) => self.types().set_kind(constructor, kind),
                TypeId::Alias(alias) => _ = self.program.memory.alias_kinds.insert(alias, kind),
            }
        }
    }

    fn check_declaration_kinds(&mut self, declaration: Declaration, result: Inferred) {
        match declaration {
            Declaration::Data(data) => {
                self.check_kinds(&data.context, Kind::Constraint);
                for variant in &data.variants {
                    self.introduce(&variant.existentials);
                    self.check_kinds(&variant.context, Kind::Constraint);
                    for field in &variant.fields {
                        self.check_kind(&field.ty, Kind::Type);
                    }
                }
            }
            Declaration::Alias(alias) => self.expect_kind(&alias.body, result),
            Declaration::Class(class) => {
                self.check_kinds(&class.superclasses, Kind::Constraint);
                for method in &class.methods {
                    self.check_signature_kinds(&method.signature);
                }
            }
        }
    }

    /// Starts to infer the kinds of new type variables.
    pub fn introduce(&mut self, variables: &[Binder]) {
        for variable in variables {
            let kind = match self.program.memory.written_kinds.get(&variable.id) {
                Some(&kind) => self.kinds.known(kind),
                None => self.kinds.unknown(),
            };
            self.kinds.variables.insert(variable.id, kind);
        }
    }

    /// The kind of a type variable, once all its uses have been checked.
    pub fn kind_of_variable(&mut self, variable: Binder) -> Kind {
        match self.kinds.variables.get(&variable.id) {
            Some(&kind) => self.settled(kind, variable.name.span),
            None => Kind::Type,
        }
    }

    pub fn kind_of_wildcard(&mut self, span: Span) -> Kind {
        match self.kinds.wildcards.get(&span) {
            Some(&kind) => self.settled(kind, span),
            None => Kind::Type,
        }
    }

    fn settled(&mut self, kind: Inferred, span: Span) -> Kind {
        let mut room = MAX_KIND_SIZE;
        self.kinds.settle(kind, &mut room).unwrap_or_else(|| {
            let note = format!("a kind may have {MAX_KIND_SIZE} arrows");
            self.error_once(Diagnostic::error("the kind of this is too large", span).note(note));
            Kind::Type
        })
    }

    pub fn check_signature_kinds(&mut self, signature: &Signature) {
        self.introduce(&signature.implicit);
        self.check_kind(&signature.ty, Kind::Type);
    }

    pub fn check_kinds(&mut self, written: &[TypeExpr], kind: Kind) {
        for ty in written {
            self.check_kind(ty, kind);
        }
    }

    pub fn check_kind(&mut self, written: &TypeExpr, kind: Kind) {
        if self.program.rules.has_higher_kinds {
            let kind = self.kinds.known(kind);
            self.expect_kind(written, kind);
        }
    }

    fn expect_kind(&mut self, written: &TypeExpr, expected: Inferred) {
        let found = match &written.kind {
            TypeKind::Error(parts) => return self.allow_any_kinds(parts),
            TypeKind::Wildcard => {
                self.kinds.wildcards.insert(written.span, expected);
                return;
            }
            TypeKind::Variable(variable) => self.kind_in_scope(*variable),
            TypeKind::Named(_, id, arguments) => {
                let head = self.kind_of_name(*id);
                return self.expect_application(written, head, arguments, expected);
            }
            TypeKind::Apply(head, arguments) => {
                let kind = self.kinds.unknown();
                self.expect_kind(head, kind);
                return self.expect_application(written, kind, arguments, expected);
            }
            TypeKind::Tuple(parts) => self.kind_of_tuple(parts, expected),
            TypeKind::Function(parts) => {
                self.check_kinds(&parts[..], Kind::Type);
                self.kinds.known(Kind::Type)
            }
            TypeKind::Forall(variables, body) => {
                self.introduce(variables);
                self.check_kind(body, Kind::Type);
                self.kinds.known(Kind::Type)
            }
            TypeKind::Qualified(context, body) => {
                self.check_kinds(context, Kind::Constraint);
                self.check_kind(body, Kind::Type);
                self.kinds.known(Kind::Type)
            }
            TypeKind::Kinded(inner, kind) => {
                self.check_kind(inner, *kind);
                self.kinds.known(*kind)
            }
        };
        if let Err(mismatch) = self.kinds.table.unify(expected.0, found.0) {
            self.wrong_kind(written, expected, found, mismatch);
        }
    }

    /// Looks for errors inside types whose own kinds nothing can be said about.
    fn allow_any_kinds(&mut self, written: &[TypeExpr]) {
        for ty in written {
            let anything = self.kinds.unknown();
            self.expect_kind(ty, anything);
        }
    }

    fn kind_in_scope(&mut self, variable: BinderId) -> Inferred {
        if let Some(&kind) = self.kinds.variables.get(&variable) {
            return kind;
        }
        match self.type_variables.get(&variable) {
            Some(&ty) if !self.is_error(ty) => self.kinds.known(self.program.types.kind(ty)),
            _ => self.kinds.unknown(),
        }
    }

    fn kind_of_name(&mut self, id: TypeId) -> Inferred {
        if let Some(&kind) = self.kinds.declared.get(&id) {
            return kind;
        }
        let kind = match id {
            TypeId::Constructor(constructor) => self.program.types.constructor_kind(constructor),
            TypeId::Alias(alias) => match self.program.memory.alias_kinds.get(&alias) {
                Some(&kind) => kind,
                // It has been declared twice.
                None => return self.kinds.unknown(),
            },
        };
        self.kinds.known(kind)
    }

    /// A tuple is of constraints if one is expected, or if nothing is and its first part is one.
    fn kind_of_tuple(&mut self, parts: &[TypeExpr], expected: Inferred) -> Inferred {
        let mut kind = Kind::Type;
        if self.kinds.is(expected, CONSTRAINT) {
            kind = Kind::Constraint;
        } else if !self.kinds.is(expected, TYPE)
            && let [first, rest @ ..] = parts
        {
            let found = self.kinds.unknown();
            self.expect_kind(first, found);
            if self.kinds.is(found, CONSTRAINT) {
                kind = Kind::Constraint;
            }
            let known = self.kinds.known(kind);
            if let Err(mismatch) = self.kinds.table.unify(known.0, found.0) {
                self.wrong_kind(first, known, found, mismatch);
            }
            self.check_kinds(rest, kind);
            return known;
        }
        self.check_kinds(parts, kind);
        self.kinds.known(kind)
    }

    fn expect_application(
        &mut self,
        whole: &TypeExpr,
        head: Inferred,
        arguments: &[TypeExpr],
        expected: Inferred,
    ) {
        let mut found = head;
        for (taken, argument) in arguments.iter().enumerate() {
            let Some((parameter, result)) = self.kinds.as_arrow(found) else {
                self.too_many_type_arguments(whole, taken, arguments.len());
                return self.allow_any_kinds(&arguments[taken..]);
            };
            self.expect_kind(argument, parameter);
            found = result;
        }
        if let Err(mismatch) = self.kinds.table.unify(expected.0, found.0) {
            self.wrong_kind(whole, expected, found, mismatch);
        }
    }

    fn too_many_type_arguments(&mut self, whole: &TypeExpr, taken: usize, given: usize) {
        if !self.kinds.wrong.insert(whole.span) {
            return;
        }
        if let TypeKind::Named(name, ..) = whole.kind {
            self.wrong_type_arity(name, taken, given, whole.span);
            return;
        }
        let error = Diagnostic::error("this type has too many arguments", whole.span).label(
            format!("it is given {given}, but elsewhere it takes {taken}"),
        );
        self.error(error);
    }

    fn wrong_kind(&mut self, ty: &TypeExpr, expected: Inferred, found: Inferred, why: Mismatch) {
        // A type that desugaring has copied is reported once.
        if !self.kinds.wrong.insert(ty.span) {
            return;
        }
        let kinds = &self.kinds;
        let mut printer = Printer::new(&kinds.table, &[expected.0, found.0]);
        let label = format!(
            "expected kind `{}`, found kind `{}`",
            printer.print(expected.0),
            printer.print(found.0)
        );
        let (missing, result) = kinds.unfold(found);
        let (expected_arity, expected_result) = kinds.unfold(expected);
        let titled = |title: String| Diagnostic::error(title, ty.span).label(label);
        let error = match (&ty.kind, why) {
            (_, Mismatch::Infinite { .. }) => titled("this would need an infinite kind".into()),
            (TypeKind::Named(name, ..), _)
                if kinds.is(result, CONSTRAINT) && kinds.is(expected_result, TYPE) =>
            {
                titled(format!("`{name}` is a class, not a type"))
                    .hint("a class belongs in a context, as in `C a => a -> a`")
            }
            (TypeKind::Named(name, ..), _)
                if kinds.is(result, TYPE) && kinds.is(expected_result, CONSTRAINT) =>
            {
                titled(format!("`{name}` is a type, not a class"))
                    .hint("only constraints stand before `=>`: is `->` meant?")
            }
            (TypeKind::Named(name, _, arguments), _) if expected_arity == 0 && missing > 0 => {
                let given = arguments.len();
                self.wrong_type_arity(*name, given + missing, given, ty.span);
                return;
            }
            _ if missing < expected_arity => titled("mismatched kinds".into())
                .note("what is expected here is a type that still lacks an argument"),
            _ => titled("mismatched kinds".into()),
        };
        self.error(error);
    }
}
