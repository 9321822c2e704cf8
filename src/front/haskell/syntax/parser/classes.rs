//! The declarations of classes and instances.

use super::Parser;
use super::bindings::Site;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::Kind;
use crate::front::haskell::syntax::tree::{Class, Instance, InstanceHead, Name};
use crate::front::nesting::Parsed;

impl Parser<'_> {
    pub(super) fn class(&mut self) -> Parsed<Class> {
        self.advance();
        let superclasses = self.take_context()?;
        let (name, parameters) = self.declared_head("class")?;
        let mut dependencies = Vec::new();
        if self.at(Kind::Bar) {
            let bar = self.advance();
            let what = "a dependency between parameters";
            self.require(Extension::FunctionalDependencies, what, bar);
            dependencies = self.commas(Self::dependency)?;
        }

        let mut body = Vec::new();
        let mut default_signatures = Vec::new();
        if self.take(Kind::Where) {
            self.declaration_block(|parser| {
                parser.refuse_associated_type()?;
                if !parser.at(Kind::Default) {
                    return parser.add_binding(Site::Class, &mut body);
                }
                let keyword = parser.advance();
                let what = "a signature for a default method";
                parser.require(Extension::DefaultSignatures, what, keyword);
                default_signatures.push(parser.signature()?);
                Ok(())
            })?;
        }
        Ok(Class {
            superclasses,
            name,
            parameters,
            dependencies,
            body,
            default_signatures,
        })
    }

    fn dependency(&mut self) -> Parsed<(Vec<Name>, Vec<Name>)> {
        let determining = self.type_variables()?;
        self.expect(Kind::Arrow)?;
        Ok((determining, self.type_variables()?))
    }

    fn type_variables(&mut self) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        while self.at(Kind::Variable) {
            names.push(self.variable_binder()?);
        }
        Ok(names)
    }

    fn refuse_associated_type(&mut self) -> Parsed<()> {
        if matches!(self.peek(), Kind::Type | Kind::Data | Kind::Newtype) {
            let what = "a type within a class or an instance";
            return Err(self.unsupported(what, "TypeFamilies", self.span()));
        }
        Ok(())
    }

    pub(super) fn instance(&mut self) -> Parsed<Instance> {
        self.advance();
        let head = self.instance_head()?;
        let mut body = Vec::new();
        if self.take(Kind::Where) {
            self.declaration_block(|parser| {
                parser.refuse_associated_type()?;
                parser.add_binding(Site::Instance, &mut body)
            })?;
        }
        Ok(Instance { head, body })
    }

    /// What follows the word `instance`, up to any `where`.
    pub(super) fn instance_head(&mut self) -> Parsed<InstanceHead> {
        let everywhere = self.extensions.has(Extension::OverlappingInstances);
        let (is_overlapping, is_overlappable) = match self.peek() {
            Kind::Overlap {
                is_overlapping,
                is_overlappable,
            } => {
                self.advance();
                (is_overlapping, is_overlappable)
            }
            _ => (everywhere, everywhere),
        };
        let start = self.span();
        let variables = self.take_forall()?;
        let context = self.take_context()?;
        let constraint = self.type_chain()?;
        let (class, arguments) = self.class_application(constraint)?;
        Ok(InstanceHead {
            span: self.since(start),
            is_overlapping,
            is_overlappable,
            variables,
            context,
            class,
            arguments,
        })
    }
}
