//! Specialisation: a use of a definition in, the *version* of it that serves that use out.
//!
//! ```text
//! double :: Num a => a -> b -> a     double 2 c       fun double<b>(x: Lazy Int, y) { x + x }
//! double x y = x + x                 double n c       fun double<a, b>(d, x, y) { d.plus(x, x) }
//! ```
//!
//! A version is written for each list of known dictionaries that reaches a definition. It has the
//! use's types for the parameters that those dictionaries constrain, and the variables in those
//! types become its own parameters. It stays generic in all else, since copying for a type alone
//! is a strategy's work. The *general* version knows nothing, and takes every dictionary. It is the
//! only version of a definition without a context, and serves wherever a limit below is met.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{Dictionary, Entered};
use super::{Classes, Elaborator};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Definition, Given};
use crate::front::types::Type;
use crate::ir::{self, OrderedSet, TypeVar, Var};

/// How often a version may lead, however indirectly, to one of the same definition at larger types.
/// Polymorphic recursion does so for ever, and each turn allowed is one more copy of it. Other
/// code does so by chance, and rarely more than once.
const MAX_GROWTH: u32 = 2;
/// The most nodes that a version's types and dictionaries may have as trees. Comparing and
/// substituting them costs that much at each use.
const MAX_KEY_SIZE: u32 = 4_000;
/// The most expressions that all versions may have together, besides the first of each definition.
/// A few lines can ask for exponentially many, and dictionaries cost less than a build of minutes.
const MAX_COPIED: usize = 400_000;

/// A definition, with a type for each of its parameters and a dictionary for each of its givens.
pub struct Use<'a> {
    pub definition: &'a Definition,
    pub types: Vec<ir::Type>,
    pub dictionaries: Vec<Dictionary>,
}

/// What a version knows. The same key means the same code.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    binder: BinderId,
    types: Vec<Option<ir::Type>>,
    dictionaries: Vec<Option<Dictionary>>,
    /// What stands in those for the use's type variables, so that their names make no difference.
    placeholders: Vec<TypeVar>,
}

impl Key {
    pub fn general(definition: &Definition) -> Key {
        Key {
            binder: definition.binder.id,
            types: vec![None; definition.type_parameters.len()],
            dictionaries: vec![None; definition.givens.len()],
            placeholders: Vec::new(),
        }
    }

    fn is_general(&self) -> bool {
        self.dictionaries.iter().all(Option::is_none)
    }
}

/// A version, and what a use must still give it.
pub struct Choice {
    pub key: Key,
    pub types: Vec<ir::Type>,
    pub dictionaries: Vec<Dictionary>,
}

/// A version that is about to be written.
pub struct Version<'a> {
    /// What the definition's parameters and givens stand for in it.
    pub meaning: Use<'a>,
    pub variables: Vec<TypeVar>,
    /// Its parameters for dictionaries, which come before the definition's own.
    pub passed: Vec<Var>,
    pub lineage: Lineage,
}

impl Version<'_> {
    /// Whether it has no parameters of any sort, and so stands for one value.
    pub fn is_constant(&self) -> bool {
        self.variables.is_empty()
            && self.passed.is_empty()
            && self.meaning.definition.parameters.is_empty()
    }
}

/// The specialised version that is being written, the one that asked for it, and so on.
pub type Lineage = Option<Rc<Ancestor>>;

pub struct Ancestor {
    binder: BinderId,
    size: u32,
    /// How often this definition's versions have grown on the way here.
    growth: u32,
    parent: Lineage,
}

#[derive(Default)]
pub struct Versions {
    pub lineage: Lineage,
    placeholders: FxHashMap<(usize, ir::Kind), TypeVar>,
    /// The parameters that each given's constraint mentions.
    constrained: FxHashMap<Type, Rc<FxHashSet<Type>>>,
    /// The number of expressions in each definition that has been specialised.
    sizes: FxHashMap<BinderId, usize>,
    copied: usize,
}

