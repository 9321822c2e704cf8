//! The natural layout of a type: the slots that its values take in registers, fields and elements.
//!
//! Strategies differ in the types that they give to values. How a given type is laid out is the
//! same for all.
//!
//! A layout may depend on *unknowns*: open type variables, and their applications such as `m<a>`.

mod recursion;

use super::{Data, DataId, Footprint, Kind, OrderedSet, Type, TypeKind, TypeVar, field_types};
use internment::Intern;
use lazyc_runtime::layout::{Descriptor, FLAT_WORDS, Held, Shape, constructor_tag};
use lazyc_runtime::slot::Kind as Slot;
use recursion::{find_recursive, find_transparent};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// How deeply the products of a [`Footprint`] may nest. An operator that is more involved is left
/// to its descriptor, and a greater limit would let a footprint grow exponentially for longer.
const DEEPEST_FOOTPRINT: u32 = 3;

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
    /// they take more than [`FLAT_WORDS`]. With one field, it is that field. A recursive type of
    /// one strict field is a product too, if that gives it a finite layout.
    Product,
    /// A pointer to an object, or an immediate for a constructor without fields.
    Objects,
}

impl Form {
    fn of(data: &Data, contains_itself: bool) -> Self {
        // A mutable value needs an address to have identity, and a recursive one to be finite. A
        // dictionary is passed and captured far more often than it is built.
        if data.mutable || contains_itself || data.is_dictionary {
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
    /// The layout depends on these unknowns.
    Dynamic(Rc<[Type]>),
}

/// Answers questions about layouts, and remembers the answer for each type.
pub struct Layouts {
    pub datas: Vec<Data>,
    forms: Vec<Form>,
    families: Vec<Family>,
    recursive: Vec<bool>,
    /// For each recursive type that is a product, a type over its parameters with its layout.
    transparent: Vec<Option<Type>>,
    known: RefCell<FxHashMap<Type, Known>>,
    open_variables: RefCell<FxHashMap<Type, Rc<[TypeVar]>>>,
}

impl Layouts {
    pub fn new(datas: &[Data]) -> Self {
        let recursive = find_recursive(datas);
        let transparent = find_transparent(datas, &recursive);
        let mut forms = Vec::new();
        for (index, data) in datas.iter().enumerate() {
            forms.push(Form::of(
                data,
                recursive[index] && transparent[index].is_none(),
            ));
        }
        let families = datas.iter().map(Family::new).collect();
        Self {
            datas: datas.to_vec(),
            forms,
            families,
            recursive,
            transparent,
            known: RefCell::default(),
            open_variables: RefCell::default(),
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

    /// If the type is recursive and yet a product: its one field, as that is declared.
    pub fn transparent_field(&self, ty: Type) -> Option<Type> {
        let TypeKind::Data(DataId(id), _) = ty.kind() else {
            return None;
        };
        self.transparent[*id as usize]?;
        Some(self.datas[*id as usize].constructors[0].fields[0])
    }

    /// The types whose layouts, side by side, make that of this one, if it is made of others.
    pub fn parts(&self, ty: Type) -> Option<Vec<Type>> {
        if let Some((head, args)) = ty.as_application() {
            return match head.kind.footprint()? {
                Footprint::Fixed(_) => None,
                footprint => Some(vec![footprint.example(args)]),
            };
        }
        if let TypeKind::Data(DataId(id), args) = ty.kind()
            && let Some(laid_like) = self.transparent[*id as usize]
        {
            let params = &self.datas[*id as usize].params;
            return Some(vec![laid_like.instantiate(params, args)]);
        }
        (self.form(ty) == Some(Form::Product)).then(|| self.fields(ty, 0))
    }

    pub fn fields(&self, ty: Type, constructor: u32) -> Vec<Type> {
        field_types(&self.datas, ty, constructor)
    }

    /// The layout, unless it depends on an unknown.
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

    /// The unknowns that the layout depends on, in order of first use.
    pub fn dependencies(&self, ty: Type) -> Rc<[Type]> {
        if let Known::Dynamic(unknowns) = self.lookup(ty) {
            unknowns
        } else {
            Rc::new([])
        }
    }

    /// The variables from whose descriptors that of a type or operator can be built.
    pub fn open_variables(&self, ty: Type) -> Rc<[TypeVar]> {
        if !ty.has_variables() {
            return Rc::new([]);
        }
        if let Some(known) = self.open_variables.borrow().get(&ty) {
            return known.clone();
        }
        let (parameters, body) = ty.saturated();
        let mut found = OrderedSet::default();
        for unknown in self.dependencies(body).iter() {
            let (head, args) = unknown
                .as_application()
                .expect("a variable heads an unknown");
            found.insert(head);
            // Nothing says which of its arguments the operator looks at.
            for arg in args {
                found.extend(self.open_variables(*arg).iter());
            }
        }
        found.retain(|var| !parameters.contains(var));
        let found: Rc<[TypeVar]> = found.into_iter().collect();
        self.open_variables.borrow_mut().insert(ty, found.clone());
        found
    }

    /// The narrowest kind that the type or operator has.
    pub fn kind(&self, ty: Type) -> Kind {
        let (parameters, body) = ty.saturated();
        let footprint = self.footprint(body, &parameters, DEEPEST_FOOTPRINT);
        let kinds: Vec<Kind> = parameters.iter().map(|var| var.kind).collect();
        Kind::taking(&kinds, footprint.map_or(Kind::Type, Kind::Laid))
    }

    /// The layout of an operator's body, if that depends on nothing but its parameters.
    fn footprint(&self, ty: Type, parameters: &[TypeVar], depth: u32) -> Option<Footprint> {
        if let Some(layout) = self.of(ty) {
            return Some(Footprint::Fixed(layout.descriptor));
        }
        if let Some(position) = parameters.iter().position(|var| var.ty() == ty) {
            return Some(Footprint::Argument(position));
        }
        let parts = self.parts(ty)?;
        if let [only] = parts[..] {
            return self.footprint(only, parameters, depth);
        }
        let mut footprints = Vec::new();
        for part in parts {
            footprints.push(self.footprint(part, parameters, depth.checked_sub(1)?)?);
        }
        Some(Footprint::Product(Intern::new(footprints)))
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
        if let Some(parts) = self.parts(ty) {
            return self.product(&parts);
        }
        if let Some((head, _)) = ty.as_application() {
            return match head.kind.footprint() {
                Some(Footprint::Fixed(fixed)) => Known::Static(Layout::described_by(fixed).into()),
                _ => Known::Dynamic(Rc::new([ty])),
            };
        }
        let layout = match (ty.kind(), self.form(ty)) {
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
            _ => Layout::pointer(),
        };
        Known::Static(Rc::new(layout))
    }

    fn product(&self, fields: &[Type]) -> Known {
        if let [only] = fields {
            return self.lookup(*only);
        }
        let mut slots = Vec::new();
        let mut unknowns = OrderedSet::default();
        for field in fields {
            match self.lookup(*field) {
                Known::Static(layout) => slots.extend(&layout.slots),
                Known::Dynamic(more) => unknowns.extend(more.iter().copied()),
            }
        }
        if !unknowns.is_empty() {
            return Known::Dynamic(unknowns.into_iter().collect());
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
