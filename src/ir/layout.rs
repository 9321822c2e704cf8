//! The natural layout of a type: the slots that its values take in registers, fields and elements.
//!
//! Strategies differ in the types that they give to values. How a given type is laid out is the
//! same for all.

use super::{Data, DataId, Kind, OrderedSet, Type, TypeKind, TypeVar, field_types};
use lazyc_runtime::layout::{Descriptor, FLAT_WORDS, Held, Shape, constructor_tag};
use lazyc_runtime::slot::Kind as Slot;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// A layout known at compile time.
#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    /// Pointers first.
    pub slots: Vec<Slot>,
    pub descriptor: Descriptor,
}

impl Layout {
    fn single(slot: Slot, held: Held, narrow_bytes: u8) -> Self {
        let shape = if slot == Slot::Pointer {
            Shape::new(1, 0)
        } else {
            Shape::new(0, 1)
        };
        Self {
            slots: vec![slot],
            descriptor: Descriptor::new(shape, held, narrow_bytes),
        }
    }

    fn pointer() -> Self {
        Self::single(Slot::Pointer, Held::Itself, 0)
    }

    /// All that is known of a type with this descriptor.
    fn described_by(descriptor: Descriptor) -> Self {
        let shape = descriptor.shape();
        let mut slots = vec![Slot::Pointer; shape.pointers.into()];
        slots.resize(shape.words(), Slot::Int);
        Self { slots, descriptor }
    }

    pub fn pointers(&self) -> usize {
        self.descriptor.shape().pointers.into()
    }
}

/// How the values of a data type are built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Several constructors without fields: the constructor's index.
    Enumeration,
    /// One constructor, not recursive or mutable: its fields side by side, or an object of them if
    /// they take more than [`FLAT_WORDS`]. With one field, it is that field.
    Product,
    /// A pointer to an object, or an immediate for a constructor without fields.
    Objects,
}

impl Form {
    fn of(data: &Data, is_recursive: bool) -> Self {
        // A mutable value needs an address to have identity, and a recursive one to be finite.
        if data.mutable || is_recursive {
            Self::Objects
        } else if data.constructors.len() == 1 {
            Self::Product
        } else if data
            .constructors
            .iter()
            .all(|constructor| constructor.fields.is_empty())
        {
            Self::Enumeration
        } else {
            Self::Objects
        }
    }
}

/// How the constructors of a type of the form [`Form::Objects`] are numbered: those without fields
/// come first.
pub struct Family {
    pub nullary: u32,
    pub with_fields: u32,
    /// The number of each constructor, by its place in the declaration.
    cases: Vec<u32>,
}

impl Family {
    fn new(data: &Data) -> Self {
        let mut nullary = 0;
        for constructor in &data.constructors {
            if constructor.fields.is_empty() {
                nullary += 1;
            }
        }
        let mut next_nullary = 0;
        let mut next_with_fields = nullary;
        let mut cases = Vec::new();
        for constructor in &data.constructors {
            let next = if constructor.fields.is_empty() {
                &mut next_nullary
            } else {
                &mut next_with_fields
            };
            cases.push(*next);
            *next += 1;
        }
        Self {
            nullary,
            with_fields: cases.len() as u32 - nullary,
            cases,
        }
    }

    pub fn case(&self, constructor: u32) -> i64 {
        self.cases[constructor as usize].into()
    }

    /// The header's code and the pointer's tag for a constructor with fields.
    pub fn code_and_tag(&self, constructor: u32) -> (u32, u8) {
        let code = self.cases[constructor as usize] - self.nullary;
        (code, constructor_tag(code, self.with_fields))
    }
}

#[derive(Clone)]
enum Known {
    Static(Rc<Layout>),
    /// The layout depends on these open variables.
    Dynamic(Rc<[TypeVar]>),
}

/// Answers questions about layouts, and remembers the answer for each type.
pub struct Layouts {
    pub datas: Vec<Data>,
    forms: Vec<Form>,
    families: Vec<Family>,
    recursive: Vec<bool>,
    known: RefCell<FxHashMap<Type, Known>>,
}

impl Layouts {
    pub fn new(datas: &[Data]) -> Self {
        let recursive = find_recursive(datas);
        let mut forms = Vec::new();
        for (data, is_recursive) in datas.iter().zip(&recursive) {
            forms.push(Form::of(data, *is_recursive));
        }
        let families = datas.iter().map(Family::new).collect();
        Self {
            datas: datas.to_vec(),
            forms,
            families,
            recursive,
            known: RefCell::default(),
        }
    }

    /// The form of a tuple or data type.
    pub fn form(&self, ty: Type) -> Option<Form> {
        match ty.kind() {
            TypeKind::Tuple(_) => Some(Form::Product),
            TypeKind::Data(id, _) => Some(self.forms[id.0 as usize]),
            _ => None,
        }
    }

    pub fn family(&self, ty: Type) -> &Family {
        let TypeKind::Data(id, _) = ty.kind() else {
            unreachable!("only a data type has constructors to number")
        };
        &self.families[id.0 as usize]
    }