impl Versions {
    /// How often a definition will have grown, if it now gets a version of this size.
    fn growth(&self, binder: BinderId, size: u32) -> u32 {
        let mut lineage = &self.lineage;
        while let Some(ancestor) = lineage {
            if ancestor.binder == binder {
                return ancestor.growth + u32::from(size > ancestor.size);
            }
            lineage = &ancestor.parent;
        }
        0
    }

    fn placeholder(&mut self, position: usize, kind: ir::Kind) -> TypeVar {
        let new = || TypeVar::of_kind("t", kind);
        *self
            .placeholders
            .entry((position, kind))
            .or_insert_with(new)
    }
}

fn size_of(types: &[Option<ir::Type>], dictionaries: &[Option<Dictionary>]) -> u32 {
    let of_types = types.iter().flatten().map(|ty| ty.size());
    let of_dictionaries = dictionaries.iter().flatten().map(|it| it.size());
    of_types.chain(of_dictionaries).fold(0, u32::saturating_add)
}

fn expression_count(definition: &Definition) -> usize {
    let mut count = 0;
    definition.walk(&mut |_| count += 1);
    count
}

impl<'a> Elaborator<'a> {
    /// The version for a use. `is_in_scope` tells the type variables that the version can mention
    /// where it will stand, and `exists` the versions that have been asked for already.
    pub fn choose(
        &mut self,
        used: Use<'a>,
        is_in_scope: impl Fn(TypeVar) -> bool,
        exists: impl Fn(&Self, &Key) -> bool,
    ) -> Choice {
        if self.options.classes == Classes::Specialise
            && let Some(choice) = self.specialised(&used, is_in_scope)
            && (exists(self, &choice.key) || self.is_affordable(&choice.key))
        {
            return choice;
        }
        Choice {
            key: Key::general(used.definition),
            types: used.types,
            dictionaries: used.dictionaries,
        }
    }

    fn is_affordable(&self, key: &Key) -> bool {
        let size = size_of(&key.types, &key.dictionaries);
        self.versions.copied < MAX_COPIED && self.versions.growth(key.binder, size) <= MAX_GROWTH
    }

    /// The version that knows all that it can, if that is anything.
    fn specialised(&mut self, used: &Use, is_in_scope: impl Fn(TypeVar) -> bool) -> Option<Choice> {
        if !used.dictionaries.iter().any(|it| it.is_known()) {
            return None;
        }
        let mut key = Key::general(used.definition);
        let mut passed = Vec::new();
        for (index, &dictionary) in used.dictionaries.iter().enumerate() {
            if !dictionary.is_known() {
                passed.push(dictionary);
                continue;
            }
            key.dictionaries[index] = Some(dictionary);
            let constrained = self.constrained_by(used.definition.givens[index]);
            for (position, &parameter) in used.definition.type_parameters.iter().enumerate() {
                if constrained.contains(&self.program.types.resolve(parameter)) {
                    key.types[position] = Some(used.types[position]);
                }
            }
        }
        if size_of(&key.types, &key.dictionaries) > MAX_KEY_SIZE {
            return None;
        }
        let mut types = ir::types_of(&self.abstract_key(&mut key, is_in_scope));
        for (known, &ty) in key.types.iter().zip(&used.types) {
            if known.is_none() {
                types.push(ty);
            }
        }
        Some(Choice {
            key,
            types,
            dictionaries: passed,
        })
    }

