//! The typed tree as Haskell, the peer that measurements are compared with.
//!
//! The translation is the one a Haskell programmer would make. Lists, `Maybe` and the functions on them are GHC's own,
//! so its fusion rules apply; every top-level definition has a signature; strictness marks stay where they were and no
//! others are added. A `case` still evaluates its scrutinee. The output needs only packages that come with GHC.

mod library;

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::front::functional::builtins::{FUNCTION, LIST, Primitive, TUPLE};
use crate::front::functional::tree::{BinderId, Symbol, VariantId};
use crate::front::functional::typed::{
    Definition, Expr, ExprKind, Head, Pattern, PatternKind, Program, Statement,
};
use crate::front::source::Sources;
use crate::front::types::{Constructor, Shape, Type};

/// A type of more parts than this, as a tree, is left for GHC to infer.
const MAX_SIGNATURE: usize = 2_000;

pub fn program(program: &Program, entry: BinderId, sources: &Sources) -> String {
    let text = library::HEADER.to_owned();
    let (definitions, data, scoped, locals) = Default::default();
    let mut writer = Writer {
        program,
        sources,
        text,
        definitions,
        data,
        scoped,
        locals,
    };
    let start = writer.variable(entry);
    writer.put(format_args!("\nmain :: IO ()\nmain = setUp >> {start}\n"));
    let mut done = 0;
    while let Some(id) = writer.definitions.get_index(done) {
        writer.text.push('\n');
        writer.definition(&program.definitions[id], true);
        writer.text.push('\n');
        done += 1;
    }
    done = 0;
    while let Some(&constructor) = writer.data.get_index(done) {
        writer.data_declaration(constructor);
        done += 1;
    }
    writer.text
}

struct Writer<'a> {
    program: &'a Program,
    sources: &'a Sources,
    text: String,
    /// The top-level definitions and the data types that have been mentioned, and so must be written.
    definitions: IndexSet<BinderId>,
    data: IndexSet<Constructor>,
    /// The type parameters that signatures have brought into scope.
    scoped: Vec<Type>,
    locals: FxHashMap<BinderId, Symbol>,
}

/// A Haskell name that no other has. It starts with `initial` unless its own first letter is of the same case.
fn unique(name: &str, initial: char, number: impl std::fmt::Display) -> String {
    let plain: String = name
        .chars()
        .map(|letter| if letter.is_ascii() { letter } else { 'x' })
        .collect();
    let fits =
        plain.starts_with(|first: char| first.is_ascii_uppercase() == initial.is_ascii_uppercase());
    if fits {
        format!("{plain}_{number}")
    } else {
        format!("{initial}{plain}_{number}")
    }
}

