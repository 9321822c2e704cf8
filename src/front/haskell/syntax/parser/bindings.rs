//! Bindings: signatures, fixities, the clauses of functions and pattern bindings, with their
//! guards and their `where`.

use super::Parser;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::{Kind, Value};
use crate::front::haskell::syntax::tree::{
    Alternative, Associativity, Binding, Body, Clause, Fixity, Function, Literal, Name, Pattern,
    PatternKind, Signature, Statement,
};
use crate::front::nesting::{Failed, Nesting, Parsed};

/// Where a binding stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Module,
    /// In a `let` or a `where`.
    Local,
    Class,
    Instance,
}

/// What the left side of an equation defines.
enum Head {
    Function(Name, Vec<Pattern>),
    Pattern(Pattern),
}

/// Moves the clause of `next` into `last` if they define the same function, and says if it did.
pub fn extend_function(last: &mut Binding, next: &mut Binding, report: &mut Report) -> bool {
    let (Binding::Function(last), Binding::Function(next)) = (last, next) else {
        return false;
    };
    let (first, added) = (&last.clauses[0], &next.clauses[0]);
    let (wanted, given) = (first.parameters.len(), added.parameters.len());
    // Two equations without parameters are two definitions, which is an error about names.
    if last.name.text != next.name.text || (wanted == 0 && given == 0) {
        return false;
    }
    if wanted == given {
        last.clauses.append(&mut next.clauses);
    } else {
        let title = format!(
            "the clauses of `{}` differ in their number of parameters",
            last.name
        );
        let error = Diagnostic::error(title, next.name.span)
            .label(format!("this one has {given}"))
            .also(last.name.span, format!("the first has {wanted}"))
            .note("a constructor with its fields counts as one only in brackets, as in `(Just x)`");
        report.add(error);
    }
    true
}