    /// Puts placeholders for the type variables of a key that will not be in scope, and gives those
    /// variables.
    fn abstract_key(
        &mut self,
        key: &mut Key,
        is_in_scope: impl Fn(TypeVar) -> bool,
    ) -> Vec<TypeVar> {
        let mut mentioned = OrderedSet::default();
        for ty in key.types.iter().flatten() {
            ty.each_variable(&mut |variable| {
                mentioned.insert(variable);
            });
        }
        // An instance can have a type that erasing a newtype has taken out of the constraint.
        for dictionary in key.dictionaries.iter().flatten() {
            mentioned.extend(dictionary.mentions().0);
        }
        let free: Vec<TypeVar> = mentioned
            .into_iter()
            .filter(|&it| !is_in_scope(it))
            .collect();
        for (position, variable) in free.iter().enumerate() {
            let placeholder = self.versions.placeholder(position, variable.kind);
            key.placeholders.push(placeholder);
        }
        let images = ir::types_of(&key.placeholders);
        for ty in key.types.iter_mut().flatten() {
            *ty = ty.instantiate(&free, &images);
        }
        for dictionary in key.dictionaries.iter_mut().flatten() {
            *dictionary = dictionary.instantiate(&free, &images);
        }
        free
    }

    /// Every part of a given's constraint. The parameters among them are those that it constrains.
    fn constrained_by(&mut self, given: Given) -> Rc<FxHashSet<Type>> {
        let types = &self.program.types;
        let find = || {
            let mut parts = FxHashSet::default();
            let mut pending = vec![given.constraint];
            while let Some(ty) = pending.pop() {
                if parts.insert(types.resolve(ty)) {
                    pending.extend(types.children(ty));
                }
            }
            Rc::new(parts)
        };
        let constrained = &mut self.versions.constrained;
        constrained
            .entry(given.constraint)
            .or_insert_with(find)
            .clone()
    }

    /// Makes the parameters of a new version, and charges for it.
    pub fn version(&mut self, definition: &'a Definition, key: &Key) -> Version<'a> {
        let renamed = |placeholder: &TypeVar| TypeVar::of_kind("t", placeholder.kind);
        let mut variables: Vec<TypeVar> = key.placeholders.iter().map(renamed).collect();
        let images = ir::types_of(&variables);

        let own = self.types.variables(&definition.type_parameters);
        let mut types = Vec::with_capacity(own.len());
        for (known, variable) in key.types.iter().zip(own) {
            match known {
                Some(ty) => types.push(ty.instantiate(&key.placeholders, &images)),
                None => {
                    variables.push(variable);
                    types.push(variable.ty());
                }
            }
        }

        let origin = self.origin_of(definition.binder);
        let scope = self.types.enter(&definition.type_parameters, &types);
        let (mut passed, mut dictionaries) = (Vec::new(), Vec::new());
        for (known, &given) in key.dictionaries.iter().zip(&definition.givens) {
            match known {
                Some(known) => dictionaries.push(known.instantiate(&key.placeholders, &images)),
                None => {
                    let param = self.dictionary_parameters(&[given], origin)[0];
                    passed.push(param);
                    dictionaries.push(Dictionary::passed(param));
                }
            }
        }
        self.types.leave(scope);

        Version {
            meaning: Use {
                definition,
                types,
                dictionaries,
            },
            variables,
            passed,
            lineage: self.charge(definition, key),
        }
    }

    /// Counts a new version against the limits, and gives its lineage.
    fn charge(&mut self, definition: &Definition, key: &Key) -> Lineage {
        let versions = &mut self.versions;
        if key.is_general() {
            // A top-level definition has one general version, so no endless chain passes through
            // it. A local one is written anew with each version of the definition around it.
            let is_local = !self.program.definitions.contains_key(&key.binder);
            return versions.lineage.clone().filter(|_| is_local);
        }
        match versions.sizes.get(&key.binder) {
            Some(size) => versions.copied += size,
            None => {
                let size = expression_count(definition);
                versions.sizes.insert(key.binder, size);
            }
        }
        let size = size_of(&key.types, &key.dictionaries);
        Some(Rc::new(Ancestor {
            binder: key.binder,
            size,
            growth: versions.growth(key.binder, size),
            parent: versions.lineage.clone(),
        }))
    }

    /// Brings a definition's type parameters and givens into scope, as they are in a use.
    pub fn enter_use(&mut self, used: &Use) -> Entered {
        let definition = used.definition;
        self.enter(
            (&definition.type_parameters, &used.types),
            (&definition.givens, &used.dictionaries),
        )
    }
}
