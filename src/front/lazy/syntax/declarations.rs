//! The parser's rules for modules, declarations and types, and its recovery after an error.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, closers};
use super::*;
use crate::front::diagnostic::Diagnostic;
use crate::front::lazy::Report;
use crate::front::source::{FileId, Sources};

const DATA: &str = "a data type looks like `data Tree a = { Leaf, Node (Tree a) a (Tree a) }`";
const ALIAS: &str = "an alias looks like `type Pair a = (a, a)`";
const DEFINITION: &str = "a definition looks like `defn name parameters = { body }`";

/// Parses one file, numbering its binders from `next_binder`. Only the prelude may declare `primitives`.
pub fn parse(
    sources: &Sources,
    file: FileId,
    primitives: bool,
    next_binder: &mut BinderId,
    report: &mut Report,
) -> Module {
    let source = sources.get(file);
    if source.is_too_large() {
        report.add(Diagnostic::file_too_large(Span::new(file, 0..0)));
    }
    let tokens = lexer::tokens(source, file, report);
    let closers = closers(&tokens);
    Parser {
        source,
        tokens,
        position: 0,
        declaration: 0,
        closers,
        depth: 0,
        deepest: 0,
        primitives,
        next_binder,
        report,
    }
    .module()
}

/// The `defn`s of a module or a `let`, before signatures meet their definitions.
#[derive(Default)]
pub struct Items {
    signatures: Vec<(Name, TypeExpr)>,
    definitions: Vec<Definition>,
}