impl Parser<'_> {
    /// The block after `let` or `where`.
    pub(super) fn local_bindings(&mut self) -> Parsed<Vec<Binding>> {
        let mut bindings = Vec::new();
        self.nested(|parser| {
            parser.block(|parser| parser.add_binding(Site::Local, &mut bindings))
        })?;
        Ok(bindings)
    }

    pub(super) fn add_binding(&mut self, site: Site, bindings: &mut Vec<Binding>) -> Parsed<()> {
        let mut binding = self.binding(site)?;
        let last = bindings.last_mut();
        if !last.is_some_and(|last| extend_function(last, &mut binding, self.report)) {
            bindings.push(binding);
        }
        Ok(())
    }

    pub(super) fn binding(&mut self, site: Site) -> Parsed<Binding> {
        match self.peek() {
            Kind::Infix => self.fixity(Associativity::None, site),
            Kind::InfixLeft => self.fixity(Associativity::Left, site),
            Kind::InfixRight => self.fixity(Associativity::Right, site),
            kind @ Kind::Inlining(inlining) => {
                let path = self.take_path(kind);
                Ok(Binding::Inlining(self.binder(path, "a name")?, inlining))
            }
            _ if self.at_signature() => {
                let start = self.span();
                let Signature { names, ty } = self.signature()?;
                if names.len() > 1 || !self.at(Kind::Equals) {
                    return Ok(Binding::Signature(Signature { names, ty }));
                }
                if self
                    .layout
                    .last_continuation
                    .is_some_and(|line| self.cursor.span_at(line.token).start > start.start)
                {
                    // More likely the next line is indented by mistake.
                    return Err(self.stray());
                }
                // `x :: Int = 1` binds a pattern.
                let variable = Box::new(variable_pattern(names[0]));
                let pattern = Pattern {
                    kind: PatternKind::Annotated(variable, Box::new(ty)),
                    span: self.since(start),
                };
                self.pattern_binding(pattern, site)
            }
            _ => self.equation(site),
        }
    }

    fn at_signature(&self) -> bool {
        let length = match self.peek() {
            Kind::Variable => 1,
            _ if self.is_bracketed(self.position(), Kind::VariableOperator) => 3,
            _ => return false,
        };
        matches!(self.cursor.ahead(length), Kind::HasType | Kind::Comma)
    }

    pub(super) fn signature(&mut self) -> Parsed<Signature> {
        let names = self.commas(Self::variable_binder)?;
        self.expect(Kind::HasType)?;
        let ty = self.ty()?;
        Ok(Signature { names, ty })
    }

    fn fixity(&mut self, associativity: Associativity, site: Site) -> Parsed<Binding> {
        let start = self.advance();
        if site == Site::Instance {
            let error = Diagnostic::error("an instance cannot declare a fixity", start);
            return Err(self.fail(error.hint("declare it beside the class")));
        }
        let mut precedence = 9;
        if self.at(Kind::Literal) {
            precedence = match self.details[self.position()].value {
                Value::Literal(Literal::Integer(digits)) if digits.len() == 1 => {
                    digits.as_bytes()[0] - b'0'
                }
                _ => return Err(self.expected("a precedence from 0 to 9")),
            };
            self.advance();
        }
        let operators = self.commas(|parser| {
            let operator = parser.take_operator()?;
            parser.binder(operator, "an operator, or a name in backquotes")
        })?;
        Ok(Binding::Fixity(Fixity {
            associativity,
            precedence,
            operators,
        }))
    }

    /// One clause of a function, or a pattern binding.
    fn equation(&mut self, site: Site) -> Parsed<Binding> {
        let start = self.span();
        let is_strict = site == Site::Local && self.extensions.has(Extension::Strict);
        self.chain(|parser| {
            let (name, parameters) = match parser.head()? {
                Head::Function(name, parameters) if parameters.is_empty() && is_strict => {
                    return parser.pattern_binding(variable_pattern(name), site);
                }
                Head::Function(name, parameters) => (name, parameters),
                Head::Pattern(pattern) => return parser.pattern_binding(pattern, site),
            };
            if !matches!(parser.peek(), Kind::Equals | Kind::Bar) {
                return Err(parser.missing_equals(name, site));
            }
            let parameters = parser.under_strict(parameters);
            let body = parser.body(Kind::Equals)?;
            let clause = Clause {
                span: parser.since(start),
                parameters,
                body,
            };
            let clauses = vec![clause];
            Ok(Binding::Function(Function { name, clauses }))
        })
    }

    fn missing_equals(&mut self, name: Name, site: Site) -> Failed {
        if &*name.text == "pattern" && site == Site::Module {
            return self.unsupported("`pattern`", "PatternSynonyms", name.span);
        }
        let is_over = matches!(self.peek(), Kind::NextItem | Kind::BlockEnd | Kind::End);
        if site == Site::Module && is_over && self.cursor.peek() != Kind::Equals {
            if self.cursor.peek() == Kind::Bar {
                return self.expected("`=` or a guard");
            }
            let title = "this is an expression, where a declaration should be";
            let error = Diagnostic::error(title, self.since(name.span))
                .hint("give it a name, as in `main = ..`, or indent it to continue the line above");
            return self.fail(error);
        }
        match self.peek() {
            Kind::HasType => self.expected_with("`=`", "a signature has no parameters before `::`"),
            Kind::Arrow => self.expected_with("`=`", "`->` belongs in a `case` or a lambda"),
            _ => self.expected("`=`"),
        }
    }

    fn pattern_binding(&mut self, mut pattern: Pattern, site: Site) -> Parsed<Binding> {
        if !matches!(self.peek(), Kind::Equals | Kind::Bar) {
            return Err(self.expected("`=`"));
        }
        let fault = match site {
            Site::Class | Site::Instance => Some("a method cannot be defined by a pattern"),
            Site::Module if matches!(pattern.kind, PatternKind::Strict(_)) => {
                Some("a binding at the top level cannot be strict")
            }
            Site::Module | Site::Local => None,
        };
        if let Some(title) = fault {
            return Err(self.fail(Diagnostic::error(title, pattern.span)));
        }
        if site == Site::Local {
            pattern = self.as_strict_says(pattern);
        }
        let body = self.body(Kind::Equals)?;
        let PatternKind::Variable(name) = pattern.kind else {
            return Ok(Binding::Pattern(pattern, body));
        };
        let clause = Clause {
            span: self.since(pattern.span),
            parameters: Vec::new(),
            body,
        };
        let clauses = vec![clause];
        Ok(Binding::Function(Function { name, clauses }))
    }

    fn head(&mut self) -> Parsed<Head> {
        if self.defines_operator() {
            let left = self.pattern_chain()?;
            let operator = self.take_operator()?;
            let name = self.binder(operator, "the operator that is being defined")?;
            let right = self.pattern_chain()?;
            return Ok(Head::Function(name, vec![left, right]));
        }

        let position = self.position();
        let after = self.cursor.after_group(position);
        let is_operator = self.is_bracketed(position, Kind::VariableOperator);
        if self.at(Kind::Variable) || is_operator {
            if self.cursor.kind_at(after) != Kind::At && !self.is_constructor_operator(after) {
                let name = self.variable_binder()?;
                return Ok(Head::Function(name, self.parameters()?));
            }
        } else if self.at(Kind::OpenParenthesis)
            && !self.is_bracketed(position, Kind::ConstructorOperator)
            && self.cursor.ahead(1) != Kind::Comma
            && self.starts_atomic_pattern(after)
            && !self.ends_item(after)
        {
            // `(f . g) x = ..`
            let opener = self.open();
            let Head::Function(name, mut parameters) = self.nested(Self::head)? else {
                let title = "this is a pattern, so it cannot take parameters";
                let span = self.since(self.cursor.span_at(opener + 1));
                return Err(self.fail(Diagnostic::error(title, span)));
            };
            self.close(opener)?;
            parameters.append(&mut self.parameters()?);
            return Ok(Head::Function(name, parameters));
        }
        if !self.starts_atomic_pattern(position) && !self.at_word("-") {
            let hint = "a line that continues the one before must be indented further";
            return Err(self.expected_with("a declaration", hint));
        }
        Ok(Head::Pattern(self.pattern()?))
    }

    /// Whether the left side that is next has an operator between two patterns, as `x <+> y` has.
    fn defines_operator(&self) -> bool {
        let mut after_operand = false;
        let mut in_backquotes = false;
        for (index, kind) in self.outer_tokens(self.position()) {
            match kind {
                Kind::Equals | Kind::Bar | Kind::HasType => break,
                _ if kind.is_keyword() => break,
                Kind::Backquote => in_backquotes = !in_backquotes,
                Kind::Variable if in_backquotes => return true,
                // Where an operand should start, an operator is a sign: `!x`, `~p` or `-1`.
                Kind::VariableOperator if after_operand => {
                    let is_mark = self.is_word(index, "!") || self.is_word(index, "~");
                    if !(is_mark && self.details[index].is_prefix) {
                        return true;
                    }
                }
                _ => {}
            }
            after_operand = !matches!(
                kind,
                Kind::VariableOperator | Kind::ConstructorOperator | Kind::Backquote | Kind::At
            );
        }
        false
    }

    /// What follows the patterns of an equation or an arm. `mark` is `=` or `->`.
    pub(super) fn body(&mut self, mark: Kind) -> Parsed<Body> {
        let alternatives = if self.at(Kind::Bar) {
            self.alternatives(mark)?
        } else {
            self.expect_mark(mark)?;
            let value = self.expression()?;
            let guards = Vec::new();
            vec![Alternative { guards, value }]
        };
        let bindings = if self.take(Kind::Where) {
            self.local_bindings()?
        } else {
            Vec::new()
        };
        Ok(Body {
            alternatives,
            bindings,
        })
    }

    /// Each `| guards = value`. Later stages nest them, each in the failure of the one before.
    pub(super) fn alternatives(&mut self, mark: Kind) -> Parsed<Vec<Alternative>> {
        self.chain(|parser| {
            let mut alternatives = Vec::new();
            while parser.take(Kind::Bar) {
                let guards = parser.qualifiers()?;
                parser.expect_mark(mark)?;
                let value = parser.expression()?;
                alternatives.push(Alternative { guards, value });
                parser.link()?;
            }
            Ok(alternatives)
        })
    }

    fn expect_mark(&mut self, mark: Kind) -> Parsed<()> {
        match (mark, self.peek()) {
            (Kind::Arrow, Kind::Equals) => {
                Err(self.expected_with("`->`", "the arms of a `case` have `->`, not `=`"))
            }
            _ => self.expect(mark).map(drop),
        }
    }

    /// The statements of a guard or a comprehension.
    pub(super) fn qualifiers(&mut self) -> Parsed<Vec<Statement>> {
        self.chain(|parser| {
            parser.commas(|parser| {
                parser.link()?;
                parser.statement()
            })
        })
    }
}

fn variable_pattern(name: Name) -> Pattern {
    Pattern {
        kind: PatternKind::Variable(name),
        span: name.span,
    }
}
