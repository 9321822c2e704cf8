//! Short ways to build the resolved trees of derived methods.
//!
//! Every node has the span of the class's name in the `deriving` clause. Every function is looked
//! up in the library's core, so no name of the user's can change what the code means.

use std::cell::{Cell, RefCell};

use super::{Core, Variant};
use crate::front::functional::builtins::{FALSE, Primitive, TRUE};
use crate::front::functional::tree::{
    Binder, BinderId, Binders, Clause, Definition, Expr, ExprKind, Generalisation, Inlining,
    Literal, Name, Pattern, PatternKind, Signature, Symbol, TypeExpr, TypeId, TypeKind, VariantId,
};
use crate::front::source::Span;

/// Each beside the method of the class that it implements.
pub type Methods = Vec<(BinderId, Definition)>;

/// Its state is in cells so that calls can nest as the code that they build does.
pub struct Code<'a> {
    binders: RefCell<&'a mut Binders>,
    core: &'a dyn Core,
    span: Span,
    /// A name that the core should have had. Only a library read from a folder can lack one.
    missing: Cell<Option<&'static str>>,
}

impl<'a> Code<'a> {
    pub fn new(binders: &'a mut Binders, core: &'a dyn Core, span: Span) -> Code<'a> {
        Code {
            binders: RefCell::new(binders),
            core,
            span,
            missing: Cell::new(None),
        }
    }

    pub fn missing(&self) -> Option<&'static str> {
        self.missing.get()
    }

    fn found<T>(&self, name: &'static str, meaning: Option<T>) -> Option<T> {
        if meaning.is_none() {
            self.missing.set(Some(name));
        }
        meaning
    }

    fn name(&self, text: &str) -> Name {
        Name {
            text: text.into(),
            span: self.span,
        }
    }

    fn binder(&self, text: &str) -> Binder {
        self.binders.borrow_mut().fresh(self.name(text))
    }

    pub fn variable(&self) -> Binder {
        self.binder("x")
    }

    pub fn variables(&self, count: usize) -> Vec<Binder> {
        (0..count).map(|_| self.variable()).collect()
    }

    /// New variables with these names.
    pub fn named<const N: usize>(&self, names: [&str; N]) -> [Binder; N] {
        names.map(|name| self.binder(name))
    }

    /// Methods, from the name, the parameters and the body of each.
    pub fn methods(
        &self,
        methods: impl IntoIterator<Item = (&'static str, Vec<Binder>, Expr)>,
    ) -> Methods {
        let mut definitions = Vec::new();
        for (name, parameters, body) in methods {
            let definition = Definition {
                binder: self.binder(name),
                signature: None,
                scoped: Vec::new(),
                parameters: self.bind_all(&parameters),
                body,
                is_primitive: false,
                generalisation: Generalisation::Free,
                inlining: Inlining::Usual,
            };
            if let Some(method) = self.found(name, self.core.value(name)) {
                definitions.push((method, definition));
            }
        }
        definitions
    }

    fn expr(&self, kind: ExprKind) -> Expr {
        let span = self.span;
        Expr { kind, span }
    }

    pub fn get(&self, variable: Binder) -> Expr {
        self.expr(ExprKind::Variable(variable.id))
    }

    pub fn int(&self, value: usize) -> Expr {
        self.expr(ExprKind::Literal(Literal::Int(value as i64)))
    }

    /// A literal of the built-in type `Text`.
    pub fn text(&self, text: &str) -> Expr {
        self.expr(ExprKind::Literal(Literal::String(text.into())))
    }

    pub fn truth(&self, truth: bool) -> Expr {
        self.construct(if truth { TRUE } else { FALSE }, [])
    }

    pub fn list(&self, elements: Vec<Expr>) -> Expr {
        self.expr(ExprKind::List(elements))
    }

    pub fn tuple(&self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        self.expr(ExprKind::Tuple(parts.into_iter().collect()))
    }

    pub fn apply(&self, function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments: Vec<Expr> = arguments.into_iter().collect();
        if arguments.is_empty() {
            return function;
        }
        self.expr(ExprKind::Apply {
            function: Box::new(function),
            arguments,
            operator: None,
        })
    }

    /// A function or a method of the core, with any number of arguments.
    pub fn call(&self, name: &'static str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let function = self.found(name, self.core.value(name));
        let function = function.map_or(ExprKind::Error, ExprKind::Variable);
        self.apply(self.expr(function), arguments)
    }

    pub fn construct(&self, variant: VariantId, fields: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.expr(ExprKind::Constructor(variant)), fields)
    }

    /// A constructor of the core that has no fields.
    pub fn constant(&self, name: &'static str) -> Expr {
        let variant = self.found(name, self.core.variant(name));
        self.expr(variant.map_or(ExprKind::Error, ExprKind::Constructor))
    }

    /// `Proxy :: Proxy a`, for this type variable.
    pub fn proxy(&self, variable: Binder) -> Expr {
        let Some(proxy) = self.found("Proxy", self.core.constructor("Proxy")) else {
            return self.expr(ExprKind::Error);
        };
        let span = self.span;
        let kind = TypeKind::Variable(variable.id);
        let arguments = vec![TypeExpr { kind, span }];
        let kind = TypeKind::Named(self.name("Proxy"), TypeId::Constructor(proxy), arguments);
        let signature = Box::new(Signature {
            implicit: Vec::new(),
            ty: TypeExpr { kind, span },
        });
        let value = Box::new(self.constant("Proxy"));
        self.expr(ExprKind::Annotated(value, signature))
    }

    /// The position of a value's constructor in its declaration. The type must not be a newtype.
    pub fn index_of(&self, value: Binder) -> Expr {
        let primitive = self.expr(ExprKind::Primitive(Primitive::ConstructorIndex));
        self.apply(primitive, [self.get(value)])
    }

    /// `a && b && ..`
    pub fn all(&self, tests: impl DoubleEndedIterator<Item = Expr>) -> Expr {
        let conjunction = |later, test| self.call("&&", [test, later]);
        let tests = tests.rev().reduce(conjunction);
        tests.unwrap_or_else(|| self.truth(true))
    }

    pub fn lambda(&self, parameters: &[Binder], body: Expr) -> Expr {
        self.expr(ExprKind::Lambda(self.bind_all(parameters), Box::new(body)))
    }

    /// A match whose clauses leave out no value. With none, the type has no constructor, and all
    /// that can be done is to evaluate the value.
    pub fn matching(&self, scrutinees: Vec<Expr>, clauses: Vec<Clause>) -> Expr {
        if clauses.is_empty() {
            return self.call("noConstructor", scrutinees);
        }
        self.expr(ExprKind::Match {
            scrutinees,
            clauses,
            failure: Symbol::from("a derived method"),
        })
    }

    pub fn clause(&self, patterns: impl IntoIterator<Item = Pattern>, body: Expr) -> Clause {
        let patterns = patterns.into_iter().collect();
        Clause { patterns, body }
    }

    fn pattern(&self, kind: PatternKind) -> Pattern {
        let span = self.span;
        Pattern { kind, span }
    }

    pub fn anything(&self) -> Pattern {
        self.pattern(PatternKind::Wildcard)
    }

    pub fn bind(&self, variable: Binder) -> Pattern {
        self.pattern(PatternKind::Variable(variable))
    }

    fn bind_all(&self, variables: &[Binder]) -> Vec<Pattern> {
        variables.iter().map(|&each| self.bind(each)).collect()
    }

    pub fn int_pattern(&self, value: usize) -> Pattern {
        self.pattern(PatternKind::Literal(Literal::Int(value as i64)))
    }

    pub fn tuple_pattern(&self, parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        self.pattern(PatternKind::Tuple(parts.into_iter().collect()))
    }

    /// The pattern of a constructor of the core that has no fields.
    pub fn constant_pattern(&self, name: &'static str) -> Pattern {
        self.pattern(match self.found(name, self.core.variant(name)) {
            Some(variant) => PatternKind::Constructor(variant, Vec::new()),
            None => PatternKind::Error(Vec::new()),
        })
    }

    /// The pattern of a constructor, and the new variables that it binds to the fields.
    pub fn open(&self, variant: &Variant) -> (Pattern, Vec<Binder>) {
        let fields = self.variables(variant.arity);
        let kind = PatternKind::Constructor(variant.id, self.bind_all(&fields));
        (self.pattern(kind), fields)
    }
}
