//! A module's syntax tree in, Haskell that shows how it was read out, for `--emit=ast`.
//!
//! Each declaration is one line. Braces and semicolons replace layout, and everything compound is
//! in brackets. Parsing the result gives the same tree again.

use std::fmt::{Display, Formatter, Result};

use super::characters::is_symbol;
use super::tree::{
    Alternative, Arm, Associativity, Binding, Body, Chain, Class, Data, Declaration, Derived,
    Export, Expr, ExprKind, Field, Fields, Import, Inlining, InstanceHead, Item, Literal, Members,
    Module, Name, Notation, Operand, Path, Pattern, PatternKind, Selection, Signature, Statement,
    Strategy, Type, TypeBinder, TypeKind, Variant,
};
use crate::front::types::Kind;

pub fn dump(module: &Module) -> String {
    let mut text = String::new();
    if let Some(name) = module.name {
        let exports = module.exports.as_deref().map(commas);
        text += &format!("module {name}{} where\n", optional(" (", exports, ")"));
    }
    for import in &module.imports {
        text += &format!("{import}\n");
    }
    for declaration in &module.declarations {
        text += &format!("{declaration}\n");
    }
    text
}

/// Each item between `before` and `after`, with `between` between them.
fn each<'a>(
    items: impl IntoIterator<Item: Display> + Clone + 'a,
    [before, after, between]: [&'a str; 3],
) -> impl Display + 'a {
    std::fmt::from_fn(move |f| {
        for (index, item) in items.clone().into_iter().enumerate() {
            let between = if index == 0 { "" } else { between };
            write!(f, "{between}{before}{item}{after}")?;
        }
        Ok(())
    })
}

fn commas<T: Display>(items: &[T]) -> impl Display {
    each(items, ["", "", ", "])
}

/// Each item after a space.
fn spaced<T: Display>(items: &[T]) -> impl Display {
    each(items, [" ", "", ""])
}

fn block<T: Display>(items: &[T]) -> impl Display {
    std::fmt::from_fn(move |f| write!(f, "{{{} }}", each(items, [" ", "", ";"])))
}

fn optional(before: &str, item: Option<impl Display>, after: &str) -> impl Display {
    std::fmt::from_fn(move |f| match &item {
        Some(item) => write!(f, "{before}{item}{after}"),
        None => Ok(()),
    })
}

fn context(constraints: &[Type]) -> impl Display {
    let constraints = (!constraints.is_empty()).then(|| commas(constraints));
    optional("(", constraints, ") => ")
}

fn prefix(name: impl Into<Path>) -> String {
    let path = name.into();
    if path.text.starts_with(is_symbol) {
        format!("({path})")
    } else {
        path.to_string()
    }
}

fn infix(name: impl Into<Path>) -> String {
    let path = name.into();
    if path.text.starts_with(is_symbol) {
        path.to_string()
    } else {
        format!("`{path}`")
    }
}

fn names(names: &[Name], spell: fn(Name) -> String) -> impl Display {
    each(names.iter().map(move |&name| spell(name)), ["", "", ", "])
}

impl Display for Export {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Export::Item(item) => item.fmt(f),
            Export::Module(name) => write!(f, "module {name}"),
        }
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let (path, members) = match self {
            Item::Value(path) => return f.write_str(&prefix(*path)),
            Item::Type(path, members) => (*path, members),
        };
        let keyword = if path.is_constructor() { "" } else { "type " };
        write!(f, "{keyword}{}", prefix(path))?;
        match members {
            Members::None => Ok(()),
            Members::All => f.write_str(" (..)"),
            Members::Listed(members) => write!(f, " ({})", names(members, prefix)),
        }
    }
}

impl Display for Import {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let qualified = if self.is_qualified { "qualified " } else { "" };
        let alias = optional(" as ", self.alias, "");
        write!(f, "import {qualified}{}{alias}", self.module)?;
        match &self.selection {
            Selection::All => Ok(()),
            Selection::Only(items) => write!(f, " ({})", commas(items)),
            Selection::Hiding(items) => write!(f, " hiding ({})", commas(items)),
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Declaration::Data(data) => data.fmt(f),
            Declaration::Alias(alias) => {
                let (name, parameters) = (prefix(alias.name), spaced(&alias.parameters));
                write!(f, "type {name}{parameters} = {}", alias.body)
            }
            Declaration::Class(class) => class.fmt(f),
            Declaration::Instance(instance) => {
                write!(f, "{} where {}", instance.head, block(&instance.body))
            }
            Declaration::Deriving(strategy, head) => {
                write!(f, "deriving {}{head}", optional("", *strategy, " "))
            }
            Declaration::Default(_, types) => write!(f, "default ({})", commas(types)),
            Declaration::Binding(binding) => binding.fmt(f),
        }
    }
}

