//! A module's syntax tree as an outline, one node to a line, for `--emit=ast`.

use super::{
    Definition, Expr, ExprKind, Module, Name, Pattern, PatternKind, Statement, TypeExpr, TypeKind,
    Variant,
};

/// Deeper nodes are indented no further, which keeps the outline's size linear.
const MAX_INDENT: usize = 40;

pub fn dump(module: &Module) -> String {
    let mut outline = Outline::default();
    for import in &module.imports {
        outline.leaf(format!("import {import}"));
    }
    for data in &module.data {
        outline.node(heading("data", data.name, &data.parameters), |outline| {
            for variant in &data.variants {
                outline.variant(variant);
            }
        });
    }
    for alias in &module.aliases {
        outline.node(heading("type", alias.name, &alias.parameters), |outline| {
            outline.ty(&alias.body)
        });
    }
    outline.definitions(&module.definitions);
    outline.text
}

fn heading(keyword: &str, name: Name, parameters: &[Name]) -> String {
    format!("{keyword} {name}{}", spaced(parameters))
}

fn spaced(names: &[Name]) -> String {
    names.iter().flat_map(|name| [" ", &name.text]).collect()
}

#[derive(Default)]
struct Outline {
    text: String,
    depth: usize,
}

impl Outline {
    fn leaf(&mut self, title: impl AsRef<str>) {
        self.text.extend([
            &"  ".repeat(self.depth.min(MAX_INDENT)),
            title.as_ref(),
            "\n",
        ]);
    }

    fn node(&mut self, title: impl AsRef<str>, children: impl FnOnce(&mut Outline)) {
        self.leaf(title);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn variant(&mut self, variant: &Variant) {
        self.node(format!("constructor {}", variant.name), |outline| {
            for field in &variant.fields {
                let title = if field.strict {
                    "strict field"
                } else {
                    "field"
                };
                outline.node(title, |outline| outline.ty(&field.ty));
            }
        });
    }

    fn definitions(&mut self, definitions: &[Definition]) {
        for definition in definitions {
            self.node(format!("defn {}", definition.binder.name), |outline| {
                if let Some(signature) = &definition.signature {
                    outline.node("signature", |outline| outline.ty(signature));
                }
                outline.clause(&definition.parameters, &definition.body);
            });
        }
    }

    fn clause(&mut self, patterns: &[Pattern], body: &Expr) {
        for pattern in patterns {
            self.pattern(pattern);
        }
        self.expr(body);
    }

    fn ty(&mut self, ty: &TypeExpr) {
        let title = match &ty.kind {
            TypeKind::Variable(name) | TypeKind::Named(name, _) => name.to_string(),
            TypeKind::Tuple(_) => "tuple".to_owned(),
            TypeKind::Function(_) => "function".to_owned(),
            TypeKind::Forall(names, _) => format!("forall{}", spaced(names)),
        };
        self.node(title, |outline| {
            for child in ty.children() {
                outline.ty(child);
            }
        });
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let title = match &pattern.kind {
            PatternKind::Wildcard => "match _".to_owned(),
            PatternKind::Variable(binder) => format!("bind {}", binder.name),
            PatternKind::Strict(_) => "match strictly".to_owned(),
            PatternKind::Literal(literal) => format!("match {literal}"),
            PatternKind::Constructor(name, _) => format!("match {name}"),
            PatternKind::Tuple(_) => "match tuple".to_owned(),
            PatternKind::List(_) => "match list".to_owned(),
            PatternKind::Cons(_) => "match ::".to_owned(),
        };
        self.node(title, |outline| {
            for child in pattern.children() {
                outline.pattern(child);
            }
        });
    }

    fn exprs(&mut self, exprs: &[Expr]) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Error => self.leaf("error"),
            ExprKind::Primitive => self.leaf("primitive"),
            ExprKind::Literal(literal) => self.leaf(literal.to_string()),
            ExprKind::Variable(name, _) | ExprKind::Constructor(name) => self.leaf(&*name.text),
            ExprKind::Operator(operator) => self.leaf(format!("({})", operator.symbol())),
            ExprKind::Apply(function, arguments) => self.node("apply", |outline| {
                outline.expr(function);
                outline.exprs(arguments);
            }),
            ExprKind::Tuple(parts) => self.node("tuple", |outline| outline.exprs(parts)),
            ExprKind::List(elements) => self.node("list", |outline| outline.exprs(elements)),
            ExprKind::Annotated(value, ty) => self.node("annotation", |outline| {
                outline.expr(value);
                outline.ty(ty);
            }),
            ExprKind::Case(scrutinee, arms) => self.node("case", |outline| {
                outline.expr(scrutinee);
                for arm in arms {
                    outline.node("arm", |outline| {
                        outline.clause(std::slice::from_ref(&arm.pattern), &arm.body)
                    });
                }
            }),
            ExprKind::Let(definitions, body) => self.node("let", |outline| {
                outline.definitions(definitions);
                outline.expr(body);
            }),
            ExprKind::Lambda(parameters, body) => {
                self.node("lambda", |outline| outline.clause(parameters, body))
            }
            ExprKind::Do(statements, last) => self.node("do", |outline| {
                for Statement { pattern, action } in statements {
                    outline.node("statement", |outline| {
                        outline.clause(pattern.as_slice(), action)
                    });
                }
                outline.expr(last);
            }),
        }
    }
}
