//! The front end of Poly-Tiger and ImplicitPoly-Tiger: a source file in, diagnostics and System F
//! out.
//!
//! Both dialects are parsed into one tree ([`syntax`]) and checked ([`check`]) into one
//! [`typed::Program`], in which every type is explicit. That is elaborated to the IR
//! ([`elaborate`]) or written as Poly-Tiger ([`explicit`]). Nothing after the checker reports an
//! error.

mod check;
mod elaborate;
mod explicit;
mod library;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;
mod typed;

use crate::front::diagnostic::Diagnostic;
use crate::front::source::{FileId, Sources};
use crate::front::types::Printer;
use crate::ir;
use typed::{Definition, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Poly-Tiger, which contains plain Tiger.
    Explicit,
    /// ImplicitPoly-Tiger.
    Implicit,
}

/// Checks the program in `file`. It is given back if none of the diagnostics is an error.
pub fn check(
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let tree = match syntax::parse(sources, file) {
        Ok(tree) => tree,
        Err(errors) => return (errors, None),
    };
    let (diagnostics, program) = check::program(&tree, dialect, sources);
    (
        diagnostics,
        program.map(|program| Checked { tree, program }),
    )
}

/// A well-typed program.
pub struct Checked {
    tree: syntax::Expr,
    program: typed::Program,
}

impl Checked {
    /// A line `name : type` for each variable and function of the outermost `let`.
    pub fn signatures(&self) -> String {
        let mut bindings = Vec::new();
        let mut term = &self.program.body;
        while let Kind::Let(definitions, body) = &term.kind {
            for definition in definitions {
                match definition {
                    Definition::Variable(binding, _) => bindings.push(*binding),
                    Definition::Functions(batch) => {
                        bindings.extend(batch.iter().map(|function| function.binding))
                    }
                }
            }
            term = body;
        }
        let lines = bindings.into_iter().map(|id| {
            let binding = &self.program.bindings[id];
            format!(
                "{} : {}\n",
                binding.name,
                Printer::new(&self.program.types, &[binding.ty]).print(binding.ty)
            )
        });
        lines.collect()
    }

    pub fn ast(&self) -> String {
        syntax::dump(&self.tree)
    }

    /// The program as Poly-Tiger, with every type written out.
    pub fn poly_tiger(&self) -> String {
        explicit::program(&self.program)
    }

    pub fn elaborate(&self, sources: &Sources) -> ir::Program {
        elaborate::program(&self.program, sources)
    }
}