impl Parser<'_> {
    fn module(&mut self) -> Module {
        let mut module = Module::default();
        let mut items = Items::default();
        while self.peek() != Kind::End && !self.report.is_full() {
            self.declaration = self.position;
            if self.top_level(&mut module, &mut items).is_err() {
                self.recover(&mut module);
            }
        }
        module.bindings = self.bindings(items, &module.unsure);
        module
    }

    fn top_level(&mut self, module: &mut Module, items: &mut Items) -> Parsed<()> {
        if self.take("import") {
            module.imports.push(self.module_name()?);
        } else if self.take("data") {
            module.data.push(self.data()?);
        } else if self.take("type") {
            let (name, parameters) = self.type_head(ALIAS)?;
            module.aliases.push(Alias {
                name,
                parameters,
                body: self.type_expr()?,
            });
        } else if self.take("defn") {
            self.item(items)?;
        } else {
            return Err(self.expected("a declaration", &self.declaration_advice()));
        }
        Ok(())
    }

    /// Moves to the next declaration, and notes the names that the broken one may have defined.
    fn recover(&mut self, module: &mut Module) {
        let (start, indent) = (self.declaration, self.indent(self.declaration));
        let (mut end, mut braces) = (start + 1, 0);
        loop {
            match self.kind_at(end) {
                Kind::Fixed("{") => braces += 1,
                Kind::Fixed("}") => braces -= 1,
                Kind::End => break,
                Kind::Fixed("defn" | "data" | "type" | "import") => {
                    let aligned = self.starts_line(end) && self.indent(end) <= indent;
                    if aligned
                        || braces <= 0
                            && end > self.position
                            && self.kind_at(end - 1) == Kind::Fixed("}")
                    {
                        break;
                    }
                }
                _ => {}
            }
            end += 1;
        }
        let is_value = self.kind_at(start) == Kind::Fixed("defn");
        for index in start..end {
            match self.kind_at(index) {
                Kind::Lower(name) if index <= start + 1 || !is_value && self.starts_line(index) => {
                    module.unsure.push(name)
                }
                Kind::Upper(name) if index <= start + 1 || !is_value => module.unsure.push(name),
                _ => {}
            }
        }
        self.position = end;
    }

    fn module_name(&mut self) -> Parsed<Name> {
        let start = self.span();
        let mut parts = Vec::new();
        while parts.is_empty() || self.take(".") {
            let example = "`import Lib.Queue` makes all of `Lib/Queue.lazy` visible";
            parts.push(
                self.upper()
                    .ok_or_else(|| self.expected("a module name", example))?
                    .to_string(),
            );
        }
        Ok(Name {
            text: parts.join(".").as_str().into(),
            span: self.since(start),
        })
    }

    fn type_head(&mut self, example: &str) -> Parsed<(Name, Vec<Name>)> {
        let name = self
            .upper()
            .ok_or_else(|| self.expected("a capitalised type name", example))?;
        let parameters = self.juxtaposed(|parser| Ok(parser.lower()))?;
        self.expect("=", example)?;
        Ok((name, parameters))
    }

    fn data(&mut self) -> Parsed<Data> {
        let (name, parameters) = self.type_head(DATA)?;
        let opening = self.expect("{", DATA)?;
        let variants = self.separated(opening, "}", |parser| {
            let name = parser
                .upper()
                .ok_or_else(|| parser.expected("a capitalised constructor name", DATA))?;
            Ok(Variant {
                name,
                fields: parser.juxtaposed(Self::field)?,
            })
        })?;
        if variants.is_empty() {
            let error = Diagnostic::error(
                format!("`{name}` needs at least one constructor"),
                self.since(opening),
            );
            return Err(self.fail(error.hint(DATA)));
        }
        Ok(Data {
            name,
            parameters,
            variants,
        })
    }

    fn field(&mut self) -> Parsed<Option<Field>> {
        let strict = self.take("!");
        match self.atomic_type()? {
            None if strict => Err(self.expected("a type", "a strict field looks like `!Int`")),
            ty => Ok(ty.map(|ty| Field { strict, ty })),
        }
    }

    /// What follows `defn`: a signature or a definition.
    pub fn item(&mut self, items: &mut Items) -> Parsed<()> {
        let Some(name) = self.lower() else {
            let reserved =
                matches!(self.peek(), Kind::Fixed(word) if lexer::KEYWORDS.contains(&word));
            let hint = if reserved {
                "this word is reserved: choose another name"
            } else {
                DEFINITION
            };
            return Err(self.fail(
                self.unexpected("a name that starts in lower case")
                    .hint(hint),
            ));
        };
        if self.take(":") {
            let signature = self.type_expr()?;
            if self.at("=>") {
                return Err(self.expected("`->`", ""));
            }
            items.signatures.push((name, signature));
            return Ok(());
        }
        if self.peek() == Kind::Operator(Operator::Cons) {
            return Err(self.expected(
                "`:`",
                &format!("a signature has one colon: `defn {name} : type`"),
            ));
        }
        let binder = self.binder(name);
        let parameters = self.juxtaposed(Self::atomic_pattern)?;
        self.expect("=", DEFINITION)?;
        let body = self.block(DEFINITION)?;
        items.definitions.push(Definition {
            binder,
            signature: None,
            parameters,
            body,
            captures: false,
        });
        Ok(())
    }

    /// Gives each definition its signature, and reports repeated and lone ones.
    pub fn bindings(&mut self, items: Items, unsure: &[Symbol]) -> Bindings {
        let mut definitions: Vec<Definition> = Vec::with_capacity(items.definitions.len());
        let mut places: FxHashMap<Symbol, usize> = FxHashMap::default();
        for definition in items.definitions {
            let name = definition.binder.name;
            match places.entry(name.text) {
                Entry::Occupied(place) => self.report.add(
                    repeated(name, definitions[*place.get()].binder.name.span, "defined").hint(
                        "a function has one definition: choose between its cases with `case`",
                    ),
                ),
                Entry::Vacant(place) => {
                    place.insert(definitions.len());
                    definitions.push(definition);
                }
            }
        }
        for (name, signature) in items.signatures {
            let place = *places.entry(name.text).or_insert_with(|| {
                if !self.primitives && !self.report.is_full() && !unsure.contains(&name.text) {
                    let error = Diagnostic::error(
                        format!("`{name}` has a signature but no definition"),
                        name.span,
                    );
                    self.report.add(error.suggest(
                        &name.text,
                        definitions.iter().map(|other| &*other.binder.name.text),
                    ));
                }
                let body = Expr {
                    kind: if self.primitives {
                        ExprKind::Primitive
                    } else {
                        ExprKind::Error
                    },
                    span: name.span,
                };
                definitions.push(Definition {
                    binder: self.binder(name),
                    signature: None,
                    parameters: vec![],
                    body,
                    captures: false,
                });
                definitions.len() - 1
            });
            match &definitions[place].signature {
                Some(first) => self
                    .report
                    .add(repeated(name, first.span, "given a signature")),
                None => definitions[place].signature = Some(signature),
            }
        }
        Bindings {
            definitions,
            groups: Vec::new(),
        }
    }

    pub fn type_expr(&mut self) -> Parsed<TypeExpr> {
        self.nested(|parser| {
            let start = parser.span();
            if parser.take("forall") {
                let names = parser.juxtaposed(|parser| Ok(parser.lower()))?;
                parser.expect(".", "a polymorphic type looks like `forall a. a -> a`")?;
                let body = Box::new(parser.type_expr()?);
                return Ok(TypeExpr {
                    kind: TypeKind::Forall(names, body),
                    span: parser.since(start),
                });
            }
            let left = match parser.upper() {
                Some(name) => {
                    let arguments = parser.juxtaposed(Self::atomic_type)?;
                    TypeExpr {
                        kind: TypeKind::Named(name, arguments),
                        span: parser.since(start),
                    }
                }
                None => parser
                    .atomic_type()?
                    .ok_or_else(|| parser.expected("a type", ""))?,
            };
            if !parser.take("->") {
                return Ok(left);
            }
            let parts = Box::new([left, parser.type_expr()?]);
            Ok(TypeExpr {
                kind: TypeKind::Function(parts),
                span: parser.since(start),
            })
        })
    }

    fn atomic_type(&mut self) -> Parsed<Option<TypeExpr>> {
        let start = self.span();
        let kind = if self.at_forgotten_defn() {
            return Ok(None);
        } else if let Some(name) = self.upper() {
            TypeKind::Named(name, Vec::new())
        } else if let Some(name) = self.lower() {
            TypeKind::Variable(name)
        } else if self.take("(") {
            match <[TypeExpr; 1]>::try_from(self.separated(start, ")", Self::type_expr)?) {
                Ok([only]) => only.kind,
                Err(parts) => TypeKind::Tuple(parts),
            }
        } else if self.at("[") {
            return Err(self.expected("a type", "the type of lists is written `List a`"));
        } else {
            return Ok(None);
        };
        Ok(Some(TypeExpr {
            kind,
            span: self.since(start),
        }))
    }

    /// Whether the next line repeats the name of the current signature, as its definition would in Haskell.
    fn at_forgotten_defn(&self) -> bool {
        matches!(self.peek(), Kind::Lower(_))
            && self.peek() == self.kind_at(self.declaration + 1)
            && self.starts_line(self.position)
            && self.indent(self.position) == 0
    }
}
