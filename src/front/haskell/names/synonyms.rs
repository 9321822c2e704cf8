//! The pattern synonyms of the library, which no program can declare for itself.
//!
//! Each is a constructor that two functions of its module stand in for. As an expression it is the
//! builder. As a pattern it is a view through the matcher, which gives `Just` the parts.

use super::entities::{Entities, Fixity, Meaning, Namespace};
use super::scope::Scope;
use crate::front::functional::tree::{Name, Symbol};
use crate::front::haskell::syntax::tree::Associativity;
use crate::front::source::Span;

struct Synonym {
    module: &'static str,
    /// The type that it is imported with.
    parent: &'static str,
    name: &'static str,
    fixity: Fixity,
    arity: usize,
    matcher: &'static str,
    builder: &'static str,
}

const SYNONYMS: [Synonym; 3] = [
    Synonym {
        module: "Data.Sequence",
        parent: "Seq",
        name: "Empty",
        fixity: Fixity::DEFAULT,
        arity: 0,
        matcher: "matchEmpty",
        builder: "empty",
    },
    Synonym {
        module: "Data.Sequence",
        parent: "Seq",
        name: ":<|",
        fixity: Fixity::new(Associativity::Right, 5),
        arity: 2,
        matcher: "matchFirst",
        builder: "<|",
    },
    Synonym {
        module: "Data.Sequence",
        parent: "Seq",
        name: ":|>",
        fixity: Fixity::new(Associativity::Left, 5),
        arity: 2,
        matcher: "matchLast",
        builder: "|>",
    },
];

/// Adds the synonyms of a module of the library to its scope. Messages place them at `span`.
pub fn declare(scope: &mut Scope, entities: &mut Entities, span: Span) {
    let name = |text: &str| Name {
        text: Symbol::from(text),
        span,
    };
    for synonym in &SYNONYMS {
        if synonym.module != &*scope.module {
            continue;
        }
        let find = |namespace, text| {
            let candidates = scope.candidates(namespace, name(text).into());
            candidates.first().copied()
        };
        // If one of these is missing, the module's export list reports the synonym as unknown.
        if let Some(parent) = find(Namespace::Type, synonym.parent)
            && let Some(matcher) = find(Namespace::Value, synonym.matcher)
            && let Some(builder) = find(Namespace::Value, synonym.builder)
        {
            let meaning = Meaning::Synonym {
                arity: synonym.arity,
                matcher,
                builder,
            };
            let entity = entities.add(name(synonym.name), meaning, Some(parent));
            entities[entity].fixity = synonym.fixity;
            scope.own.insert(entities[entity].key(), entity);
        }
    }
}
