//! A module's outline: its header, its imports, and which kind each declaration is.

use super::Parser;
use super::bindings::{Site, extend_function};
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::token::Kind;
use crate::front::haskell::syntax::tree::{
    Declaration, Export, Import, Item, Members, Module, Name, Selection,
};
use crate::front::nesting::Parsed;

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Parsed<Module> {
        let mut module = Module {
            name: None,
            exports: None,
            imports: Vec::new(),
            declarations: Vec::new(),
            extensions: self.extensions,
        };
        if self.take(Kind::Module) && self.header(&mut module).is_err() {
            self.skip_header();
        }
        self.declaration_block(|parser| parser.top_item(&mut module))?;
        if !self.at(Kind::End) {
            return Err(self.stray());
        }
        Ok(module)
    }

    fn header(&mut self, module: &mut Module) -> Parsed<()> {
        module.name = Some(self.module_name()?);
        if self.at(Kind::OpenParenthesis) {
            module.exports = Some(self.entries(Self::export)?);
        }
        self.expect(Kind::Where)?;
        Ok(())
    }

    /// Moves past the header's `where`, or else to the next line that is not indented.
    fn skip_header(&mut self) {
        while !self.at(Kind::End) && !self.take(Kind::Where) {
            let is_outside = self.place(self.position()).column == 1
                && !matches!(self.peek(), Kind::CloseParenthesis | Kind::Comma);
            if is_outside && self.outer_tokens(self.position()).nth(1).is_some() {
                return;
            }
            self.advance();
        }
    }

    fn module_name(&mut self) -> Parsed<Name> {
        let Some(path) = self.take_path(Kind::Constructor) else {
            let hint = "each part of a module's name starts with a capital";
            return Err(self.expected_with("the name of a module", hint));
        };
        Ok(Name {
            text: path.to_string().as_str().into(),
            span: path.span,
        })
    }

    /// A list of imports or exports. It may have spare commas.
    fn entries<T>(&mut self, entry: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.open();
        let mut entries = Vec::new();
        loop {
            while self.take(Kind::Comma) {}
            if self.at(Kind::CloseParenthesis) {
                break;
            }
            entries.push(entry(self)?);
            if !self.at(Kind::Comma) {
                break;
            }
        }
        self.close(opener)?;
        Ok(entries)
    }

    fn export(&mut self) -> Parsed<Export> {
        if self.take(Kind::Module) {
            return Ok(Export::Module(self.module_name()?));
        }
        Ok(Export::Item(self.item()?))
    }

    fn item(&mut self) -> Parsed<Item> {
        if self.at_word("pattern") && self.cursor.ahead(1) == Kind::Constructor {
            return Err(self.unsupported("`pattern`", "PatternSynonyms", self.span()));
        }
        let is_type = self.take(Kind::Type);
        let Some(path) = self.take_variable().or_else(|| self.take_constructor()) else {
            return Err(self.expected("a name, or an operator in brackets"));
        };
        let has_members = self.at(Kind::OpenParenthesis);
        let is_operator = self.cursor.previous() == Some(Kind::CloseParenthesis);
        if !(is_type || path.is_constructor() || (is_operator && has_members)) {
            return Ok(Item::Value(path));
        }
        let members = if !has_members {
            Members::None
        } else if self.cursor.ahead(1) == Kind::DotDot {
            let opener = self.open();
            self.advance();
            self.close(opener)?;
            Members::All
        } else {
            Members::Listed(self.entries(Self::member)?)
        };
        Ok(Item::Type(path, members))
    }

    fn member(&mut self) -> Parsed<Name> {
        match self.take_variable().or_else(|| self.take_constructor()) {
            Some(path) => Ok(path.name()),
            None => Err(self.expected("a constructor, a field or a method")),
        }
    }

    fn import(&mut self) -> Parsed<Import> {
        let start = self.advance();
        self.take_word("safe");
        let mut is_qualified = self.take_word("qualified");
        if self.at(Kind::Literal) {
            return Err(self.unsupported("naming a package", "PackageImports", self.span()));
        }
        let module = self.module_name()?;
        is_qualified = is_qualified || self.take_word("qualified");
        let mut alias = None;
        if self.take_word("as") {
            alias = Some(self.module_name()?);
        }
        let selection = if self.take_word("hiding") {
            if !self.at(Kind::OpenParenthesis) {
                return Err(self.expected("a list of names in brackets"));
            }
            Selection::Hiding(self.entries(Self::imported_item)?)
        } else if self.at(Kind::OpenParenthesis) {
            Selection::Only(self.entries(Self::imported_item)?)
        } else {
            Selection::All
        };
        Ok(Import {
            span: self.since(start),
            module,
            is_qualified,
            alias,
            selection,
        })
    }

    fn imported_item(&mut self) -> Parsed<Item> {
        let item = self.item()?;
        let (Item::Value(path) | Item::Type(path, _)) = &item;
        self.binder(Some(*path), "a name")?;
        Ok(item)
    }

    fn top_item(&mut self, module: &mut Module) -> Parsed<()> {
        if self.at(Kind::Import) {
            let import = self.import()?;
            if !module.declarations.is_empty() {
                let error = Diagnostic::error("this import comes after a declaration", import.span);
                return Err(self.fail(error.hint("move it up, to just below the `module` line")));
            }
            module.imports.push(import);
            return Ok(());
        }
        let mut declaration = self.declaration()?;
        if let Declaration::Binding(binding) = &mut declaration
            && let Some(Declaration::Binding(last)) = module.declarations.last_mut()
            && extend_function(last, binding, self.report)
        {
            return Ok(());
        }
        module.declarations.push(declaration);
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        self.refuse_unsupported_declaration()?;
        Ok(match self.peek() {
            Kind::Data | Kind::Newtype => Declaration::Data(self.data()?),
            Kind::Type => Declaration::Alias(self.alias()?),
            Kind::Class => Declaration::Class(self.class()?),
            Kind::Instance => Declaration::Instance(self.instance()?),
            Kind::Deriving => {
                self.advance();
                let strategy = self.strategy()?;
                if !self.take(Kind::Instance) {
                    let hint = "indent a `deriving` clause, so that it is part of its type";
                    return Err(self.expected_with("`instance`", hint));
                }
                Declaration::Deriving(strategy, self.instance_head()?)
            }
            Kind::Default => {
                let start = self.advance();
                if !self.at(Kind::OpenParenthesis) {
                    return Err(self.expected("a list of types in brackets"));
                }
                let types = self.bracketed(Self::ty)?;
                Declaration::Default(self.since(start), types)
            }
            Kind::Module => {
                let title = "a `module` line must be the first thing in its file";
                return Err(self.fail(Diagnostic::error(title, self.span())));
            }
            _ => Declaration::Binding(self.binding(Site::Module)?),
        })
    }

    /// Refuses by name the declarations of extensions that we lack.
    fn refuse_unsupported_declaration(&mut self) -> Parsed<()> {
        let second = self.position() + 1;
        let start = self
            .span()
            .to(self.cursor.span_at(second.min(self.details.len() - 1)));
        let (what, extension) = match (self.peek(), self.cursor.ahead(1)) {
            (Kind::Variable, next)
                if self.at_word("foreign")
                    && (next == Kind::Import || self.is_word(second, "export")) =>
            {
                let title = "foreign imports and exports are not supported";
                let error = Diagnostic::error(title, start)
                    .note("they belong to the extension `ForeignFunctionInterface`");
                return Err(self.fail(error));
            }
            (Kind::Data | Kind::Newtype | Kind::Type, Kind::Instance) => {
                ("an instance of a family", "TypeFamilies")
            }
            (Kind::Data | Kind::Type, Kind::Variable) if self.is_word(second, "family") => {
                ("a family of types", "TypeFamilies")
            }
            (Kind::Type, Kind::Variable) if self.is_word(second, "role") => {
                ("declaring roles", "RoleAnnotations")
            }
            (Kind::VariableOperator, Kind::OpenParenthesis) if self.at_word("$") => {
                ("a splice", "TemplateHaskell")
            }
            _ => return Ok(()),
        };
        Err(self.unsupported(what, extension, start))
    }
}
