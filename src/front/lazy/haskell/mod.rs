//! The typed tree as Haskell, the peer that measurements are compared with.
//!
//! The translation is the one a Haskell programmer would make, and gives GHC what lazyc gives
//! itself wherever the meaning is the same. Lists, `Maybe` and the functions on them are GHC's own,
//! so its fusion rules apply. No class is left to be resolved at run time ([`library`]), and
//! wrappers and strict products take no more room than ours ([`layouts`]). Every top-level
//! definition has a signature, nothing is stricter than it was, and a `case` still evaluates its
//! scrutinee. The output needs only packages that come with GHC.

mod layouts;
mod library;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::front::functional::builtins::{FUNCTION, LIST, Primitive, TUPLE};
use crate::front::functional::tree::{BinderId, Symbol, VariantId};
use crate::front::functional::typed::{
    Arm, Definition, Expr, ExprKind, Group, Head, Pattern, PatternKind, Program, Statement,
};
use crate::front::source::Sources;
use crate::front::types::{Constructor, Shape, Type};
use layouts::Layouts;

/// A type of more parts than this, as a tree, is left for GHC to infer.
const MAX_SIGNATURE: usize = 2_000;

pub fn program(program: &Program, entry: BinderId, sources: &Sources) -> String {
    let mut writer = Writer {
        program,
        sources,
        text: library::HEADER.to_owned(),
        definitions: IndexSet::new(),
        data: IndexSet::new(),
        scoped: Vec::new(),
        locals: FxHashMap::default(),
        layouts: Layouts::new(program),
    };
    let start = writer.variable(entry);
    writer.put(format_args!("\nmain :: IO ()\nmain = setUp >> {start}\n"));
    // Writing one definition may add others to the list.
    let mut done = 0;
    while let Some(id) = writer.definitions.get_index(done) {
        writer.text.push('\n');
        writer.definition(&program.definitions[id], true);
        writer.text.push('\n');
        done += 1;
    }
    // Types come last, because only now is it known what each constructor is given.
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
    /// The top-level definitions and the data types that have been mentioned, and so must be
    /// written.
    definitions: IndexSet<BinderId>,
    data: IndexSet<Constructor>,
    /// The type parameters that signatures have brought into scope.
    scoped: Vec<Type>,
    locals: FxHashMap<BinderId, Symbol>,
    layouts: Layouts<'a>,
}

