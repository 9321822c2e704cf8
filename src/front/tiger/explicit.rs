//! A typed program in, the text of a Poly-Tiger program with the same behaviour out.
//!
//! Inference may need a record or array type where its name is not in scope, so all of them are
//! declared first, each under a name of its own. Variables and functions keep their names and their
//! places.

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{FUNCTION, NIL, OPEN_TUPLE, PRIMITIVE_TYPES, TUPLE};
use super::syntax::{Literal, Operator, angled, list};
use super::typed::{
    BindingId, Definition, Function, Kind, Program, Structure, Term, declared_index,
};
use crate::front::types::{Shape, Type};

/// Lines are indented no further than this many steps, which keeps the text's size linear.
const MAX_INDENT: usize = 32;

/// How tightly each form binds. Binary operators lie between the first two.
const STATEMENT: u8 = 0;
const NEGATION: u8 = 6;
const POSTFIX: u8 = 7;

/// `a` to `z`, and then `t26` and so on.
pub fn parameter_name(index: usize) -> String {
    ('a'..='z')
        .nth(index)
        .map_or_else(|| format!("t{index}"), String::from)
}

pub fn program(program: &Program) -> String {
    let taken = PRIMITIVE_TYPES
        .iter()
        .map(|(name, _)| *name)
        .chain(["poly"])
        .map(String::from)
        .collect();

    let mut writer = Writer {
        program,
        text: String::new(),
        indent: 0,
        declared: Vec::new(),
        parameters: FxHashMap::default(),
        taken,
    };
    writer.declared = program
        .declared
        .iter()
        .map(|declared| writer.fresh(&declared.name.symbol))
        .collect();
    match &program.body.kind {
        Kind::Let(definitions, body) => writer.block(true, definitions, body),
        _ => writer.block(true, &[], &program.body),
    }
    writer.text + "\n"
}

struct Writer<'a> {
    program: &'a Program,
    text: String,
    indent: usize,
    declared: Vec<String>,
    parameters: FxHashMap<Type, String>,
    /// The names of all the types in scope.
    taken: FxHashSet<String>,
}

