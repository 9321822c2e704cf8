//! Building and reading objects and flat products. Both hold the pointers of all fields in order, then the raw words.

use super::Lowering;
use super::calls::payload;
use super::code::{Operand, Words, bits, int, word_at};
use super::dynamic::PAIR;
use crate::ir::layout::Form;
use crate::ir::{Atom, Type, TypeKind, record_fields};
use lazyc_gcode::{Counter, Instruction, Kind, Region, StaticWord};
use lazyc_runtime::layout::{EVALUATED, FLAT_WORDS, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

pub struct Field {
    pub ty: Type,
    pub words: Words,
}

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
}

/// The place of the next field of an object: the offsets of its pointers and of its raw words.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub object: Operand,
    pub pointers: Operand,
    pub raws: Operand,
    pub region: Region,
    /// Whether the object may be old.
    pub shared: bool,
}

/// All the words of fields with static layouts, pointers first.
pub fn flatten(fields: &[Field]) -> Words {
    let mut words: Words = fields
        .iter()
        .flat_map(|field| field.words.iter().copied())
        .collect();
    words.sort_by_key(|word| word.kind() != Kind::Pointer);
    words
}

impl Lowering<'_> {
    pub fn field(&mut self, atom: Atom) -> Field {
        Field {
            ty: atom.ty(),
            words: self.atom(atom),
        }
    }

    pub fn construct(&mut self, ty: Type, index: u32, fields: &[Atom]) -> Words {
        let mut fields: Vec<Field> = fields.iter().map(|field| self.field(*field)).collect();
        if self.layouts.form(ty) == Some(Form::Objects) {
            let (code, tag) = self.layouts.family(ty).code_and_tag(index);
            let immutable =
                crate::ir::data_of(&self.layouts.datas, ty).is_some_and(|data| !data.mutable);
            return smallvec![self.allocate(
                Blueprint {
                    kind: ObjectKind::Data,
                    code,
                    tag,
                    immutable
                },
                &fields
            )];
        }
        if fields.len() == 1 {
            return fields.remove(0).words;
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

    fn construct_dynamic(&mut self, ty: Type, fields: &[Field]) -> Words {
        let (descriptor, shape) = (
            self.descriptor(ty),
            self.shape_of(fields.iter().map(|field| field.ty)),
        );
        let is_object = self.exceeds_flat(shape);
        let object = |this: &mut Self| smallvec![this.allocate(Blueprint::BOX, fields), int(0)];
        self.choose(is_object, &PAIR, object, |this| {
            let scratch = this.scratch(shape);
            this.fill(scratch, 0, shape, fields);
            this.by_size(
                descriptor,
                &PAIR,
                |_| smallvec![scratch, int(0)],
                |this| {
                    let word =
                        this.code
                            .load(Kind::Int, scratch, payload(0), word_at(0, Region::ANY));
                    this.split_word(word, descriptor)
                },
            )
        })
    }

    pub fn allocate(&mut self, blueprint: Blueprint, fields: &[Field]) -> Operand {
        let Blueprint {
            kind,
            code,
            tag,
            immutable,
        } = blueprint;
        if fields.iter().any(|field| self.layouts.is_dynamic(field.ty)) {
            let shape = self.shape_of(fields.iter().map(|field| field.ty));
            let header = self
                .code
                .add(shape, bits(Header::new(kind, Shape::default(), code).0));
            let object = self
                .code
                .compute(&[header], Instruction::Alloc { tag }, Kind::Pointer);
            self.fill(object, tag, shape, fields);
            return object;
        }
        let words = flatten(fields);
        if let Some(known) = words
            .iter()
            .map(|word| word.as_static())
            .collect::<Option<Vec<_>>>()
            .filter(|_| immutable)
        {
            let header = StaticWord::Raw(header_for(blueprint, &words).0);
            return Operand::Address(
                self.read_only([header].into_iter().chain(known).collect()),
                tag,
            );
        }
        self.pack(blueprint, words)
    }

    /// Allocates an object of these words, whose pointers come first.
    pub fn pack(&mut self, blueprint: Blueprint, mut words: Words) -> Operand {
        let is_thunk = blueprint.kind == ObjectKind::Thunk;
        if is_thunk && words.is_empty() {
            words.push(int(0));
        }
        let (header, fields) = (header_for(blueprint, &words), words.len() as u32);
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

    fn fill(&mut self, object: Operand, tag: u8, shape: Operand, fields: &[Field]) {
        let mut cursor = self.cursor(object, tag, shape, Region::ANY);
        fields
            .iter()
            .for_each(|field| self.write_field(&mut cursor, field));
    }

    /// The fields, of these types, of a value that constructor `index` made.
    pub fn split(&mut self, value: Atom, index: u32, types: &[Type]) -> Vec<Words> {
        let (ty, words) = (value.ty(), self.atom(value));
        if self.layouts.form(ty) == Some(Form::Objects) {
            return self.read_object(
                words[0],
                self.layouts.family(ty).code_and_tag(index).1,
                types,
            );
        }
        if types.len() == 1 {
            return vec![words];
        }
        if self.layouts.is_dynamic(ty) {
            return self.split_dynamic(ty, &words, types);
        }
        if types.iter().map(|ty| self.slots(*ty).len()).sum::<usize>() > FLAT_WORDS {
            return self.read_object(words[0], EVALUATED, types);
        }
        self.unflatten(&words, types)
    }

    /// Finds an address for the product's words, however it is held, and reads the fields from there.
    fn split_dynamic(&mut self, ty: Type, pair: &[Operand], types: &[Type]) -> Vec<Words> {
        let (descriptor, shape) = (self.descriptor(ty), self.shape_of(types.iter().copied()));
        let (address, words) = (self.code.cast(pair[0], Kind::Int), self.word_count(shape));
        let is_single = self
            .code
            .compare(lazyc_gcode::Comparison::Equal, words, int(1));
        let spill = |this: &mut Self| {
            let (scratch, word) = (this.scratch(shape), this.join_pair(pair, descriptor));
            this.code
                .store(scratch, payload(0), word_at(0, Region::ANY), word, false);
            smallvec![this.code.cast(scratch, Kind::Int)]
        };
        let untagged =
            |this: &mut Self| smallvec![this.code.mask(address, !lazyc_runtime::layout::TAG_MASK)];
        let address = self.choose(is_single, &[Kind::Int], spill, untagged)[0];
        let mut cursor = self.cursor(address, 0, shape, Region::ANY);
        types
            .iter()
            .map(|ty| self.read_field(&mut cursor, *ty))
            .collect()
    }

    /// Undoes [`flatten`].
    fn unflatten(&self, words: &[Operand], types: &[Type]) -> Vec<Words> {
        let (pointers, raws) =
            words.split_at(words.partition_point(|word| word.kind() == Kind::Pointer));
        let (mut pointers, mut raws) = (pointers.iter(), raws.iter());
        let mut next = |kind: Kind| {
            if kind == Kind::Pointer {
                pointers.next()
            } else {
                raws.next()
            }
            .copied()
        };
        types
            .iter()
            .map(|ty| self.slots(*ty).into_iter().filter_map(&mut next).collect())
            .collect()
    }

    pub fn read_object(&mut self, object: Operand, tag: u8, types: &[Type]) -> Vec<Words> {
        if types.iter().any(|ty| self.layouts.is_dynamic(*ty)) {
            let shape = self.shape_of(types.iter().copied());
            let mut cursor = self.cursor(object, tag, shape, Region::ANY);
            return types
                .iter()
                .map(|ty| self.read_field(&mut cursor, *ty))
                .collect();
        }
        let mut kinds: Vec<Kind> = types.iter().flat_map(|ty| self.slots(*ty)).collect();
        if kinds.is_empty() {
            return vec![Words::new(); types.len()];
        }
        kinds.sort_by_key(|kind| *kind != Kind::Pointer);
        let words = self.code.run(
            &[object],
            Instruction::Split {
                tag,
                fields: kinds.clone(),
            },
            &kinds,
        );
        self.unflatten(&words, types)
    }

    fn shape_of(&mut self, types: impl Iterator<Item = Type>) -> Operand {
        let descriptors: Words = types.map(|ty| self.descriptor(ty)).collect();
        self.total_shape(&descriptors)
    }

    /// At the first field of an object with this shape.
    pub fn cursor(&mut self, object: Operand, tag: u8, shape: Operand, region: Region) -> Cursor {
        if shape.constant().is_none() {
            self.count(Counter::Layouts);
        }
        self.cursor_at(object, int(WORD as i64 - i64::from(tag)), shape, region)
    }

    /// At words with this shape that start at `offset`.
    pub fn cursor_at(
        &mut self,
        object: Operand,
        offset: Operand,
        shape: Operand,
        region: Region,
    ) -> Cursor {
        let pointers = self.pointer_count(shape);
        let bytes = self.in_bytes(pointers);
        Cursor {
            object,
            pointers: offset,
            raws: self.code.add(offset, bytes),
            region,
            shared: false,
        }
    }

    /// At a field of a mutable record. Each field of each record type is a region of its own.
    pub fn record_cursor(&mut self, record: Atom, index: u32) -> Cursor {
        let types = record_fields(&self.layouts.datas, record.ty());
        let TypeKind::Data(id, _) = record.ty().kind() else {
            unreachable!("a record has a data type")
        };
        let (object, shape) = (self.word(record), self.shape_of(types.iter().copied()));
        let region = self.region(Storage::Field(id.0, index));
        let mut cursor = Cursor {
            shared: true,
            ..self.cursor(object, EVALUATED, shape, region)
        };
        let earlier = self.shape_of(types[..index as usize].iter().copied());
        self.advance(&mut cursor, earlier);
        cursor
    }

    pub fn region(&mut self, storage: Storage) -> Region {
        Region(Region::FIRST_MUTABLE + self.shared.regions.insert_full(storage).0 as u32)
    }

    fn advance(&mut self, cursor: &mut Cursor, shape: Operand) {
        let counts = [self.pointer_count(shape), self.raw_count(shape)];
        for (offset, count) in [&mut cursor.pointers, &mut cursor.raws]
            .into_iter()
            .zip(counts)
        {
            let bytes = self.in_bytes(count);
            *offset = self.code.add(*offset, bytes);
        }
    }

    pub fn read_field(&mut self, cursor: &mut Cursor, ty: Type) -> Words {
        let (at, descriptor) = (*cursor, self.descriptor(ty));
        self.advance(cursor, descriptor);
        if let Some(layout) = self.layouts.of(ty) {
            let load = |(index, kind): (usize, &Kind)| {
                let (offset, place) = at.word(index, layout.pointers());
                self.code.load(*kind, at.object, offset, place)
            };
            return layout.slots.iter().enumerate().map(load).collect();
        }
        self.count_move(descriptor);
        let wide = |this: &mut Self| {
            let scratch = this.scratch(descriptor);
            let to = this.cursor(scratch, 0, descriptor, Region::ANY);
            this.copy_field(to, at, descriptor);
            smallvec![scratch, int(0)]
        };
        self.by_size(descriptor, &PAIR, wide, |this| {
            let is_pointer = this.is_pointer(descriptor);
            let offset = this.code.select(is_pointer, at.pointers, at.raws);
            let word = this
                .code
                .load(Kind::Int, at.object, offset, word_at(0, at.region));
            this.split_word(word, descriptor)
        })
    }

    pub fn write_field(&mut self, cursor: &mut Cursor, Field { ty, words }: &Field) {
        let (at, descriptor) = (*cursor, self.descriptor(*ty));
        self.advance(cursor, descriptor);
        if let Some(layout) = self.layouts.of(*ty) {
            for (index, word) in words.iter().enumerate() {
                let (offset, place) = at.word(index, layout.pointers());
                self.code.store(at.object, offset, place, *word, at.shared);
            }
            return;
        }
        self.count_move(descriptor);
        let wide = |this: &mut Self| {
            let from = this.cursor(words[0], 0, descriptor, Region::ANY);
            this.copy_field(at, from, descriptor);
            Words::new()
        };
        self.by_size(descriptor, &[], wide, |this| {
            let is_pointer = this.is_pointer(descriptor);
            let store = |this: &mut Self, offset, word| {
                this.code
                    .store(at.object, offset, word_at(0, at.region), word, at.shared);
                Words::new()
            };
            if at.shared {
                return this.choose(
                    is_pointer,
                    &[],
                    |this| store(this, at.pointers, words[0]),
                    |this| store(this, at.raws, words[1]),
                );
            }
            let (offset, word) = (
                this.code.select(is_pointer, at.pointers, at.raws),
                this.join_pair(words, descriptor),
            );
            store(this, offset, word)
        });
    }

    fn copy_field(&mut self, to: Cursor, from: Cursor, descriptor: Operand) {
        let (pointers, raws) = (self.pointer_count(descriptor), self.raw_count(descriptor));
        let copy = |shared| Instruction::Copy { shared };
        self.code.run(
            &[to.object, to.pointers, from.object, from.pointers, pointers],
            copy(to.shared),
            &[],
        );
        self.code.run(
            &[to.object, to.raws, from.object, from.raws, raws],
            copy(false),
            &[],
        );
    }
}

impl Cursor {
    /// Where word `index` is, of a field that starts with so many pointers.
    fn word(self, index: usize, pointers: usize) -> (Operand, lazyc_gcode::Place) {
        let (offset, index) = if index < pointers {
            (self.pointers, index)
        } else {
            (self.raws, index - pointers)
        };
        (offset, word_at((index * WORD) as i32, self.region))
    }
}

/// Mutable memory that nothing of another description can overlap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Storage {
    /// A data type, and a field of it.
    Field(u32, u32),
    /// The elements of arrays, by their descriptor.
    Elements(u64),
}

fn header_for(blueprint: Blueprint, words: &[Operand]) -> Header {
    let pointers = words
        .iter()
        .filter(|word| word.kind() == Kind::Pointer)
        .count();
    Header::new(
        blueprint.kind,
        Shape::new(pointers as u16, (words.len() - pointers) as u16),
        blueprint.code,
    )
}