impl Display for Data {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let keyword = if self.is_newtype { "newtype" } else { "data" };
        write!(
            f,
            "{keyword} {}{}",
            prefix(self.name),
            spaced(&self.parameters)
        )?;
        if !self.variants.is_empty() {
            write!(f, " = {}", each(&self.variants, ["", "", " | "]))?;
        }
        // One clause for each strategy, since a second clause needs an extension.
        let has_one_strategy = |a: &Derived, b: &Derived| a.strategy == b.strategy;
        for clause in self.deriving.chunk_by(has_one_strategy) {
            let strategy = optional("", clause[0].strategy, " ");
            write!(f, " deriving {strategy}({})", commas(clause))?;
        }
        Ok(())
    }
}

impl Display for Variant {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if !self.existentials.is_empty() {
            write!(f, "forall{} . ", spaced(&self.existentials))?;
        }
        context(&self.context).fmt(f)?;
        let (name, fields) = (self.name, &self.fields);
        match self.notation {
            Notation::Prefix => write!(f, "{}{}", prefix(name), spaced(fields)),
            Notation::Infix => write!(f, "{} {} {}", fields[0], infix(name), fields[1]),
            Notation::Record => write!(f, "{} {{ {} }}", prefix(name), commas(fields)),
        }
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let name = optional("", self.name.map(prefix), " :: ");
        let mark = if self.is_strict { "!" } else { "" };
        write!(f, "{name}{mark}{}", self.ty)
    }
}

impl Display for Derived {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{}{}", prefix(self.class), spaced(&self.arguments))
    }
}

impl Display for Strategy {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Strategy::Stock => "stock",
            Strategy::Newtype => "newtype",
        })
    }
}

impl Display for Class {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let (name, parameters) = (prefix(self.name), spaced(&self.parameters));
        write!(f, "class {}{name}{parameters}", context(&self.superclasses))?;
        for (index, (from, to)) in self.dependencies.iter().enumerate() {
            let before = if index == 0 { " |" } else { "," };
            write!(f, "{before}{} ->{}", spaced(from), spaced(to))?;
        }
        let defaults = each(&self.default_signatures, [" default ", ";", ""]);
        write!(
            f,
            " where {{{defaults}{} }}",
            each(&self.body, [" ", "", ";"])
        )
    }
}

impl Display for InstanceHead {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let pragma = match (self.is_overlapping, self.is_overlappable) {
            (true, true) => "{-# OVERLAPS #-} ",
            (true, false) => "{-# OVERLAPPING #-} ",
            (false, true) => "{-# OVERLAPPABLE #-} ",
            (false, false) => "",
        };
        let forall = optional("forall", self.variables.as_deref().map(spaced), " . ");
        write!(f, "instance {pragma}{forall}{}", context(&self.context))?;
        write!(f, "{}{}", prefix(self.class), spaced(&self.arguments))
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{} :: {}", names(&self.names, prefix), self.ty)
    }
}

impl Display for Binding {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Binding::Signature(signature) => signature.fmt(f),
            Binding::Fixity(fixity) => {
                let keyword = match fixity.associativity {
                    Associativity::Left => "infixl",
                    Associativity::Right => "infixr",
                    Associativity::None => "infix",
                };
                let operators = names(&fixity.operators, infix);
                write!(f, "{keyword} {} {operators}", fixity.precedence)
            }
            Binding::Function(function) => {
                for (index, clause) in function.clauses.iter().enumerate() {
                    let before = if index == 0 { "" } else { "; " };
                    let (name, parameters) = (prefix(function.name), spaced(&clause.parameters));
                    write!(f, "{before}{name}{parameters}")?;
                    write_body(f, &clause.body, "=")?;
                }
                Ok(())
            }
            Binding::Pattern(pattern, body) => {
                pattern.fmt(f)?;
                write_body(f, body, "=")
            }
            Binding::Inlining(name, inlining) => {
                let word = match inlining {
                    Inlining::Inline => "INLINE",
                    Inlining::NoInline => "NOINLINE",
                };
                write!(f, "{{-# {word} {} #-}}", prefix(*name))
            }
        }
    }
}