impl Writer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        _ = write!(self.text, "{text}");
    }

    fn each<T>(&mut self, items: &[T], separator: &str, mut write: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            write(self, item);
        }
    }

    fn variable(&mut self, id: BinderId) -> String {
        if let Some(own) = self.program.library_name(id).and_then(library::function) {
            return own;
        }
        match self.program.definitions.get(&id) {
            Some(definition) => {
                self.definitions.insert(id);
                unique(&definition.binder.name.text, 'v', id.0)
            }
            None => unique(&self.locals[&id], 'v', id.0),
        }
    }

    /// The name of a type or of one of its constructors. The prelude's data types are GHC's.
    fn member(&mut self, data: Constructor, name: &str, index: Option<u32>) -> String {
        if self
            .program
            .data
            .get(&data)
            .is_none_or(|data| data.is_library)
        {
            return library::upper(name).to_owned();
        }
        self.data.insert(data);
        unique(
            name,
            'T',
            index
                .filter(|_| !name.is_ascii())
                .map_or(data.0.to_string(), |index| format!("{}_{index}", data.0)),
        )
    }

    fn variant(&mut self, variant: VariantId) -> String {
        self.member(
            variant.data,
            &self.program.variant(variant).name,
            Some(variant.index),
        )
    }

    fn data_declaration(&mut self, constructor: Constructor) {
        let data = &self.program.data[&constructor];
        self.scoped.clone_from(&data.parameters);
        let name = self.member(constructor, &data.name, None);
        self.put(format_args!(
            "\ndata {name}{}",
            parameter_list(&data.parameters)
        ));
        for (index, variant) in (0..).zip(&data.variants) {
            let name = self.variant(VariantId {
                data: constructor,
                index,
            });
            self.put(format_args!(
                "\n  {} {name}",
                if index == 0 { '=' } else { '|' }
            ));
            for field in &variant.fields {
                let ty = self
                    .written_type(field.ty, &[])
                    .unwrap_or_else(|| "TypeTooLarge".to_owned());
                self.put(format_args!(" {}{ty}", if field.strict { "!" } else { "" }));
            }
        }
        self.put("\n");
    }

    /// A type in brackets, if it is of a reasonable size and mentions only parameters in scope and `bound`.
    fn written_type(&mut self, ty: Type, bound: &[Type]) -> Option<String> {
        let mark = self.scoped.len();
        self.scoped.extend(bound);
        let text = self.type_part(ty, &mut { MAX_SIGNATURE });
        self.scoped.truncate(mark);
        text
    }

    fn type_part(&mut self, ty: Type, remaining: &mut usize) -> Option<String> {
        *remaining = remaining.checked_sub(1)?;
        let types = &self.program.types;
        Some(match types.shape(ty) {
            Shape::Error | Shape::Variable(_) => return None,
            Shape::Parameter(_) => self
                .scoped
                .contains(&types.resolve(ty))
                .then(|| format!("t{}", types.resolve(ty).number()))?,
            Shape::Forall(parameters, body) => {
                self.scoped.extend(parameters);
                format!(
                    "(forall{}. {})",
                    parameter_list(parameters),
                    self.type_part(*body, remaining)?
                )
            }
            Shape::Apply(constructor, arguments) => {
                let parts = arguments
                    .iter()
                    .map(|&part| self.type_part(part, remaining))
                    .collect::<Option<Vec<_>>>()?;
                match *constructor {
                    FUNCTION => format!("({})", parts.join(" -> ")),
                    TUPLE => format!("({})", parts.join(", ")),
                    LIST => format!("[{}]", parts[0]),
                    _ if parts.is_empty() => {
                        self.member(*constructor, types.name(*constructor), None)
                    }
                    _ => format!(
                        "({} {})",
                        self.member(*constructor, types.name(*constructor), None),
                        parts.join(" ")
                    ),
                }
            }
        })
    }

    /// A local definition has a signature only if it had one in the source.
    fn definition(&mut self, definition: &Definition, top_level: bool) {
        let (name, mark) = (self.variable(definition.binder.id), self.scoped.len());
        let wanted = top_level || definition.has_signature;
        if let Some(ty) = wanted
            .then(|| self.written_type(definition.ty, &definition.type_parameters))
            .flatten()
        {
            let quantifier = match &definition.type_parameters[..] {
                [] => String::new(),
                parameters => format!("forall{}. ", parameter_list(parameters)),
            };
            self.put(format_args!(
                "{name} :: {quantifier}{ty}{}",
                if top_level { "\n" } else { "; " }
            ));
            self.scoped.extend(&definition.type_parameters);
        }
        self.put(name);
        self.clause(&definition.parameters, " = ", &definition.body);
        self.scoped.truncate(mark);
    }

    fn clause(&mut self, patterns: &[Pattern], sign: &str, body: &Expr) {
        for pattern in patterns {
            self.put(" ");
            self.pattern(pattern);
        }
        self.put(sign);
        self.expr(body);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => self.put("_"),
            PatternKind::Variable(binder) => {
                self.locals.insert(binder.id, binder.name.text);
                self.put(unique(&binder.name.text, 'v', binder.id.0));
            }
            PatternKind::Strict(inner) => self.bracketed("(!", ")", |writer| writer.pattern(inner)),
            PatternKind::Match(Head::Literal(literal), _) => self.put(library::literal(*literal)),
            PatternKind::Match(Head::Tuple, parts) => {
                self.bracketed("(", ")", |writer| writer.each(parts, ", ", Self::pattern))
            }
            PatternKind::Match(Head::Variant(variant), fields) => {
                let name = self.variant(*variant);
                self.bracketed(&format!("({name}"), ")", |writer| {
                    fields.iter().for_each(|field| {
                        writer.bracketed(" ", "", |writer| writer.pattern(field))
                    });
                });
            }
        }
    }

    fn bracketed(&mut self, open: &str, close: &str, inner: impl FnOnce(&mut Self)) {
        self.put(open);
        inner(self);
        self.put(close);
    }

    /// Writes an expression so that it can stand as an argument.
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Error => unreachable!("the program has no errors"),
            ExprKind::Literal(literal) => self.put(library::literal(*literal)),
            ExprKind::Variable(id, _) => {
                let name = match self.program.library_name(*id) {
                    Some("error") => format!(
                        "(failAt {})",
                        library::string(&self.sources.location(expr.span))
                    ),
                    _ => self.variable(*id),
                };
                self.put(name);
            }
            ExprKind::Constructor(variant) => {
                let name = self.variant(*variant);
                self.put(name);
            }
            ExprKind::Primitive(operator) => self.operator(*operator, expr.ty),
            ExprKind::Apply(function, arguments) => {
                self.bracketed("(", ")", |writer| writer.application(function, arguments))
            }
            ExprKind::Tuple(parts) => {
                self.bracketed("(", ")", |writer| writer.each(parts, ", ", Self::expr))
            }
            ExprKind::List(elements) => {
                self.bracketed("[", "]", |writer| writer.each(elements, ", ", Self::expr))
            }
            ExprKind::Case(scrutinee, arms) => {
                self.bracketed("(case ", " of {", |writer| writer.expr(scrutinee));
                self.each(arms, ";", |writer, arm| {
                    let evaluates = matches!(
                        arm.pattern.kind,
                        PatternKind::Match(..) | PatternKind::Strict(_)
                    );
                    writer.bracketed(
                        if evaluates { "\n    " } else { "\n    !" },
                        " -> ",
                        |writer| writer.pattern(&arm.pattern),
                    );
                    writer.expr(&arm.body);
                });
                self.put(" })");
            }
            ExprKind::Let(groups, body) => {
                self.put("(let {");
                let definitions: Vec<&Definition> =
                    groups.iter().flat_map(|group| &group.definitions).collect();
                self.locals.extend(
                    definitions
                        .iter()
                        .map(|definition| (definition.binder.id, definition.binder.name.text)),
                );
                self.each(&definitions, ";", |writer, definition| {
                    writer.bracketed("\n    ", "", |writer| writer.definition(definition, false))
                });
                self.bracketed(" }\n  in ", ")", |writer| writer.expr(body));
            }
            ExprKind::Lambda(patterns, body) => {
                self.bracketed("(\\", ")", |writer| writer.clause(patterns, " -> ", body))
            }
            ExprKind::Sequence(statements, last) => {
                self.put("(do {\n    ");
                for Statement { pattern, action } in statements {
                    pattern.iter().for_each(|pattern| {
                        self.bracketed("", " <- ", |writer| writer.pattern(pattern))
                    });
                    self.bracketed("", ";\n    ", |writer| writer.expr(action));
                }
                self.bracketed("", " })", |writer| writer.expr(last));
            }
            // With its type given, a polymorphic value is checked as one wherever it stands.
            ExprKind::Generalise(_, body) => match self.written_type(expr.ty, &[]) {
                Some(ty) => self.bracketed("(", &format!(" :: {ty})"), |writer| writer.expr(body)),
                None => self.expr(body),
            },
            ExprKind::Instantiate(value, _) => self.expr(value),
        }
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr]) {
        match (&function.kind, arguments) {
            (ExprKind::Variable(id, _), [condition, yes, no])
                if self.program.library_name(*id) == Some("if") =>
            {
                for (keyword, part) in [("if ", condition), (" then ", yes), (" else ", no)] {
                    self.bracketed(keyword, "", |writer| writer.expr(part));
                }
            }
            _ => {
                self.bracketed("", " ", |writer| writer.expr(function));
                self.each(arguments, " ", Self::expr);
            }
        }
    }

    /// An operator at its one type, so that Haskell's classes have nothing to decide.
    fn operator(&mut self, operator: Primitive, ty: Type) {
        let operand = self
            .program
            .arrow(ty)
            .and_then(|(operand, _)| self.written_type(operand, &[]))
            .unwrap_or_default();
        self.put(library::operator(operator, &operand));
    }
}

fn parameter_list(parameters: &[Type]) -> String {
    parameters
        .iter()
        .flat_map(|parameter| [" t".to_owned(), parameter.number().to_string()])
        .collect()
}
