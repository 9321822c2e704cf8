//! The program's entry: the main module's scope in, an action that runs its `main` out.
//!
//! A module without a usable `main` can be checked but not built, so the error that says why is
//! kept for whoever asks for a build.

use super::World;
use super::advice::HaskellAdvice;
use super::desugar::{Desugarer, nodes};
use super::names::entities::{Entities, Meaning, Namespace, names_in};
use super::names::scope::{Interface, Scope};
use super::syntax::tree::{Module, Path};
use crate::front::diagnostic::{Diagnostic, Report, closest};
use crate::front::functional::infer::{self, Bodies};
use crate::front::functional::tree::{self, BinderId, Definition, Name, Symbol};
use crate::front::functional::typed::Program;
use crate::front::source::Span;

pub const MAIN: &str = "Main";

/// `main`, as a use of it in the module that begins at `start`. It may be imported.
pub fn find_main(
    module: &Module,
    scope: &Scope,
    interface: &Interface,
    start: Span,
    world: &World,
) -> Result<Path, Box<Diagnostic>> {
    let header = module.name.map_or(start, |name| name.span);
    let main = Name {
        text: Symbol::from("main"),
        span: header,
    };
    let key = (Namespace::Value, main.text);
    let is_listed = module.exports.is_none() || interface.exports.contains_key(&key);
    if let Some(&own) = scope.own.get(&key) {
        let name = world.entities[own].name;
        if !is_listed && &*scope.module == MAIN {
            let error = Diagnostic::error("the module `Main` does not export `main`", header)
                .also(name.span, "it is defined here");
            return Err(error.hint("add `main` to the export list").into());
        }
        // An import may have a `main` too.
        return Ok(Path {
            qualifier: Some(scope.module),
            ..Path::from(name)
        });
    }
    if !scope.candidates(Namespace::Value, main.into()).is_empty() {
        return Ok(main.into());
    }
    let mut error = Diagnostic::error("this program has no `main`", header);
    if let Some(near) = closest("main", names_in(&scope.own, Namespace::Value)) {
        let near = scope.own[&(Namespace::Value, Symbol::from(near))];
        error = error.also(
            world.entities[near].name.span,
            "is this a misspelling of it?",
        );
    }
    Err(error.hint("add `main = ...`, of type `IO ()`").into())
}

/// `entry = runMain main`
pub fn definition(main: Path, desugarer: &mut Desugarer) -> Definition {
    let action = desugarer.variable(main);
    let body = desugarer.call("runMain", vec![action], main.span);
    let binder = desugarer.fresh("entry", main.span);
    nodes::definition(binder, Vec::new(), body)
}

/// Rewords the error, if there is one, that the `main` at `span` is no argument for `runMain`. It
/// would explain itself by that call, which nobody wrote.
pub fn reword(errors: &mut [Diagnostic], span: Span) {
    for error in errors {
        if error.primary.span == span && error.secondary.iter().any(|it| it.span == span) {
            error.title = "`main` is not an action".to_owned();
            error.secondary.clear();
            error.hint = Some("to show a value, write `main = print value`".to_owned());
        }
    }
}

/// Adds the entry as a module of its own. If `main` is no action, that is an error only of a build.
pub fn add_apart(entry: Definition, program: &mut Program) -> Result<BinderId, Box<Diagnostic>> {
    let (id, span) = (entry.binder.id, entry.binder.name.span);
    let module = tree::Module {
        definitions: vec![entry],
        ..tree::Module::default()
    };
    let mut report = Report::default();
    infer::add_module(module, Bodies::Now, program, &HaskellAdvice, &mut report);
    reword(&mut report.errors, span);
    match report.errors.into_iter().next() {
        Some(error) => Err(error.into()),
        None => Ok(id),
    }
}

/// The variables that a module defines, in the order of its file.
pub fn variables(scope: &Scope, entities: &Entities) -> Vec<(Name, BinderId)> {
    let mut variables = Vec::new();
    for &entity in scope.own.values() {
        let entity = &entities[entity];
        if let (Meaning::Variable(id), None) = (entity.meaning, entity.parent) {
            variables.push((entity.name, id));
        }
    }
    variables
}
