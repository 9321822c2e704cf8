//! The names of types, constructors and type variables.
//!
//! A signature is polymorphic in the variables that are not already in scope. All its variables are
//! in scope in the body of its definition.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Desugarer;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::tree::{
    Alias, Binder, BinderId, Binders, Data, Field, Name, Signature, Symbol, TypeDeclarations,
    TypeExpr, TypeId, TypeKind, Variant, VariantId,
};
use crate::front::functional::typed::Program;
use crate::front::lazy::scope::{Scope, Table};
use crate::front::lazy::syntax::{self, repeated};
use crate::front::types::{Constructor, Notation, Shape};

/// Puts a module's types and constructors in its scope, and gives their declarations.
pub fn declare_types(
    module: &syntax::Module,
    scope: &mut Scope,
    program: &mut Program,
    binders: &mut Binders,
    report: &mut Report,
) -> TypeDeclarations {
    let own = &mut scope.own;
    let mut data = Vec::new();
    for written in &module.data {
        let constructor =
            program
                .types
                .declare(&written.name.text, &own.module, Notation::Juxtaposed);
        declare(
            &mut own.types,
            written.name,
            TypeId::Constructor(constructor),
            report,
        );
        for (index, variant) in (0..).zip(&written.variants) {
            declare(
                &mut own.constructors,
                variant.name,
                VariantId::new(constructor, index),
                report,
            );
        }
        data.push((constructor, written));
    }
    let mut aliases = Vec::new();
    for written in &module.aliases {
        let id = program.new_alias();
        if declare(&mut own.types, written.name, TypeId::Alias(id), report) {
            aliases.push((id, written));
        }
    }

    let mut desugarer = Desugarer::new(scope, program, binders, report);
    let mut declarations = TypeDeclarations::default();
    for (id, written) in aliases {
        let parameters = desugarer.quantify(&written.parameters);
        let body = desugarer.type_expr(&written.body);
        desugarer.type_variables.clear();
        declarations.aliases.push(Alias {
            id,
            name: written.name,
            parameters,
            body,
        });
    }
    for (constructor, written) in data {
        declarations.data.push(desugarer.data(constructor, written));
    }
    declarations
}

/// Gives `name` a meaning, unless it has one. Says whether it did.
fn declare<T>(table: &mut Table<T>, name: Name, meaning: T, report: &mut Report) -> bool {
    let Some(&(_, other)) = table.get(&name.text) else {
        table.insert(name.text, (meaning, name.span));
        return true;
    };
    // Data types are declared before aliases, wherever they stand in the file.
    let second = Name {
        span: other.max(name.span),
        ..name
    };
    report.add(repeated(second, other.min(name.span), "declared"));
    false
}

