//! Building objects and flat products, and taking them apart.
//!
//! ```text
//! let p = (x, s)             no code: p stands for the words of s and then those of x
//! let c = Cons(y, ys)        Push y; Push ys; Pack <Data 2+0 code 0> tag 2
//! ```
//!
//! Where all the layouts are static, an object is one instruction. Otherwise its header is summed
//! from descriptors, and its [fields](super::fields) are written one by one.

use super::Lowering;
use super::code::{Operand, Words, bits, int, word_at};
use super::dynamic::{BORROWED, Home, KEPT, PAYLOAD, is_borrowed};
use super::fields::{Cursor, Field};
use crate::ir::layout::Form;
use crate::ir::{Atom, Type, Var, data_of};
use lazyc_gcode::{Comparison, Instruction, Kind, Region, StaticWord};
use lazyc_runtime::layout::{EVALUATED, FLAT_WORDS, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

/// The offset of the first field from a pointer that is tagged as evaluated.
pub const BOX_PAYLOAD: Operand = int(WORD as i64 - EVALUATED as i64);

/// What is made, apart from its fields.
#[derive(Clone, Copy)]
pub struct Blueprint {
    pub kind: ObjectKind,
    pub code: u32,
    pub tag: u8,
    /// Whether it may be static if all its words are known.
    pub immutable: bool,
}

impl Blueprint {
    /// A box, or a product that is too large to flatten.
    pub const BOX: Self = Self {
        kind: ObjectKind::Data,
        code: 0,
        tag: EVALUATED,
        immutable: true,
    };

    /// The header of an object of these words.
    fn header(self, words: &[Operand]) -> Header {
        let is_pointer = |word: &&Operand| word.kind() == Kind::Pointer;
        let pointers = words.iter().filter(is_pointer).count();
        let shape = Shape::new(pointers as u16, (words.len() - pointers) as u16);
        Header::new(self.kind, shape, self.code)
    }
}

/// All the words of fields with static layouts, pointers first.
fn flatten(fields: &[Field]) -> Words {
    let mut words = Words::new();
    for field in fields {
        words.extend_from_slice(&field.words);
    }
    words.sort_by_key(|word| word.kind() != Kind::Pointer);
    words
}

impl Lowering<'_> {
    /// Applies constructor `index` of `ty`.
    pub fn construct(&mut self, ty: Type, index: u32, fields: &[Atom]) -> Words {
        let mut fields: Vec<Field> = fields.iter().map(|field| self.field(*field)).collect();
        if self.layouts.form(ty) == Some(Form::Objects) {
            let (code, tag) = self.layouts.family(ty).code_and_tag(index);
            let blueprint = Blueprint {
                kind: ObjectKind::Data,
                code,
                tag,
                immutable: data_of(&self.layouts.datas, ty).is_some_and(|data| !data.mutable),
            };
            let object = self.allocate(blueprint, &fields);
            self.count_dictionary(ty, object);
            return smallvec![object];
        }
        if fields.len() == 1 {
            let only = fields.remove(0);
            return self.same_value(only.words, only.ty, ty);
        }
        if self.layouts.is_dynamic(ty) {
            return self.construct_dynamic(ty, &fields);
        }
        let words = flatten(&fields);
        if words.len() > FLAT_WORDS {
            smallvec![self.allocate(Blueprint::BOX, &fields)]
        } else {
            words
        }
    }

    /// The words of a product of one field as those of the field, or the other way round.
    ///
    /// Their layouts differ only if the product strictly contains itself, as `Fix` of a strict pair
    /// does. Then it has no values and this code never runs, but it must still be well formed.
    fn same_value(&self, words: Words, from: Type, to: Type) -> Words {
        match (self.layouts.of(from), self.layouts.of(to)) {
            (Some(from), Some(to)) if from.slots != to.slots => {
                let zero = |kind: &Kind| Operand::Constant(*kind, 0);
                to.slots.iter().map(zero).collect()
            }
            _ => words,
        }
    }

    /// The kept form of a product, which may turn out to be an object, wide, or one word.
    fn construct_dynamic(&mut self, ty: Type, fields: &[Field]) -> Words {
        let size = self.size_of(fields.iter().map(|field| field.ty));
        let is_object = self.exceeds_flat(size);

        // Both sides give the memory to fill, and the fields as they are once that has been made.
        let in_heap = |this: &mut Self| {
            let (object, kept) = this.allocate_keeping(Blueprint::BOX, size, fields);
            this.with_fields(&[object, BOX_PAYLOAD], &kept)
        };
        let in_scratch = |this: &mut Self| {
            let scratch = this.scratch(size);
            this.with_fields(&[scratch, PAYLOAD], fields)
        };
        let kinds = self.slots_with_fields(&KEPT, fields);
        let words = self.choose(is_object, &kinds, in_heap, in_scratch);
        let (memory, offset) = (words[0], words[1]);
        let fields = self.fields_again(&words[KEPT.len()..], fields);
        self.count_layout(size);
        let cursor = self.cursor_at(memory, offset, size, Region::ANY);
        self.fill(cursor, &fields);

        let descriptor = self.descriptor(ty);
        let single = |this: &mut Self| {
            let object = this.code.cast(memory, Kind::Int);
            let place = word_at(0, Region::ANY);
            let only_word = this.code.load(Kind::Int, memory, offset, place);
            let word = this.code.select(is_object, object, only_word);
            this.keep_single(word, descriptor)
        };
        self.by_size(descriptor, &KEPT, |_| smallvec![memory, offset], single)
    }

    /// The words of `first`, and then those of the fields, with the dynamic ones borrowed.
    fn with_fields(&mut self, first: &[Operand], fields: &[Field]) -> Words {
        let mut words = Words::from_slice(first);
        for field in fields {
            if self.layouts.is_dynamic(field.ty) {
                words.push(self.borrow(&field.words));
                continue;
            }
            for (word, kind) in field.words.iter().zip(self.slots(field.ty)) {
                words.push(self.code.cast(*word, kind));
            }
        }
        words
    }

    /// The kinds of what [`Self::with_fields`] gives.
    fn slots_with_fields(&self, first: &[Kind], fields: &[Field]) -> Vec<Kind> {
        let mut kinds = first.to_vec();
        for field in fields {
            kinds.extend(self.slots(field.ty));
        }
        kinds
    }

    /// Undoes [`Self::with_fields`], given the words after the first.
    fn fields_again(&self, mut words: &[Operand], fields: &[Field]) -> Vec<Field> {
        let mut again = Vec::new();
        for &Field { ty, .. } in fields {
            let (own, others) = words.split_at(self.slots(ty).len());
            again.push(Field {
                ty,
                words: own.into(),
            });
            words = others;
        }
        again
    }

    pub fn allocate(&mut self, blueprint: Blueprint, fields: &[Field]) -> Operand {
        if fields.iter().any(|field| self.layouts.is_dynamic(field.ty)) {
            let size = self.size_of(fields.iter().map(|field| field.ty));
            let (object, kept) = self.allocate_unfilled(blueprint, size, fields);
            let cursor = self.cursor(object, blueprint.tag, size, Region::ANY);
            self.fill(cursor, &kept);
            return object;
        }
        let words = flatten(fields);
        let known: Option<Vec<StaticWord>> = words.iter().map(|word| word.as_static()).collect();
        match known {
            Some(mut known) if blueprint.immutable => {
                known.insert(0, StaticWord::Raw(blueprint.header(&words).0));
                Operand::Address(self.read_only(known), blueprint.tag)
            }
            _ => self.pack(blueprint, words),
        }
    }

    /// An object for these fields, and the fields in a form that outlasts its allocation. Borrowed
    /// ones are copied aside only when the allocation is about to collect.
    fn allocate_unfilled(
        &mut self,
        blueprint: Blueprint,
        size: Operand,
        fields: &[Field],
    ) -> (Operand, Vec<Field>) {
        if !fields.iter().any(|field| self.is_borrowed_field(field)) {
            return self.allocate_keeping(blueprint, size, fields);
        }
        let collecting = |this: &mut Self| {
            let (object, kept) = this.allocate_keeping(blueprint, size, fields);
            this.with_fields(&[object], &kept)
        };
        let at_once = |this: &mut Self| {
            let object = this.alloc(blueprint, size);
            this.with_fields(&[object], fields)
        };
        let kinds = self.slots_with_fields(&[Kind::Pointer], fields);
        let count = self.word_count(size);
        let is_full = self.code.compute(&[count], Instruction::IsFull, Kind::Int);
        let words = self.choose(is_full, &kinds, collecting, at_once);
        (words[0], self.fields_again(&words[1..], fields))
    }

    fn is_borrowed_field(&self, field: &Field) -> bool {
        self.layouts.is_dynamic(field.ty) && is_borrowed(&field.words)
    }

    /// As [`Self::allocate_unfilled`], but always keeps the fields.
    fn allocate_keeping(
        &mut self,
        blueprint: Blueprint,
        size: Operand,
        fields: &[Field],
    ) -> (Operand, Vec<Field>) {
        let mut kept = Vec::new();
        for field in fields {
            let mut words = field.words.clone();
            if self.is_borrowed_field(field) {
                let descriptor = self.descriptor(field.ty);
                words = self.keep(words[0], descriptor);
            }
            kept.push(Field {
                ty: field.ty,
                words,
            });
        }
        (self.alloc(blueprint, size), kept)
    }

    fn alloc(&mut self, blueprint: Blueprint, size: Operand) -> Operand {
        let shape = self.shape_in(size);
        let shapeless = Header::new(blueprint.kind, Shape::default(), blueprint.code);
        let header = self.code.add(shape, bits(shapeless.0));
        let words = self.word_count(size);
        let instruction = Instruction::Alloc { tag: blueprint.tag };
        self.code
            .compute(&[header, words], instruction, Kind::Pointer)
    }

    /// Allocates an object of these words, whose pointers come first.
    pub fn pack(&mut self, blueprint: Blueprint, mut words: Words) -> Operand {
        let is_thunk = blueprint.kind == ObjectKind::Thunk;
        if is_thunk && words.is_empty() {
            // Its update needs a word for the value.
            words.push(int(0));
        }
        let header = blueprint.header(&words);
        let fields = words.len() as u32;
        let instruction = if is_thunk {
            Instruction::MkApp { header, fields }
        } else {
            Instruction::Pack {
                header,
                fields,
                tag: blueprint.tag,
            }
        };
        self.code.compute(&words, instruction, Kind::Pointer)
    }

    fn fill(&mut self, mut cursor: Cursor, fields: &[Field]) {
        cursor.is_alone = fields.len() == 1;
        for (index, field) in fields.iter().enumerate() {
            if index > 0 {
                let previous = self.descriptor(fields[index - 1].ty);
                self.advance(&mut cursor, previous);
            }
            self.write_field(cursor, field);
        }
    }

    /// Binds the fields of a value that constructor `index` made.
    pub fn bind_fields(&mut self, value: Atom, index: u32, fields: &[Var]) {
        let ty = value.ty();
        let words = self.atom(value);
        let types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        let is_dynamic = types.iter().any(|ty| self.layouts.is_dynamic(*ty));

        if self.layouts.form(ty) == Some(Form::Objects) {
            let (_, tag) = self.layouts.family(ty).code_and_tag(index);
            if is_dynamic {
                let size = self.size_of(types);
                let cursor = self.cursor(words[0], tag, size, Region::ANY);
                self.bind_at(cursor, fields, Home::Own);
            } else {
                self.bind_static(words[0], tag, fields);
            }
        } else if let [only] = fields {
            let words = self.same_value(words, ty, only.ty);
            self.settle(*only, words, self.home_of(value));
        } else if is_dynamic {
            let size = self.size_of(types);
            let address = self.address_of_product(&words, size);
            self.count_layout(size);
            let cursor = self.cursor_at(address, int(0), size, Region::ANY);
            self.bind_at(cursor, fields, Home::Unknown);
        } else if self.slots_of_all(&types).len() > FLAT_WORDS {
            self.bind_static(words[0], EVALUATED, fields);
        } else {
            for (field, words) in fields.iter().zip(self.unflatten(&words, &types)) {
                self.bind(*field, words);
            }
        }
    }

    /// The address of the words of a dynamic product with this size, however it is held.
    fn address_of_product(&mut self, value: &[Operand], size: Operand) -> Operand {
        let word = self.borrow(value);
        let spilled = |this: &mut Self| {
            let scratch = this.scratch(size);
            let place = word_at(0, Region::ANY);
            this.code.store(scratch, PAYLOAD, place, word, false);
            smallvec![this.borrow(&[scratch, PAYLOAD])]
        };
        let in_memory = |this: &mut Self| {
            let is_object = this.exceeds_flat(size);
            let offset = this.code.select(is_object, BOX_PAYLOAD, int(0));
            smallvec![this.code.add(word, offset)]
        };
        let words = self.word_count(size);
        let is_single = self.code.compare(Comparison::Equal, words, int(1));
        self.choose(is_single, &BORROWED, spilled, in_memory)[0]
    }

    /// Binds all the fields of an object, of which some are dynamic. Those that stay borrowed have
    /// this home. A descriptor among them comes before the fields that need it.
    pub fn bind_at(&mut self, mut cursor: Cursor, fields: &[Var], home: Home) {
        cursor.is_alone = fields.len() == 1;
        for (index, &field) in fields.iter().enumerate() {
            if index > 0 {
                let previous = self.descriptor(fields[index - 1].ty);
                self.advance(&mut cursor, previous);
            }
            // Reading a dynamic field may copy it, which no back end would find to be dead.
            if self.layouts.is_dynamic(field.ty) && self.uses.of(field) == 0 {
                continue;
            }
            let words = self.read_field_for(field, cursor);
            let home = if is_borrowed(&words) { home } else { Home::Own };
            self.settle(field, words, home);
        }
    }

    /// Binds all the fields of an object, of which none is dynamic.
    pub fn bind_static(&mut self, object: Operand, tag: u8, fields: &[Var]) {
        let types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        for (field, words) in fields.iter().zip(self.read_object(object, tag, &types)) {
            self.bind(*field, words);
        }
    }

    /// The first fields of an object, whose layouts are static.
    pub fn read_object(&mut self, object: Operand, tag: u8, types: &[Type]) -> Vec<Words> {
        let kinds = self.slots_of_all(types);
        if kinds.is_empty() {
            return vec![Words::new(); types.len()];
        }
        let split = Instruction::Split {
            tag,
            fields: kinds.clone(),
        };
        let words = self.code.run(&[object], split, &kinds);
        self.unflatten(&words, types)
    }

    /// The slots of fields with static layouts, pointers first.
    fn slots_of_all(&self, types: &[Type]) -> Vec<Kind> {
        let mut kinds: Vec<Kind> = types.iter().flat_map(|ty| self.slots(*ty)).collect();
        kinds.sort_by_key(|kind| *kind != Kind::Pointer);
        kinds
    }

    /// Undoes [`flatten`].
    fn unflatten(&self, words: &[Operand], types: &[Type]) -> Vec<Words> {
        let mut next_pointer = 0;
        let mut next_raw = words.partition_point(|word| word.kind() == Kind::Pointer);
        let mut fields = Vec::new();
        for ty in types {
            let mut field = Words::new();
            for kind in self.slots(*ty) {
                let next = match kind {
                    Kind::Pointer => &mut next_pointer,
                    Kind::Int | Kind::Float => &mut next_raw,
                };
                field.push(words[*next]);
                *next += 1;
            }
            fields.push(field);
        }
        fields
    }
}
