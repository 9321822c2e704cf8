//! Desugaring: a module's syntax, with its variables resolved, in; the core's tree out.
//!
//! Constructors, types and type variables become ids here, and each operator becomes the primitive,
//! constructor or prelude function that it stands for. A name that means nothing is reported, and
//! leaves an error in the tree.

mod types;

pub use types::declare_types;

use super::scope::Scope;
use super::syntax::{self, Operator};
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::builtins::{CONS, Primitive};
use crate::front::functional::tree::{
    self, Arm, Binder, BinderId, Binders, Definition, Expr, ExprKind, Generalisation, Inlining,
    Name, Pattern, PatternKind, Statement,
};
use crate::front::functional::typed::Program;

pub struct Desugarer<'a> {
    scope: &'a Scope,
    program: &'a Program,
    binders: &'a mut Binders,
    report: &'a mut Report,
    /// The type variables in scope, with the innermost last.
    type_variables: Vec<Binder>,
}

impl<'a> Desugarer<'a> {
    pub fn new(
        scope: &'a Scope,
        program: &'a Program,
        binders: &'a mut Binders,
        report: &'a mut Report,
    ) -> Self {
        Desugarer {
            scope,
            program,
            binders,
            report,
            type_variables: Vec::new(),
        }
    }

    /// The definitions of a `let`, or of a module whose types the program already has.
    pub fn definitions(&mut self, written: &[syntax::Definition]) -> Vec<Definition> {
        let mut definitions = Vec::with_capacity(written.len());
        for definition in written {
            // A definition sees the type variables of the signatures around it, unless it could
            // stand at top level.
            if definition.captures {
                definitions.push(self.definition(definition));
            } else {
                let hidden = std::mem::take(&mut self.type_variables);
                definitions.push(self.definition(definition));
                self.type_variables = hidden;
            }
        }
        definitions
    }

    fn definition(&mut self, written: &syntax::Definition) -> Definition {
        let mark = self.type_variables.len();
        let signature = written.signature.as_ref().map(|ty| self.signature(ty));
        let scoped: Vec<BinderId> = match &signature {
            Some(signature) => self.scope_over_body(signature),
            None => Vec::new(),
        };
        let is_primitive = matches!(written.body.kind, syntax::ExprKind::Primitive);
        let body = if is_primitive {
            self.primitive(written.binder.name)
        } else {
            self.expr(&written.body)
        };
        self.type_variables.truncate(mark);
        Definition {
            binder: written.binder,
            signature,
            scoped,
            parameters: self.patterns(&written.parameters),
            body,
            is_primitive,
            generalisation: Generalisation::Free,
            inlining: Inlining::Usual,
        }
    }

    /// The body of a prelude name that has a signature alone.
    fn primitive(&mut self, name: Name) -> Expr {
        let kind = match Primitive::named(&name.text) {
            Some(primitive) => ExprKind::Primitive(primitive),
            None => {
                let title = format!("there is no primitive `{name}`");
                self.report.add(Diagnostic::error(title, name.span));
                ExprKind::Error
            }
        };
        Expr {
            kind,
            span: name.span,
        }
    }

    fn exprs(&mut self, written: &[syntax::Expr]) -> Vec<Expr> {
        written.iter().map(|expr| self.expr(expr)).collect()
    }

    fn boxed(&mut self, written: &syntax::Expr) -> Box<Expr> {
        Box::new(self.expr(written))
    }

