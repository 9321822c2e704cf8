//! The syntax tree as an indented outline, one node on each line, for `--emit=ast`.

use super::{
    Constructor, Declaration, Expr, ExprKind, FunctionDeclaration, Name, TypeBody, TypeExpr,
    TypeKind,
};

/// Nodes deeper than this are indented no further, which keeps the outline's size linear.
const MAX_INDENT: usize = 64;

pub fn dump(program: &Expr) -> String {
    let mut outline = Outline {
        text: String::new(),
        depth: 0,
    };
    outline.expression(program);
    outline.text
}

struct Outline {
    text: String,
    depth: usize,
}

impl Outline {
    fn branch(&mut self, title: &str, children: impl FnOnce(&mut Self)) {
        self.text.extend([
            "  ".repeat(self.depth.min(MAX_INDENT)).as_str(),
            title,
            "\n",
        ]);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn node<'a>(&mut self, title: &str, children: impl IntoIterator<Item = &'a Expr>) {
        self.branch(title, |outline| {
            for child in children {
                outline.expression(child);
            }
        });
    }

    fn expression(&mut self, expr: &Expr) {
        let title = match &expr.kind {
            ExprKind::Literal(literal) => literal.to_string(),
            ExprKind::Nil => "nil".into(),
            ExprKind::Name(name) => name.to_string(),
            ExprKind::Field(_, name) => format!("field {name}"),
            ExprKind::Component(_, position) => format!("component {position}"),
            ExprKind::Subscript(..) => "subscript".into(),
            ExprKind::Instantiate(_, arguments) => {
                format!("instantiate {}", angled(arguments, type_text))
            }
            ExprKind::Call(..) => "call".into(),
            ExprKind::Negate(_) => "negate".into(),
            ExprKind::Binary { operator, .. } => operator.text().into(),
            ExprKind::Record(constructor, fields) => {
                format!(
                    "record {} {{{}}}",
                    constructor_text(constructor),
                    list(fields, |(name, _)| name.to_string())
                )
            }
            ExprKind::Array { constructor, .. } => {
                format!("array {}", constructor_text(constructor))
            }
            ExprKind::Tuple(_) => "tuple".into(),
            ExprKind::Sequence(_) => "sequence".into(),
            ExprKind::Assign(..) => ":=".into(),
            ExprKind::If { .. } => "if".into(),
            ExprKind::While { .. } => "while".into(),
            ExprKind::For { counter, .. } => format!("for {counter}"),
            ExprKind::Break => "break".into(),
            ExprKind::Let(declarations, body) => {
                return self.branch("let", |outline| {
                    for declaration in declarations {
                        outline.declaration(declaration);
                    }
                    outline.node("in", [&**body]);
                });
            }
        };
        self.node(&title, expr.operands());
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Types(batch) => self.branch("types", |outline| {
                for declared in batch {
                    let body = match &declared.body {
                        TypeBody::Alias(ty) => type_text(ty),
                        TypeBody::Array(element) => format!("array of {}", type_text(element)),
                        TypeBody::Record(fields) => {
                            format!(
                                "{{{}}}",
                                list(fields, |(name, ty)| format!("{name}: {}", type_text(ty)))
                            )
                        }
                    };
                    let parameters = angled(&declared.parameters, Name::to_string);
                    outline.node(&format!("{}{parameters} = {body}", declared.name), []);
                }
            }),
            Declaration::Functions(batch) => self.branch("functions", |outline| {
                for function in batch {
                    outline.node(&header(function), [&function.body]);
                }
            }),
            Declaration::Variable(variable) => {
                self.node(
                    &format!("var {}{}", variable.name, annotation(&variable.annotation)),
                    [&variable.value],
                );
            }
        }
    }
}

fn header(function: &FunctionDeclaration) -> String {
    let type_parameters = angled(&function.type_parameters, Name::to_string);
    let parameters = list(&function.parameters, |(name, ty)| {
        format!("{name}{}", annotation(ty))
    });
    format!(
        "{}{type_parameters}({parameters}){}",
        function.name,
        annotation(&function.result)
    )
}

fn annotation(ty: &Option<TypeExpr>) -> String {
    ty.as_ref()
        .map_or(String::new(), |ty| format!(": {}", type_text(ty)))
}

fn constructor_text(constructor: &Constructor) -> String {
    format!(
        "{}{}",
        constructor.name,
        angled(&constructor.arguments, type_text)
    )
}

fn type_text(ty: &TypeExpr) -> String {
    match &ty.kind {
        TypeKind::Named(name, arguments) => format!("{name}{}", angled(arguments, type_text)),
        TypeKind::Tuple(components) => format!("({})", list(components, type_text)),
        TypeKind::Function(parameters, result) => {
            format!("({}) -> {}", list(parameters, type_text), type_text(result))
        }
        TypeKind::Poly(parameters, body) => format!(
            "poly{} {}",
            angled(parameters, Name::to_string),
            type_text(body)
        ),
    }
}

/// `a, b, c`
pub fn list<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(", ")
}

/// `<a, b, c>`, or nothing if there are no items.
pub fn angled<T>(items: &[T], text: impl FnMut(&T) -> String) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("<{}>", list(items, text))
    }
}