fn write_body(f: &mut Formatter, body: &Body, mark: &str) -> Result {
    write_alternatives(f, &body.alternatives, mark)?;
    if !body.bindings.is_empty() {
        write!(f, " where {}", block(&body.bindings))?;
    }
    Ok(())
}

fn write_alternatives(f: &mut Formatter, alternatives: &[Alternative], mark: &str) -> Result {
    for Alternative { guards, value } in alternatives {
        if !guards.is_empty() {
            write!(f, " | {}", commas(guards))?;
        }
        write!(f, " {mark} {value}")?;
    }
    Ok(())
}

impl Display for Arm {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.pattern.fmt(f)?;
        write_body(f, &self.body, "->")
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Statement::Expr(expr) => expr.fmt(f),
            Statement::Bind(pattern, expr) => write!(f, "{pattern} <- {expr}"),
            Statement::Let(bindings) => write!(f, "let {}", block(bindings)),
        }
    }
}

fn kinded(subject: impl Display, kind: Kind) -> String {
    format!("({subject} :: {kind})")
}

impl Display for TypeBinder {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.kind {
            Some(kind) => f.write_str(&kinded(self.name, kind)),
            None => self.name.fmt(f),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match &self.kind {
            TypeKind::Variable(name) => name.fmt(f),
            TypeKind::Named(path) => f.write_str(&prefix(*path)),
            TypeKind::ListConstructor => f.write_str("[]"),
            TypeKind::FunctionConstructor => f.write_str("(->)"),
            TypeKind::TupleConstructor(parts) => write!(f, "({})", ",".repeat(parts - 1)),
            TypeKind::Apply(head, arguments) => write!(f, "({head}{})", spaced(arguments)),
            TypeKind::Operators(first, rest) => {
                write!(f, "({first}")?;
                for (operator, operand) in rest {
                    match operator.kind {
                        TypeKind::Named(path) => write!(f, " {} {operand}", infix(path))?,
                        _ => write!(f, " `{operator}` {operand}")?,
                    }
                }
                f.write_str(")")
            }
            TypeKind::Function(parts) => write!(f, "({} -> {})", parts[0], parts[1]),
            TypeKind::List(element) => write!(f, "[{element}]"),
            TypeKind::Tuple(parts) => write!(f, "({})", commas(parts)),
            TypeKind::Forall(binders, body) => write!(f, "(forall{} . {body})", spaced(binders)),
            TypeKind::Qualified(context, body) => write!(f, "(({}) => {body})", commas(context)),
            TypeKind::Kinded(ty, kind) => f.write_str(&kinded(ty, *kind)),
            TypeKind::Wildcard => f.write_str("_"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match &self.kind {
            ExprKind::Variable(path) | ExprKind::Constructor(path) => f.write_str(&prefix(*path)),
            ExprKind::Literal(literal) => literal.fmt(f),
            ExprKind::Apply(function, arguments) => write!(f, "({function}{})", spaced(arguments)),
            ExprKind::TypeApply(function, types) => {
                write!(f, "({function}{})", each(types, [" @", "", ""]))
            }
            ExprKind::Operators(chain) => write!(f, "({chain})"),
            ExprKind::LeftSection(chain, operator) => write!(f, "({chain} {})", infix(*operator)),
            ExprKind::RightSection(operator, chain) => write!(f, "({} {chain})", infix(*operator)),
            ExprKind::Lambda(parameters, body) => write!(f, "(\\{} -> {body})", spaced(parameters)),
            ExprKind::LambdaCase(arms) => write!(f, "(\\case {})", block(arms)),
            ExprKind::Let(bindings, body) => write!(f, "(let {} in {body})", block(bindings)),
            ExprKind::If(parts) => {
                let [test, yes, no] = &**parts;
                write!(f, "(if {test} then {yes} else {no})")
            }
            ExprKind::MultiWayIf(alternatives) => {
                f.write_str("(if {")?;
                write_alternatives(f, alternatives, "->")?;
                f.write_str(" })")
            }
            ExprKind::Case(scrutinee, arms) => write!(f, "(case {scrutinee} of {})", block(arms)),
            ExprKind::Do(statements, last) => {
                write!(f, "(do {{{} {last} }})", each(statements, [" ", ";", ""]))
            }
            ExprKind::Tuple(parts) => write!(f, "({})", commas(parts)),
            ExprKind::TupleSection(parts) => {
                let parts = parts.iter().map(|part| optional("", part.as_ref(), ""));
                write!(f, "({})", each(parts, ["", "", ","]))
            }
            ExprKind::List(elements) => write!(f, "[{}]", commas(elements)),
            ExprKind::Range(range) => {
                let then = optional(", ", range.then.as_ref(), "");
                let to = optional(" ", range.to.as_ref(), "");
                write!(f, "[{}{then} ..{to}]", range.from)
            }
            ExprKind::Comprehension(element, qualifiers) => {
                write!(f, "[{element} | {}]", commas(qualifiers))
            }
            ExprKind::Construct(constructor, fields) => {
                write!(f, "({} {fields})", prefix(*constructor))
            }
            ExprKind::Update(record, fields) => write!(f, "({record} {fields})"),
            ExprKind::Annotated(expr, ty) => write!(f, "({expr} :: {ty})"),
        }
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.first.fmt(f)?;
        for (operator, operand) in &self.rest {
            write!(f, " {} {operand}", infix(*operator))?;
        }
        Ok(())
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let sign = if self.minus.is_some() { "- " } else { "" };
        write!(f, "{sign}{}", self.value)
    }
}

impl<Value: Display> Display for Fields<Value> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str("{")?;
        let mut before = " ";
        for (field, value) in &self.named {
            write!(f, "{before}{} = {value}", prefix(*field))?;
            before = ", ";
        }
        if self.wildcard.is_some() {
            write!(f, "{before}..")?;
        }
        f.write_str(" }")
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match &self.kind {
            PatternKind::Wildcard => f.write_str("_"),
            PatternKind::Variable(name) => f.write_str(&prefix(*name)),
            PatternKind::Literal(literal) => literal.fmt(f),
            PatternKind::Negative(number) => write!(f, "(- {number})"),
            PatternKind::Constructor(path, fields) if fields.is_empty() => {
                f.write_str(&prefix(*path))
            }
            PatternKind::Constructor(path, fields) => {
                write!(f, "({}{})", prefix(*path), spaced(fields))
            }
            PatternKind::Operators(first, rest) => {
                write!(f, "({first}")?;
                for (operator, operand) in rest {
                    write!(f, " {} {operand}", infix(*operator))?;
                }
                f.write_str(")")
            }
            PatternKind::Record(path, fields) => write!(f, "({} {fields})", prefix(*path)),
            PatternKind::Tuple(parts) => write!(f, "({})", commas(parts)),
            PatternKind::List(elements) => write!(f, "[{}]", commas(elements)),
            PatternKind::As(name, inner) => write!(f, "({}@{inner})", prefix(*name)),
            PatternKind::Lazy(inner) => write!(f, "(~{inner})"),
            PatternKind::Strict(inner) => write!(f, "(!{inner})"),
            PatternKind::View(view, inner) => write!(f, "({view} -> {inner})"),
            PatternKind::Annotated(inner, ty) => write!(f, "({inner} :: {ty})"),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self {
            Literal::Integer(digits) => f.write_str(&digits),
            Literal::Fraction { mantissa, exponent } => write!(f, "{mantissa}e{exponent}"),
            Literal::Char(code) => write!(f, "'{}'", escaped(code, '\'', "")),
            Literal::String(text) => {
                let characters = text.chars().map(|next| escaped(next as u32, '"', "\\&"));
                write!(f, "\"{}\"", each(characters, ["", "", ""]))
            }
            Literal::UnboxedString(text) => write!(f, "{}#", Literal::String(text)),
            Literal::UnboxedInt(value) => write!(f, "{value}#"),
            Literal::UnboxedWord(value) => write!(f, "{value}##"),
            Literal::UnboxedFraction(bits) => write!(f, "{:?}##", f64::from_bits(bits)),
        }
    }
}

/// A character as it can stand between these quotes. `end` closes a numeric escape.
fn escaped(code: u32, quote: char, end: &str) -> String {
    match char::from_u32(code) {
        Some(special) if special == quote || special == '\\' => format!("\\{special}"),
        Some('\n') => "\\n".to_owned(),
        Some(plain @ ' '..='~') => plain.to_string(),
        _ => format!("\\{code}{end}"),
    }
}
