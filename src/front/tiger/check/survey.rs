//! What inference must know of a declaration before it has seen the declaration's scope: whether a
//! variable is ever assigned, and which functions of a batch call which. A declaration is known by
//! the span of its name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::source::Span;
use crate::front::tiger::scope::Scope;
use crate::front::tiger::syntax::{Declaration, Expr, ExprKind, FunctionDeclaration, Name};

#[derive(Default)]
pub struct Survey {
    pub assigned: FxHashSet<Span>,
    /// For each batch, by its first function, the positions of callers and callees.
    pub calls: FxHashMap<Span, Vec<(usize, usize)>>,
    scope: Scope<Meaning>,
    /// For each batch that the walk is inside, the position of the function that it is in.
    inside: FxHashMap<Span, usize>,
}

enum Meaning {
    Variable(Span),
    Function { batch: Span, position: usize },
}

impl Survey {
    pub fn of(program: &Expr) -> Survey {
        let mut survey = Survey::default();
        survey.expression(program);
        survey
    }

    fn expression(&mut self, expr: &Expr) {
        let mark = self.scope.mark();
        match &expr.kind {
            ExprKind::Name(name) => {
                if let Some(Meaning::Function { batch, position }) = self.scope.get(name.symbol)
                    && let Some(&caller) = self.inside.get(batch)
                {
                    self.calls
                        .entry(*batch)
                        .or_default()
                        .push((caller, *position));
                }
            }
            ExprKind::Assign(target, _) => {
                if let ExprKind::Name(name) = target.kind
                    && let Some(Meaning::Variable(declared)) = self.scope.get(name.symbol)
                {
                    self.assigned.insert(*declared);
                }
            }
            ExprKind::For {
                counter,
                low,
                high,
                body,
            } => {
                self.expression(low);
                self.expression(high);
                self.variable(*counter);
                self.expression(body);
                return self.scope.restore(mark);
            }
            ExprKind::Let(declarations, _) => {
                for declaration in declarations {
                    self.declaration(declaration);
                }
            }
            _ => {}
        }
        for operand in expr.operands() {
            self.expression(operand);
        }
        self.scope.restore(mark);
    }

    fn variable(&mut self, name: Name) {
        self.scope.bind(name.symbol, Meaning::Variable(name.span));
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Types(_) => {}
            Declaration::Functions(functions) => self.functions(functions),
            Declaration::Variable(variable) => {
                self.expression(&variable.value);
                self.variable(variable.name);
            }
        }
    }

    fn functions(&mut self, functions: &[FunctionDeclaration]) {
        let batch = functions[0].name.span;
        for (position, function) in functions.iter().enumerate() {
            self.scope
                .bind(function.name.symbol, Meaning::Function { batch, position });
        }
        for (position, function) in functions.iter().enumerate() {
            let mark = self.scope.mark();
            self.inside.insert(batch, position);
            for (name, _) in &function.parameters {
                self.variable(*name);
            }
            self.expression(&function.body);
            self.scope.restore(mark);
        }
        self.inside.remove(&batch);
    }
}