    fn expr(&mut self, written: &syntax::Expr) -> Expr {
        use syntax::ExprKind as Written;
        let kind = match &written.kind {
            Written::Error | Written::Primitive | Written::Variable(_, None) => ExprKind::Error,
            Written::Literal(literal) => ExprKind::Literal(*literal),
            Written::Variable(_, Some(binder)) => ExprKind::Variable(*binder),
            Written::Constructor(name) => match self.scope.constructor(*name, self.report) {
                Some(variant) => ExprKind::Constructor(variant),
                None => ExprKind::Error,
            },
            Written::Operator(operator) => self.operator(*operator),
            Written::Apply(function, arguments) => ExprKind::Apply {
                function: self.boxed(function),
                arguments: self.exprs(arguments),
                operator: as_operator(function),
            },
            Written::Tuple(parts) => ExprKind::Tuple(self.exprs(parts)),
            Written::List(elements) => ExprKind::List(self.exprs(elements)),
            Written::Annotated(value, ty) => {
                ExprKind::Annotated(self.boxed(value), Box::new(self.signature(ty)))
            }
            Written::Case(scrutinee, arms) => {
                let scrutinee = self.boxed(scrutinee);
                ExprKind::Case(scrutinee, arms.iter().map(|arm| self.arm(arm)).collect())
            }
            Written::Let(definitions, body) => {
                ExprKind::Let(self.definitions(definitions), self.boxed(body))
            }
            Written::Lambda(parameters, body) => {
                ExprKind::Lambda(self.patterns(parameters), self.boxed(body))
            }
            Written::Do(statements, last) => {
                let statements = statements.iter().map(|it| self.statement(it)).collect();
                ExprKind::Sequence(statements, self.boxed(last))
            }
        };
        Expr {
            kind,
            span: written.span,
        }
    }

    fn arm(&mut self, written: &syntax::Arm) -> Arm {
        Arm {
            pattern: self.pattern(&written.pattern),
            body: self.expr(&written.body),
        }
    }

    fn statement(&mut self, written: &syntax::Statement) -> Statement {
        Statement {
            pattern: written
                .pattern
                .as_ref()
                .map(|pattern| self.pattern(pattern)),
            action: self.expr(&written.action),
        }
    }

    /// An operator means the same whatever names the module has declared.
    fn operator(&self, operator: Operator) -> ExprKind {
        ExprKind::Primitive(match operator {
            Operator::Cons => return ExprKind::Constructor(CONS),
            Operator::Append => return ExprKind::Variable(self.scope.append()),
            Operator::Bind => Primitive::Bind,
            Operator::Then => Primitive::Then,
            Operator::Or => Primitive::Or,
            Operator::And => Primitive::And,
            Operator::Equal => Primitive::Equal,
            Operator::NotEqual => Primitive::NotEqual,
            Operator::Less => Primitive::Less,
            Operator::LessOrEqual => Primitive::LessOrEqual,
            Operator::Greater => Primitive::Greater,
            Operator::GreaterOrEqual => Primitive::GreaterOrEqual,
            Operator::Join => Primitive::Join,
            Operator::Add => Primitive::Add,
            Operator::Subtract => Primitive::Subtract,
            Operator::Multiply => Primitive::Multiply,
            Operator::Divide => Primitive::Divide,
            Operator::Remainder => Primitive::Remainder,
            Operator::Negate => Primitive::Negate,
        })
    }

    fn patterns(&mut self, written: &[syntax::Pattern]) -> Vec<Pattern> {
        written
            .iter()
            .map(|pattern| self.pattern(pattern))
            .collect()
    }

    fn pattern(&mut self, written: &syntax::Pattern) -> Pattern {
        use syntax::PatternKind as Written;
        let kind = match &written.kind {
            Written::Wildcard => PatternKind::Wildcard,
            Written::Variable(binder) => PatternKind::Variable(*binder),
            Written::Strict(inner) => PatternKind::Strict(Box::new(self.pattern(inner))),
            Written::Literal(literal) => PatternKind::Literal(*literal),
            Written::Constructor(name, fields) => {
                match self.scope.constructor(*name, self.report) {
                    Some(variant) => PatternKind::Constructor(variant, self.patterns(fields)),
                    None => PatternKind::Error(self.patterns(fields)),
                }
            }
            Written::Cons(parts) => PatternKind::Constructor(CONS, self.patterns(&parts[..])),
            Written::Tuple(parts) => PatternKind::Tuple(self.patterns(parts)),
            Written::List(elements) => PatternKind::List(self.patterns(elements)),
        };
        Pattern {
            kind,
            span: written.span,
        }
    }
}

fn as_operator(function: &syntax::Expr) -> Option<tree::Operator> {
    let syntax::ExprKind::Operator(operator) = function.kind else {
        return None;
    };
    Some(tree::Operator {
        symbol: operator.symbol().into(),
        is_confusable: matches!(operator, Operator::Append | Operator::Join),
    })
}
