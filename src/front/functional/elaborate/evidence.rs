//! Evidence in, what is known of its dictionary out.
//!
//! The same evidence can give another dictionary in each version of a definition, since a given
//! may be known in one and passed in the next. Dictionaries are hash-consed, so they can be part
//! of a version's key, and one that is huge as a tree stays small. Nothing here writes any IR.

use internment::Intern;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::types::Scope;
use crate::front::functional::typed::{Evidence, EvidenceId, Given, GivenId, InstanceId};
use crate::front::types::Type;
use crate::ir::{self, TypeVar, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dictionary(Intern<Node>);

#[derive(PartialEq, Eq, Hash)]
pub enum Source {
    /// An instance, at types for its parameters and dictionaries for its context.
    Instance(InstanceId, Vec<ir::Type>, Vec<Dictionary>),
    /// A variable that holds it, lazily.
    Passed(Var),
    /// A field of a dictionary that is passed or cyclic.
    Superclass(Dictionary, usize),
    /// Closes a cycle: the instance around this one, where 0 is the nearest. It is replaced as soon
    /// as a dictionary is taken apart, by [`Dictionary::arguments`].
    Enclosing(u32),
}

#[derive(PartialEq, Eq, Hash)]
struct Node {
    source: Source,
    /// As a tree with its types, saturating.
    size: u32,
    /// How many enclosing instances it refers to.
    loose: u32,
    is_cyclic: bool,
    /// Whether it is made of instances alone.
    is_known: bool,
    /// Whether it mentions a variable or a type variable.
    is_open: bool,
}

impl Dictionary {
    pub fn new(source: Source) -> Dictionary {
        let mut node = Node {
            size: 1,
            loose: 0,
            is_cyclic: false,
            is_known: matches!(source, Source::Instance(..) | Source::Enclosing(_)),
            is_open: matches!(source, Source::Passed(_)),
            source,
        };
        for part in node.source.parts() {
            node.size = node.size.saturating_add(part.0.size);
            node.loose = node.loose.max(part.0.loose);
            node.is_cyclic |= part.0.is_cyclic;
            node.is_known &= part.0.is_known;
            node.is_open |= part.0.is_open;
        }
        match &node.source {
            Source::Instance(_, types, _) => {
                node.loose = node.loose.saturating_sub(1);
                for ty in types {
                    node.size = node.size.saturating_add(ty.size());
                    node.is_open |= ty.has_variables();
                }
            }
            Source::Enclosing(distance) => (node.loose, node.is_cyclic) = (distance + 1, true),
            Source::Passed(_) | Source::Superclass(..) => {}
        }
        Dictionary(Intern::new(node))
    }

    pub fn passed(var: Var) -> Dictionary {
        Dictionary::new(Source::Passed(var))
    }

    pub fn source(self) -> &'static Source {
        &self.0.as_ref().source
    }

    pub fn size(self) -> u32 {
        self.0.size
    }

    pub fn is_known(self) -> bool {
        self.0.is_known
    }

    pub fn is_closed(self) -> bool {
        !self.0.is_open
    }

    /// The dictionaries for an instance's context.
    pub fn arguments(self) -> Vec<Dictionary> {
        let parts = self.source().parts().iter();
        parts.map(|part| part.unrolled(0, self)).collect()
    }

    /// Puts `whole` for each reference to the instance that is `distance` outside this dictionary.
    fn unrolled(self, distance: u32, whole: Dictionary) -> Dictionary {
        match self.source() {
            _ if self.0.loose <= distance => self,
            Source::Instance(instance, types, arguments) => {
                let unroll = |argument: &Dictionary| argument.unrolled(distance + 1, whole);
                let arguments = arguments.iter().map(unroll).collect();
                Dictionary::new(Source::Instance(*instance, types.clone(), arguments))
            }
            _ => whole,
        }
    }

    /// Replaces type variables in a known dictionary. It walks the tree, so that must be small.
    pub fn instantiate(self, variables: &[TypeVar], images: &[ir::Type]) -> Dictionary {
        match self.source() {
            Source::Instance(instance, types, arguments) if !self.is_closed() => {
                let types = types.iter().map(|ty| ty.instantiate(variables, images));
                let arguments = arguments.iter().map(|it| it.instantiate(variables, images));
                let source = Source::Instance(*instance, types.collect(), arguments.collect());
                Dictionary::new(source)
            }
            _ => self,
        }
    }

    /// The type variables and the variables that it mentions, perhaps more than once.
    pub fn mentions(self) -> (Vec<TypeVar>, Vec<Var>) {
        let (mut variables, mut passed) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        while let Some(dictionary) = pending.pop() {
            if dictionary.is_closed() || !seen.insert(dictionary) {
                continue;
            }
            match dictionary.source() {
                Source::Instance(_, types, _) => {
                    for ty in types {
                        ty.each_variable(&mut |variable| variables.push(variable));
                    }
                }
                Source::Passed(var) => passed.push(*var),
                Source::Superclass(..) | Source::Enclosing(_) => {}
            }
            pending.extend(dictionary.source().parts());
        }
        (variables, passed)
    }
}

impl Source {
    fn parts(&self) -> &[Dictionary] {
        match self {
            Source::Instance(_, _, arguments) => arguments,
            Source::Superclass(subclass, _) => std::slice::from_ref(subclass),
            Source::Passed(_) | Source::Enclosing(_) => &[],
        }
    }
}

/// What [`Elaborator::leave`] needs to undo an [`Elaborator::enter`].
pub struct Entered {
    types: Option<Scope>,
    hidden: Vec<(GivenId, Option<Dictionary>)>,
}

