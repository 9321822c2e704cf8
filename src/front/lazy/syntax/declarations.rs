//! The parser's rules for modules, declarations and types, and its recovery after an error.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind};
use super::parser::Parser;
use super::{
    Alias, Data, Definition, Expr, ExprKind, Field, Module, Name, Operator, Symbol, TypeExpr,
    TypeKind, Variant, repeated,
};
use crate::front::cursor::Cursor;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::tree::Binders;
use crate::front::nesting::{Depth, Nesting, Parsed};
use crate::front::source::{FileId, Sources, Span};

const DATA: &str = "a data type looks like `data Tree a = { Leaf, Node (Tree a) a (Tree a) }`";
const ALIAS: &str = "an alias looks like `type Pair a = (a, a)`";
const DEFINITION: &str = "a definition looks like `defn name parameters = { body }`";

/// Parses one file. Only the prelude may declare `primitives`.
pub fn parse(
    sources: &Sources,
    file: FileId,
    primitives: bool,
    binders: &mut Binders,
    report: &mut Report,
) -> Module {
    let source = sources.get(file);
    if source.is_too_large() {
        report.add(Diagnostic::file_too_large(Span::new(file, 0..0)));
    }
    let tokens = lexer::tokens(source, file, report);
    let mut parser = Parser {
        cursor: Cursor::new(source, tokens),
        declaration: 0,
        depth: Depth::default(),
        primitives,
        binders,
        report,
    };
    parser.module()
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
        while self.cursor.peek() != Kind::End && !self.report.is_full() {
            self.declaration = self.cursor.position();
            if self.top_level(&mut module, &mut items).is_err() {
                self.recover(&mut module);
            }
        }
        module.definitions = self.definitions(items, &module.unsure);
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
        let (start, end) = (self.declaration, self.next_declaration());
        let is_value = self.cursor.kind_at(start) == Kind::Fixed("defn");
        for index in start..end {
            // A value defines only its name. Anything else may define constructors, or be a run of
            // definitions that lack their `defn`.
            let is_heading = index <= start + 1;
            match self.cursor.kind_at(index) {
                Kind::Lower(name) if is_heading || !is_value && self.cursor.starts_line(index) => {
                    module.unsure.push(name)
                }
                Kind::Upper(name) if is_heading || !is_value => module.unsure.push(name),
                _ => {}
            }
        }
        self.cursor.move_to(end);
    }

    /// Where the declaration after a broken one starts. A `defn` may belong to a `let`, so it
    /// counts only if the indentation or the braces say so.
    fn next_declaration(&self) -> usize {
        let indent = self.cursor.indent(self.declaration);
        let mut open_braces = 0;
        let mut index = self.declaration + 1;
        loop {
            match self.cursor.kind_at(index) {
                Kind::Fixed("{") => open_braces += 1,
                Kind::Fixed("}") => open_braces -= 1,
                Kind::End => return index,
                Kind::Fixed("defn" | "data" | "type" | "import") => {
                    let is_aligned =
                        self.cursor.starts_line(index) && self.cursor.indent(index) <= indent;
                    let follows_last_brace =
                        open_braces <= 0 && self.cursor.kind_at(index - 1) == Kind::Fixed("}");
                    if is_aligned || follows_last_brace && index > self.cursor.position() {
                        return index;
                    }
                }
                _ => {}
            }
            index += 1;
        }
    }

    fn module_name(&mut self) -> Parsed<Name> {
        let start = self.cursor.span();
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
            span: self.cursor.since(start),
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
                self.cursor.since(opening),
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
                matches!(self.cursor.peek(), Kind::Fixed(word) if lexer::KEYWORDS.contains(&word));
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
        if self.cursor.peek() == Kind::Operator(Operator::Cons) {
            return Err(self.expected(
                "`:`",
                &format!("a signature has one colon: `defn {name} : type`"),
            ));
        }
        let binder = self.binders.fresh(name);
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
    pub fn definitions(&mut self, items: Items, unsure: &[Symbol]) -> Vec<Definition> {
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
            let place = *places.entry(name.text).or_insert(definitions.len());
            if place == definitions.len() {
                let is_excused = unsure.contains(&name.text);
                let stand_in = self.lone_signature(name, &definitions, is_excused);
                definitions.push(stand_in);
            }
            match &definitions[place].signature {
                Some(first) => self
                    .report
                    .add(repeated(name, first.span, "given a signature")),
                None => definitions[place].signature = Some(signature),
            }
        }
        definitions
    }

    /// The definition for a signature that has none among `others`: a primitive, or else an error.
    fn lone_signature(
        &mut self,
        name: Name,
        others: &[Definition],
        is_excused: bool,
    ) -> Definition {
        if !self.primitives && !is_excused && !self.report.is_full() {
            let title = format!("`{name}` has a signature but no definition");
            let defined = others.iter().map(|other| &*other.binder.name.text);
            self.report
                .add(Diagnostic::error(title, name.span).suggest(&name.text, defined));
        }
        let kind = if self.primitives {
            ExprKind::Primitive
        } else {
            ExprKind::Error
        };
        Definition {
            binder: self.binders.fresh(name),
            signature: None,
            parameters: Vec::new(),
            body: Expr {
                kind,
                span: name.span,
            },
            captures: false,
        }
    }

    pub fn type_expr(&mut self) -> Parsed<TypeExpr> {
        self.nested(|parser| {
            let start = parser.cursor.span();
            if parser.take("forall") {
                let names = parser.juxtaposed(|parser| Ok(parser.lower()))?;
                parser.expect(".", "a polymorphic type looks like `forall a. a -> a`")?;
                let body = Box::new(parser.type_expr()?);
                return Ok(TypeExpr {
                    kind: TypeKind::Forall(names, body),
                    span: parser.cursor.since(start),
                });
            }
            let left = match parser.upper() {
                Some(name) => {
                    let arguments = parser.juxtaposed(Self::atomic_type)?;
                    TypeExpr {
                        kind: TypeKind::Named(name, arguments),
                        span: parser.cursor.since(start),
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
                span: parser.cursor.since(start),
            })
        })
    }

    fn atomic_type(&mut self) -> Parsed<Option<TypeExpr>> {
        let start = self.cursor.span();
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
            span: self.cursor.since(start),
        }))
    }

    /// Whether the next line repeats the name of the current signature, as its definition would in
    /// Haskell.
    fn at_forgotten_defn(&self) -> bool {
        matches!(self.cursor.peek(), Kind::Lower(_))
            && self.cursor.peek() == self.cursor.kind_at(self.declaration + 1)
            && self.cursor.starts_line(self.cursor.position())
            && self.cursor.indent(self.cursor.position()) == 0
    }
}