impl Desugarer<'_> {
    fn data(&mut self, constructor: Constructor, written: &syntax::Data) -> Data {
        let parameters = self.quantify(&written.parameters);
        let mut variants = Vec::with_capacity(written.variants.len());
        for variant in &written.variants {
            let mut fields = Vec::with_capacity(variant.fields.len());
            for field in &variant.fields {
                fields.push(Field {
                    strict: field.strict,
                    ty: self.type_expr(&field.ty),
                });
            }
            variants.push(Variant {
                name: variant.name,
                existentials: Vec::new(),
                context: Vec::new(),
                fields,
            });
        }
        self.type_variables.clear();
        Data {
            constructor,
            name: written.name,
            parameters,
            context: Vec::new(),
            variants,
            is_newtype: false,
        }
    }

    /// Brings new type variables into scope.
    fn quantify(&mut self, names: &[Name]) -> Vec<Binder> {
        let mut seen = FxHashMap::default();
        let mut variables = Vec::with_capacity(names.len());
        for &name in names {
            if let Some(first) = seen.insert(name.text, name.span) {
                let error = repeated(name, first, "bound");
                self.report
                    .add(error.hint("give each type parameter a name of its own"));
            }
            variables.push(self.binders.fresh(name));
        }
        self.type_variables.extend(&variables);
        variables
    }

    pub(super) fn signature(&mut self, written: &syntax::TypeExpr) -> Signature {
        let mark = self.type_variables.len();
        let mut known = self.type_variables.iter().map(|it| it.name.text).collect();
        let mut free = Vec::new();
        free_variables(written, &mut known, &mut free);
        let implicit = self.quantify(&free);
        let ty = self.type_expr(written);
        self.type_variables.truncate(mark);
        Signature { implicit, ty }
    }

    /// Brings a signature's parameters into scope for its definition, and gives them in the order
    /// of [`Definition::scoped`](crate::front::functional::tree::Definition::scoped).
    pub(super) fn scope_over_body(&mut self, signature: &Signature) -> Vec<BinderId> {
        let mut names: Vec<Name> = signature.implicit.iter().map(|it| it.name).collect();
        let mut rest = &signature.ty;
        loop {
            match &rest.kind {
                TypeKind::Forall(variables, body) => {
                    names.extend(variables.iter().map(|it| it.name));
                    rest = body;
                }
                TypeKind::Function(parts) => rest = &parts[1],
                _ => break,
            }
        }
        // An alias may stand for one more `forall`.
        if let TypeKind::Named(_, TypeId::Alias(alias), _) = rest.kind
            && let Shape::Forall(parameters, _) =
                self.program.types.shape(self.program.alias(alias).body)
        {
            for &parameter in parameters {
                if let Shape::Parameter(Some(text)) = self.program.types.shape(parameter) {
                    names.push(Name {
                        text: Symbol::from(&**text),
                        span: rest.span,
                    });
                }
            }
        }
        let variables: Vec<Binder> = names
            .into_iter()
            .map(|name| self.binders.fresh(name))
            .collect();
        // Of two parameters with one name, the body means the first.
        self.type_variables.extend(variables.iter().rev());
        variables.iter().map(|variable| variable.id).collect()
    }

    fn type_exprs(&mut self, written: &[syntax::TypeExpr]) -> Vec<TypeExpr> {
        written.iter().map(|ty| self.type_expr(ty)).collect()
    }

    fn type_expr(&mut self, written: &syntax::TypeExpr) -> TypeExpr {
        use syntax::TypeKind as Written;
        let kind = match &written.kind {
            Written::Variable(name) => self.type_variable(*name),
            Written::Named(name, arguments) => match self.scope.named_type(*name, self.report) {
                Some(id) => TypeKind::Named(*name, id, self.type_exprs(arguments)),
                None => TypeKind::Error(self.type_exprs(arguments)),
            },
            Written::Tuple(parts) => TypeKind::Tuple(self.type_exprs(parts)),
            Written::Function(parts) => TypeKind::Function(Box::new([
                self.type_expr(&parts[0]),
                self.type_expr(&parts[1]),
            ])),
            Written::Forall(names, body) => {
                let mark = self.type_variables.len();
                let variables = self.quantify(names);
                let body = self.type_expr(body);
                self.type_variables.truncate(mark);
                TypeKind::Forall(variables, Box::new(body))
            }
        };
        TypeExpr {
            kind,
            span: written.span,
        }
    }

    fn type_variable(&mut self, name: Name) -> TypeKind {
        if let Some(variable) = self
            .type_variables
            .iter()
            .rfind(|it| it.name.text == name.text)
        {
            return TypeKind::Variable(variable.id);
        }
        let error = Diagnostic::error(format!("unknown type variable `{name}`"), name.span).hint(
            format!("make `{name}` a parameter, between the declared name and its `=`"),
        );
        let mut candidates: Vec<&str> = self
            .type_variables
            .iter()
            .map(|it| &*it.name.text)
            .collect();
        // `int` may be meant as `Int`.
        for ty in self.scope.prelude.types.keys() {
            if ty.eq_ignore_ascii_case(&name.text) {
                candidates.push(ty);
            }
        }
        self.report.add(error.suggest(&name.text, candidates));
        TypeKind::Error(Vec::new())
    }
}

/// Adds to `free`, and to `known`, the variables of `written` that are not yet known.
fn free_variables(written: &syntax::TypeExpr, known: &mut FxHashSet<Symbol>, free: &mut Vec<Name>) {
    match &written.kind {
        syntax::TypeKind::Variable(name) => {
            if known.insert(name.text) {
                free.push(*name);
            }
        }
        syntax::TypeKind::Forall(names, body) => {
            let mut added = Vec::new();
            for name in names {
                if known.insert(name.text) {
                    added.push(name.text);
                }
            }
            free_variables(body, known, free);
            for name in added {
                known.remove(&name);
            }
        }
        _ => {
            for child in written.children() {
                free_variables(child, known, free);
            }
        }
    }
}