/// The state of one walk over evidence.
#[derive(Default)]
struct Walk {
    /// The instances that it is inside, outermost first.
    path: Vec<EvidenceId>,
    done: FxHashMap<EvidenceId, Dictionary>,
}

impl Elaborator<'_> {
    /// Has `types` stand for `parameters` and `dictionaries` for `givens`, until
    /// [`Elaborator::leave`].
    pub fn enter(
        &mut self,
        (parameters, types): (&[Type], &[ir::Type]),
        (givens, dictionaries): (&[Given], &[Dictionary]),
    ) -> Entered {
        let mut hidden = Vec::with_capacity(givens.len());
        for (given, &dictionary) in givens.iter().zip(dictionaries) {
            hidden.push((given.id, self.givens.insert(given.id, dictionary)));
        }
        Entered {
            types: self.types.enter(parameters, types),
            hidden,
        }
    }

    /// Brings the parameters and the context of a dictionary's instance into scope.
    pub fn enter_instance(&mut self, dictionary: Dictionary) -> Entered {
        let Source::Instance(instance, types, _) = dictionary.source() else {
            unreachable!("the dictionary is an instance's");
        };
        let instance = self.program.instance(*instance);
        let arguments = dictionary.arguments();
        self.enter(
            (&instance.parameters, types),
            (&instance.givens, &arguments),
        )
    }

    pub fn leave(&mut self, entered: Entered) {
        self.types.leave(entered.types);
        for (given, dictionary) in entered.hidden {
            match dictionary {
                Some(dictionary) => self.givens.insert(given, dictionary),
                None => self.givens.remove(&given),
            };
        }
    }

    pub fn dictionaries_for(&mut self, evidence: &[EvidenceId]) -> Vec<Dictionary> {
        evidence.iter().map(|&it| self.dictionary(it)).collect()
    }

    pub fn dictionary(&mut self, evidence: EvidenceId) -> Dictionary {
        self.dictionary_in_scope(evidence)
            .expect("evidence mentions only givens that are in scope")
    }

    /// Gives nothing if the evidence needs a given that a pattern has yet to bring into scope.
    pub fn dictionary_in_scope(&mut self, evidence: EvidenceId) -> Option<Dictionary> {
        self.evaluate_evidence(evidence, &mut Walk::default())
    }

    fn evaluate_evidence(&mut self, id: EvidenceId, walk: &mut Walk) -> Option<Dictionary> {
        match self.program.evidence(id) {
            Evidence::Unsolved => unreachable!("the program has no errors"),
            Evidence::Given(given) => self.givens.get(given).copied(),
            Evidence::Same(other) => self.evaluate_evidence(*other, walk),
            Evidence::Superclass(subclass, index) => {
                let subclass = self.dictionary_in_scope(*subclass)?;
                Some(self.superclass(subclass, *index))
            }
            Evidence::Instance {
                instance,
                types,
                arguments,
            } => {
                if let Some(&done) = walk.done.get(&id) {
                    return Some(done);
                }
                if let Some(distance) = walk.path.iter().rev().position(|&outer| outer == id) {
                    return Some(Dictionary::new(Source::Enclosing(distance as u32)));
                }
                walk.path.push(id);
                let mut context = Vec::with_capacity(arguments.len());
                for &argument in arguments {
                    context.push(self.evaluate_evidence(argument, walk)?);
                }
                walk.path.pop();
                let types = self.types.translate_all(types);
                let dictionary = Dictionary::new(Source::Instance(*instance, types, context));
                // A reference to an enclosing instance is right only at this depth.
                if dictionary.0.loose == 0 && !walk.path.is_empty() {
                    walk.done.insert(id, dictionary);
                }
                Some(dictionary)
            }
        }
    }

    fn superclass(&mut self, subclass: Dictionary, index: usize) -> Dictionary {
        // The superclass of a cyclic dictionary is built from that of its argument, and so on round
        // the cycle. Working it out here would not end, so it is left to run time.
        if matches!(subclass.source(), Source::Instance(..)) && !subclass.0.is_cyclic {
            self.superclass_of_instance(subclass, index)
        } else {
            Dictionary::new(Source::Superclass(subclass, index))
        }
    }

    /// What an instance's declaration gives for a superclass.
    pub fn superclass_of_instance(&mut self, subclass: Dictionary, index: usize) -> Dictionary {
        let Source::Instance(instance, ..) = subclass.source() else {
            unreachable!("the dictionary is an instance's");
        };
        if let Some(&known) = self.superclasses.get(&(subclass, index)) {
            return known;
        }
        // Undecidable instances can define a superclass by itself. That is a loop of the program's,
        // so a question that comes round again is left to run time.
        let field = Dictionary::new(Source::Superclass(subclass, index));
        self.superclasses.insert((subclass, index), field);
        let entered = self.enter_instance(subclass);
        let superclass = self.dictionary(self.program.instance(*instance).superclasses[index]);
        self.leave(entered);
        self.superclasses.insert((subclass, index), superclass);
        superclass
    }

    /// The type of the evaluated dictionary.
    pub fn dictionary_type(&mut self, dictionary: Dictionary) -> ir::Type {
        let lazy = match dictionary.source() {
            Source::Instance(instance, types, _) => {
                let instance = self.program.instance(*instance);
                let scope = self.types.enter(&instance.parameters, types);
                let arguments = self.types.translate_all(&instance.arguments);
                self.types.leave(scope);
                return self.types.application(instance.class, arguments);
            }
            Source::Passed(var) => var.ty,
            Source::Superclass(subclass, index) => {
                let subclass = self.dictionary_type(*subclass);
                self.types.fields(subclass, 0)[*index]
            }
            Source::Enclosing(_) => unreachable!("a cycle is unrolled when it is taken apart"),
        };
        lazy.forced().expect("a dictionary is held lazily")
    }
}