impl Writer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn line(&mut self) -> &mut Self {
        let indent = "  ".repeat(self.indent.min(MAX_INDENT));
        self.put("\n").put(&indent)
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        self.indent += 1;
        write(self);
        self.indent -= 1;
        self
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), self.taken.len() - PRIMITIVE_TYPES.len());
        while !self.taken.insert(name.clone()) {
            (name, number) = (format!("{wanted}{number}"), number + 1);
        }
        name
    }

    /// Runs `write` with type parameters in scope. It is given their list.
    fn with_parameters<T>(
        &mut self,
        parameters: &[Type],
        write: impl FnOnce(&mut Self, String) -> T,
    ) -> T {
        let types = &self.program.types;
        let names =
            parameters
                .iter()
                .enumerate()
                .map(|(index, &parameter)| match types.shape(parameter) {
                    Shape::Parameter(Some(name)) => self.fresh(name),
                    _ => self.fresh(&parameter_name(index)),
                });
        let names: Vec<String> = names.collect();
        self.parameters.extend(
            parameters
                .iter()
                .map(|&parameter| types.resolve(parameter))
                .zip(names.clone()),
        );
        let result = write(self, angled(&names, String::clone));
        for (parameter, name) in parameters.iter().zip(&names) {
            self.parameters.remove(&types.resolve(*parameter));
            self.taken.remove(name);
        }
        result
    }

    fn ty(&mut self, ty: Type) -> String {
        let types = &self.program.types;
        match types.shape(ty) {
            Shape::Apply(TUPLE | OPEN_TUPLE | NIL, components) => {
                format!("({})", list(components, |&ty| self.ty(ty)))
            }
            Shape::Apply(FUNCTION, parts) => {
                let (parameters, result) = parts.split_at(parts.len() - 1);
                format!(
                    "({}) -> {}",
                    list(parameters, |&ty| self.ty(ty)),
                    self.ty(result[0])
                )
            }
            Shape::Apply(constructor, arguments) => {
                let name = declared_index(*constructor)
                    .map_or(types.name(*constructor), |index| &self.declared[index]);
                name.to_owned() + &self.arguments(arguments)
            }
            Shape::Forall(parameters, body) => self.with_parameters(parameters, |this, names| {
                format!("poly{names} {}", this.ty(*body))
            }),
            _ => self
                .parameters
                .get(&types.resolve(ty))
                .map_or("int", String::as_str)
                .to_owned(),
        }
    }

    fn arguments(&mut self, types: &[Type]) -> String {
        angled(types, |&ty| self.ty(ty))
    }

    fn typed_name(&mut self, id: BindingId) -> String {
        let binding = &self.program.bindings[id];
        format!("{}: {}", binding.name, self.ty(binding.ty))
    }

    fn type_declarations(&mut self) {
        for (index, declared) in self.program.declared.iter().enumerate() {
            let text = self.with_parameters(&declared.parameters, |this, parameters| {
                let body = match &declared.structure {
                    Structure::Array(element) => format!("array of {}", this.ty(*element)),
                    Structure::Record(fields) => {
                        format!(
                            "{{{}}}",
                            list(fields, |(name, ty)| format!("{name}: {}", this.ty(*ty)))
                        )
                    }
                };
                format!("type {}{parameters} = {body}", this.declared[index])
            });
            self.line().put(&text);
        }
    }

    fn block(&mut self, is_outermost: bool, definitions: &[Definition], body: &Term) {
        let mut depth = 1;
        self.put("let").indented(|this| {
            if is_outermost {
                this.type_declarations();
            }
            for (index, definition) in definitions.iter().enumerate() {
                // Two batches that only a type declaration parted must not become one.
                if let [.., Definition::Functions(_), Definition::Functions(_)] =
                    definitions[..=index]
                {
                    this.line().put("in let");
                    depth += 1;
                }
                this.definition(definition);
            }
        });
        self.line().put("in").indented(|this| match &body.kind {
            Kind::Sequence(items) => this.statements(items),
            _ => {
                this.line().term(body, STATEMENT);
            }
        });
        self.line().put(&vec!["end"; depth].join(" "));
    }

    fn definition(&mut self, definition: &Definition) {
        match definition {
            Definition::Variable(id, value) => {
                let name = self.typed_name(*id);
                self.line()
                    .put("var ")
                    .put(&name)
                    .put(" := ")
                    .term(value, STATEMENT);
            }
            Definition::Functions(batch) => {
                for function in batch {
                    self.function(function);
                }
            }
        }
    }

    fn function(&mut self, function: &Function) {
        let binding = &self.program.bindings[function.binding];
        self.with_parameters(&binding.type_parameters, |this, type_parameters| {
            let parameters = list(&function.parameters, |&id| this.typed_name(id));
            let result = Some(this.ty(function.body.ty)).filter(|result| result != "()");
            let result = result.map_or(String::new(), |result| format!(": {result}"));
            this.line().put(&format!(
                "function {}{type_parameters}({parameters}){result} =",
                binding.name
            ));
            this.indented(|this| {
                this.line().term(&function.body, STATEMENT);
            });
        });
    }

    fn statements(&mut self, items: &[Term]) {
        for (index, item) in items.iter().enumerate() {
            self.put(if index == 0 { "" } else { ";" })
                .line()
                .term(item, STATEMENT);
        }
    }

    /// A comparison in a list is bracketed, so that `a < b, c > (d)` is never read as an
    /// instantiation.
    fn terms(&mut self, terms: &[Term]) -> &mut Self {
        for (index, term) in terms.iter().enumerate() {
            let compares = matches!(term.kind, Kind::Binary { operator, .. } if !matches!(operator, Operator::Arithmetic(_)));
            let is_open = terms.len() > 1 && (compares || tightness(term) == STATEMENT);
            self.put(if index == 0 { "" } else { ", " })
                .term(term, if is_open { POSTFIX } else { STATEMENT });
        }
        self
    }

    /// Writes a term where Poly-Tiger expects no type. A `nil` that it may yield is given one
    /// through a variable.
    fn operand(&mut self, term: &Term, least: u8) -> &mut Self {
        if !term.may_yield_nil() {
            return self.term(term, least);
        }
        let ty = self.ty(term.ty);
        self.put(&format!("let var typed: {ty} := "))
            .term(term, STATEMENT)
            .put(" in typed end")
    }

    /// Writes a term, in brackets if it binds less tightly than `least`.
    fn term(&mut self, term: &Term, least: u8) -> &mut Self {
        if tightness(term) < least {
            return self.put("(").term(term, STATEMENT).put(")");
        }
        let program = self.program;
        match &term.kind {
            Kind::Literal(literal) => self.put(&literal.to_string()),
            Kind::Nil => self.put("nil"),
            Kind::Break => self.put("break"),
            Kind::Name(id) => self.put(&program.bindings[*id].name.symbol),
            Kind::Recursive(id) => {
                let arguments = self.arguments(&program.bindings[*id].type_parameters);
                self.put(&program.bindings[*id].name.symbol).put(&arguments)
            }
            Kind::Instantiate(function, arguments) => {
                let arguments = self.arguments(arguments);
                self.term(function, POSTFIX).put(&arguments)
            }
            Kind::Field(record, index) => self
                .operand(record, POSTFIX)
                .put(".")
                .put(&program.field_name(record.ty, *index)),
            Kind::Component(tuple, index) => {
                self.operand(tuple, POSTFIX).put(&format!(".{}", index + 1))
            }
            Kind::Subscript(array, index) => self
                .term(array, POSTFIX)
                .put("[")
                .term(index, STATEMENT)
                .put("]"),
            Kind::Call(callee, arguments) => self
                .term(callee, POSTFIX)
                .put("(")
                .terms(arguments)
                .put(")"),
            Kind::Negate(operand) => self.put("-").term(operand, POSTFIX),
            Kind::Binary {
                operator,
                left,
                right,
                ..
            } => self.binary(*operator, left, right),
            Kind::Record(fields) => self.record(term.ty, fields),
            Kind::Array { size, initial } => {
                let ty = self.ty(term.ty);
                self.put(&ty)
                    .put("[")
                    .term(size, STATEMENT)
                    .put("] of ")
                    .term(initial, STATEMENT + 1)
            }
            Kind::Tuple(components) => self.put("(").terms(components).put(")"),
            Kind::Sequence(items) if items.is_empty() => self.put("()"),
            Kind::Sequence(items) => self
                .put("(")
                .indented(|this| this.statements(items))
                .line()
                .put(")"),
            Kind::Assign(place, value) => {
                self.term(place, POSTFIX).put(" := ").term(value, STATEMENT)
            }
            Kind::If {
                condition,
                then,
                otherwise,
            } => {
                self.put("if ").term(condition, STATEMENT + 1).put(" then ");
                match otherwise {
                    Some(otherwise) => self
                        .term(then, STATEMENT + 1)
                        .line()
                        .put("else ")
                        .term(otherwise, STATEMENT),
                    None => self.term(then, STATEMENT),
                }
            }
            Kind::While { condition, body } => self
                .put("while ")
                .term(condition, STATEMENT + 1)
                .put(" do ")
                .term(body, STATEMENT),
            Kind::For {
                counter,
                low,
                high,
                body,
            } => {
                self.put(&format!("for {} := ", program.bindings[*counter].name))
                    .term(low, STATEMENT + 1);
                self.put(" to ")
                    .term(high, STATEMENT + 1)
                    .put(" do ")
                    .term(body, STATEMENT)
            }
            Kind::Let(definitions, body) => {
                self.block(false, definitions, body);
                self
            }
        }
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) -> &mut Self {
        let (own, compares) = (
            operator.precedence(),
            matches!(operator, Operator::Comparison(_)),
        );
        if compares && right.may_yield_nil() {
            self.operand(left, own + 1);
        } else {
            self.term(left, own + u8::from(compares));
        }
        self.put(" ")
            .put(operator.text())
            .put(" ")
            .term(right, own + 1)
    }

    fn record(&mut self, ty: Type, fields: &[Term]) -> &mut Self {
        let name = self.ty(ty);
        self.put(&name).put("{");
        for (index, field) in fields.iter().enumerate() {
            let name = self.program.field_name(ty, index);
            self.put(if index == 0 { "" } else { ", " })
                .put(&name)
                .put(" = ")
                .term(field, STATEMENT);
        }
        self.put("}")
    }
}

fn tightness(term: &Term) -> u8 {
    match &term.kind {
        Kind::Assign(..)
        | Kind::If { .. }
        | Kind::While { .. }
        | Kind::For { .. }
        | Kind::Array { .. } => STATEMENT,
        Kind::Binary { operator, .. } => operator.precedence(),
        Kind::Negate(_) | Kind::Literal(Literal::Int(..0)) => NEGATION,
        _ => POSTFIX,
    }
}