/// A Haskell name that no other has. It starts with `initial` unless its own first letter is of the
/// same case.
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
        self.text += &text.to_string();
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
        let declaration = self.program.data.get(&data);
        if declaration.is_none_or(|declaration| declaration.is_library) {
            return library::upper(name).to_owned();
        }
        self.data.insert(data);
        match index {
            // Two constructors may differ only in letters that are replaced.
            Some(index) if !name.is_ascii() => unique(name, 'T', format!("{}_{index}", data.0)),
            _ => unique(name, 'T', data.0),
        }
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
        let is_newtype = self.layouts.is_newtype(constructor);
        let keyword = if is_newtype { "newtype" } else { "data" };
        let parameters = parameter_list(&data.parameters);
        self.put(format_args!("\n{keyword} {name}{parameters}"));
        for (index, variant) in (0..).zip(&data.variants) {
            let name = self.variant(VariantId::new(constructor, index));
            let sign = if index == 0 { '=' } else { '|' };
            self.put(format_args!("\n  {sign} {name}"));
            for field in &variant.fields {
                let mark = if is_newtype || !field.strict {
                    ""
                } else if self.layouts.is_unpacked(field) {
                    "{-# UNPACK #-} !"
                } else {
                    "!"
                };
                let ty = self.written_type(field.ty, &[]);
                let ty = ty.as_deref().unwrap_or("TypeTooLarge");
                self.put(format_args!(" {mark}{ty}"));
            }
        }
        self.put("\n");
    }

    /// A type in brackets, if it is of a reasonable size and mentions only parameters in scope and
    /// `bound`.
    fn written_type(&mut self, ty: Type, bound: &[Type]) -> Option<String> {
        let mark = self.scoped.len();
        self.scoped.extend(bound);
        let mut remaining = MAX_SIGNATURE;
        let text = self.type_part(ty, &mut remaining);
        self.scoped.truncate(mark);
        text
    }

    fn type_part(&mut self, ty: Type, remaining: &mut usize) -> Option<String> {
        *remaining = remaining.checked_sub(1)?;
        let types = &self.program.types;
        Some(match types.shape(ty) {
            Shape::Error | Shape::Variable(_) | Shape::Applied(..) => return None,
            Shape::Parameter(_) => {
                let parameter = types.resolve(ty);
                if !self.scoped.contains(&parameter) {
                    return None;
                }
                format!("t{}", parameter.number())
            }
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
        let name = self.variable(definition.binder.id);
        let mark = self.scoped.len();
        if (top_level || definition.has_signature)
            && let Some(ty) = self.written_type(definition.ty, &definition.type_parameters)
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
            self.pattern_before(pattern, body);
        }
        self.put(sign);
        self.expr(body);
    }

    /// A wrapper needs no `!` if `body` evaluates its field anyway, and GHC merges more calls
    /// without.
    fn pattern_before(&mut self, pattern: &Pattern, body: &Expr) {
        if let PatternKind::Match(Head::Variant(variant), fields) = &pattern.kind
            && let [field] = &fields[..]
            && let PatternKind::Variable(binder) = &field.kind
            && evaluated_first(body) == Some(binder.id)
        {
            self.fields(*variant, fields);
        } else {
            self.pattern(pattern);
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::As(..)
            | PatternKind::View(..)
            | PatternKind::Number { .. }
            | PatternKind::Open { .. } => unreachable!("the lazy language has no such pattern"),
            PatternKind::Wildcard => self.put("_"),
            PatternKind::Variable(binder) => {
                self.locals.insert(binder.id, binder.name.text);
                self.put(unique(&binder.name.text, 'v', binder.id.0));
            }
            PatternKind::Strict(inner) => {
                self.layouts.note_evaluated(inner);
                self.bracketed("(!", ")", |writer| writer.pattern(inner));
            }
            PatternKind::Match(Head::Literal(literal), _) => self.put(library::literal(*literal)),
            PatternKind::Match(Head::Tuple, parts) => {
                self.bracketed("(", ")", |writer| writer.each(parts, ", ", Self::pattern))
            }
            PatternKind::Match(Head::Variant(variant), fields) => {
                if self.layouts.is_wrapper(variant.data) {
                    // If the type becomes a `newtype`, its constructor alone would evaluate
                    // nothing.
                    self.bracketed("(!", ")", |writer| writer.fields(*variant, fields));
                } else {
                    self.fields(*variant, fields);
                }
            }
        }
    }

    /// A constructor with a pattern for each field.
    fn fields(&mut self, variant: VariantId, patterns: &[Pattern]) {
        let name = self.variant(variant);
        self.put(format_args!("({name}"));
        for (pattern, field) in patterns.iter().zip(&self.program.variant(variant).fields) {
            if field.strict {
                self.layouts.note_evaluated(pattern);
            }
            self.put(" ");
            self.pattern(pattern);
        }
        self.put(")");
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
            ExprKind::Assume(..)
            | ExprKind::Supply(..)
            | ExprKind::Match { .. }
            | ExprKind::Guarded(_)
            | ExprKind::Number { .. } => unreachable!("the lazy language has no such expression"),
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
            ExprKind::Constructor(variant, _) => self.constructor(*variant, None),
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
            ExprKind::Case(scrutinee, arms) => self.case(scrutinee, arms),
            ExprKind::Let(groups, body) => self.local_definitions(groups, body),
            ExprKind::Lambda(patterns, body) => {
                self.bracketed("(\\", ")", |writer| writer.clause(patterns, " -> ", body))
            }
            ExprKind::Sequence(statements, last) => self.sequence(statements, last),
            // With its type given, a polymorphic value is checked as one wherever it stands.
            ExprKind::Generalise(_, body) => match self.written_type(expr.ty, &[]) {
                Some(ty) => self.bracketed("(", &format!(" :: {ty})"), |writer| writer.expr(body)),
                None => self.expr(body),
            },
            ExprKind::Instantiate(value, _) => self.expr(value),
        }
    }

    fn constructor(&mut self, variant: VariantId, first_argument: Option<&Expr>) {
        self.layouts.note_construction(variant.data, first_argument);
        let name = self.variant(variant);
        self.put(name);
    }

    fn case(&mut self, scrutinee: &Expr, arms: &[Arm]) {
        self.put("(case ");
        self.expr(scrutinee);
        self.put(" of {");
        self.each(arms, ";", |writer, arm| {
            writer.put("\n    ");
            // In Haskell these two would leave the scrutinee unevaluated.
            if matches!(
                arm.pattern.kind,
                PatternKind::Wildcard | PatternKind::Variable(_)
            ) {
                writer.put("!");
            }
            writer.layouts.note_evaluated(&arm.pattern);
            writer.pattern_before(&arm.pattern, &arm.body);
            writer.put(" -> ");
            writer.expr(&arm.body);
        });
        self.put(" })");
    }

    fn local_definitions(&mut self, groups: &[Group], body: &Expr) {
        let definitions: Vec<&Definition> =
            groups.iter().flat_map(|group| &group.definitions).collect();
        for definition in &definitions {
            let binder = &definition.binder;
            self.locals.insert(binder.id, binder.name.text);
            self.layouts.note_local(definition);
        }
        self.put("(let {");
        self.each(&definitions, ";", |writer, definition| {
            writer.put("\n    ");
            writer.definition(definition, false);
        });
        self.put(" }\n  in ");
        self.expr(body);
        self.put(")");
    }

    /// `io` keeps a local function of actions from being generalised over any monad.
    fn sequence(&mut self, statements: &[Statement], last: &Expr) {
        self.put("(io $ do {\n    ");
        for Statement { pattern, action } in statements {
            if let Some(pattern) = pattern {
                self.pattern(pattern);
                self.put(" <- ");
            }
            self.expr(action);
            self.put(";\n    ");
        }
        self.expr(last);
        self.put(" })");
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr]) {
        match (&function.kind, arguments) {
            (ExprKind::Variable(id, _), [condition, yes, no])
                if self.program.library_name(*id) == Some("if") =>
            {
                for (keyword, part) in [("if ", condition), (" then ", yes), (" else ", no)] {
                    self.put(keyword);
                    self.expr(part);
                }
                return;
            }
            (ExprKind::Constructor(variant, _), _) => self.constructor(*variant, arguments.first()),
            _ => self.expr(function),
        }
        for argument in arguments {
            self.put(" ");
            self.expr(argument);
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

/// The variable that evaluating `expr` starts with, if that is plain to see.
fn evaluated_first(expr: &Expr) -> Option<BinderId> {
    match &expr.kind {
        ExprKind::Variable(id, _) => Some(*id),
        ExprKind::Apply(first, _)
        | ExprKind::Case(first, _)
        | ExprKind::Let(_, first)
        | ExprKind::Instantiate(first, _) => evaluated_first(first),
        _ => None,
    }
}

fn parameter_list(parameters: &[Type]) -> String {
    parameters
        .iter()
        .flat_map(|parameter| [" t".to_owned(), parameter.number().to_string()])
        .collect()
}