    pub fn is_recursive(&self, id: DataId) -> bool {
        self.recursive[id.0 as usize]
    }

    pub fn fields(&self, ty: Type, constructor: u32) -> Vec<Type> {
        field_types(&self.datas, ty, constructor)
    }

    /// The layout, unless it depends on an open type variable.
    pub fn of(&self, ty: Type) -> Option<Rc<Layout>> {
        if let Known::Static(layout) = self.lookup(ty) {
            Some(layout)
        } else {
            None
        }
    }

    /// Whether code needs a descriptor to move a value of the type.
    pub fn is_dynamic(&self, ty: Type) -> bool {
        ty.has_variables() && self.of(ty).is_none()
    }

    /// Whether every value of the type is one pointer word.
    pub fn is_word(&self, ty: Type) -> bool {
        self.of(ty)
            .is_some_and(|layout| layout.slots == [Slot::Pointer])
    }

    /// The open variables that the layout depends on, in order of first use.
    pub fn dependencies(&self, ty: Type) -> Rc<[TypeVar]> {
        if let Known::Dynamic(vars) = self.lookup(ty) {
            vars
        } else {
            Rc::new([])
        }
    }

    /// The narrowest kind that the type has.
    pub fn kind(&self, ty: Type) -> Kind {
        self.of(ty)
            .map_or(Kind::Open, |layout| Kind::Fixed(layout.descriptor))
    }

    fn lookup(&self, ty: Type) -> Known {
        if let Some(known) = self.known.borrow().get(&ty) {
            return known.clone();
        }
        let known = self.compute(ty);
        self.known.borrow_mut().insert(ty, known.clone());
        known
    }

    fn compute(&self, ty: Type) -> Known {
        let layout = match (ty.kind(), self.form(ty)) {
            (_, Some(Form::Product)) => return self.product(&self.fields(ty, 0)),
            (TypeKind::Data(id, _), Some(Form::Enumeration)) => {
                let fits_byte = self.datas[id.0 as usize].constructors.len() <= 256;
                Layout::single(Slot::Int, Held::Immediate, if fits_byte { 1 } else { 4 })
            }
            (TypeKind::Int | TypeKind::Descriptor(_), _) => {
                Layout::single(Slot::Int, Held::Immediate, 0)
            }
            (TypeKind::Char, _) => Layout::single(Slot::Int, Held::Immediate, 4),
            (TypeKind::Float, _) => Layout::single(Slot::Float, Held::InBox, 0),
            // A product of one lazy field has this layout too. It is evaluated while its field may
            // not be, so inside another `Lazy` it needs a box to say so.
            (TypeKind::Lazy(_), _) => Layout::single(Slot::Pointer, Held::InBox, 0),
            (TypeKind::Variable(var), _) => match var.kind {
                Kind::Open => return Known::Dynamic(Rc::new([*var])),
                Kind::Fixed(descriptor) => Layout::described_by(descriptor),
            },
            _ => Layout::pointer(),
        };
        Known::Static(Rc::new(layout))
    }

    fn product(&self, fields: &[Type]) -> Known {
        if let [only] = fields {
            return self.lookup(*only);
        }
        let mut slots = Vec::new();
        let mut vars = OrderedSet::default();
        for field in fields {
            match self.lookup(*field) {
                Known::Static(layout) => slots.extend(&layout.slots),
                Known::Dynamic(more) => vars.extend(more.iter().copied()),
            }
        }
        if !vars.is_empty() {
            return Known::Dynamic(vars.into_iter().collect());
        }
        if slots.len() > FLAT_WORDS {
            return Known::Static(Rc::new(Layout::pointer()));
        }
        // Pointers go first. The sort is stable, so each sort of word keeps its order.
        slots.sort_by_key(|slot| *slot != Slot::Pointer);
        let pointers = slots.iter().filter(|slot| **slot == Slot::Pointer).count();
        let shape = Shape::new(pointers as u16, (slots.len() - pointers) as u16);
        Known::Static(Rc::new(Layout {
            slots,
            descriptor: Descriptor::new(shape, Held::InBox, 0),
        }))
    }
}

/// For each data type, whether its declaration leads back to it.
fn find_recursive(datas: &[Data]) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = datas.iter().map(|_| graph.add_node(())).collect();
    for (data, node) in datas.iter().zip(&nodes) {
        let mut pending: Vec<Type> = Vec::new();
        for constructor in &data.constructors {
            pending.extend(&constructor.fields);
        }
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if let TypeKind::Data(id, _) = ty.kind() {
                graph.add_edge(*node, nodes[id.0 as usize], ());
            }
            for child in ty.kind().children() {
                if seen.insert(child) {
                    pending.push(child);
                }
            }
        }
    }
    let mut recursive = vec![false; datas.len()];
    for group in petgraph::algo::tarjan_scc(&graph) {
        for node in &group {
            recursive[node.index()] = group.len() > 1 || graph.contains_edge(*node, *node);
        }
    }
    recursive
}
