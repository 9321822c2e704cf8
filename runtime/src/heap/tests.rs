//! The collector on heaps built by hand. Every `unsafe` block here is sound because each word that
//! a test keeps across an allocation is in `roots`.

use super::barrier::MIN_REMEMBERED;
use super::{Collector, ConstantSet, ConstantSets, Heap, Roots, space};
use crate::abi::{BLACK_HOLE, INDIRECTION, REMEMBERED};
use crate::layout::{EVALUATED, Header, ObjectKind, Shape, WORD, immediate};
use crate::object::{address, contents, load, store};
use crate::{Settings, Stop};

const PAIR: Header = Header::new(ObjectKind::Data, Shape::new(2, 0), 0);
const THUNK: Header = Header::new(ObjectKind::Thunk, Shape::new(1, 0), 1);
const POINTERS: Header = Header::new(ObjectKind::Array, Shape::new(1, 0), 8);
const NIL: u64 = immediate(0);

impl Roots for Vec<u64> {
    fn scan(&mut self, collector: &mut dyn Collector) {
        for root in self {
            unsafe { collector.visit(root) };
        }
    }
}

/// A stack machine whose stack is the roots.
struct Mutator {
    heap: Heap,
    roots: Vec<u64>,
}

impl Mutator {
    fn new() -> Self {
        Self::with(Settings::default())
    }

    fn with(settings: Settings) -> Self {
        Self {
            heap: Heap::new(&settings).unwrap(),
            roots: Vec::new(),
        }
    }

    /// Replaces the top `fields` roots by an object that holds them.
    fn try_pack(&mut self, header: Header, fields: usize) -> Result<(), Stop> {
        let bytes = (1 + fields) * WORD;
        if self.heap.pointer + bytes > self.heap.limit {
            unsafe { self.heap.collect(bytes, &mut self.roots)? };
        }
        let object = self.heap.pointer;
        self.heap.pointer += bytes;
        let words = std::iter::once(header.0).chain(self.roots.drain(self.roots.len() - fields..));
        words
            .enumerate()
            .for_each(|(index, word)| unsafe { store(object + index * WORD, word) });
        self.roots.push(
            object as u64
                + if header.is(ObjectKind::Data) {
                    u64::from(EVALUATED)
                } else {
                    0
                },
        );
        Ok(())
    }

    fn pack(&mut self, header: Header, fields: &[u64]) -> u64 {
        self.roots.extend(fields);
        self.try_pack(header, fields.len()).unwrap();
        self.roots.pop().unwrap()
    }

    fn selector(&mut self, record: u64, field: u16) -> u64 {
        self.pack(
            Header::new(ObjectKind::Selector, Shape::new(1, field), 1),
            &[record],
        )
    }

    fn array(&mut self, header: Header, length: u64) -> u64 {
        unsafe { self.heap.allocate_array(header, length, &mut self.roots) }.unwrap()
    }

    fn update(&mut self, thunk: u64, value: u64) {
        unsafe { store(address(thunk), INDIRECTION.0) };
        unsafe { store(slot(thunk, 0), value) };
        if !self.heap.is_young(thunk) {
            self.heap.updated(address(thunk));
        }
    }

    fn collect(&mut self, major: bool) {
        unsafe { self.heap.run_collection(major, 0, &mut self.roots) }.unwrap();
    }

    /// A major collection that compacts, however small the heap is.
    fn compact(&mut self) {
        unsafe { self.heap.compact(&mut self.roots) }.unwrap();
        self.heap.open_nursery(0);
    }

    /// Makes a word the only root, and makes it old.
    fn tenure(&mut self, word: u64) -> u64 {
        self.roots = vec![word];
        self.collect(true);
        self.collect(true);
        assert!(!self.heap.is_young(self.roots[0]));
        self.roots[0]
    }
}

fn slot(object: u64, index: usize) -> usize {
    address(object) + (1 + index) * WORD
}

fn field(object: u64, index: usize) -> u64 {
    unsafe { load(slot(object, index)) }
}

fn header(object: u64) -> Header {
    Header(unsafe { load(address(object)) })
}

#[test]
fn a_long_list_survives_with_and_without_stress() {
    for (stress, length) in [(false, 300_000), (true, 2_000)] {
        let mut m = Mutator::with(Settings {
            stress,
            ..Settings::default()
        });
        let list = (0..length).fold(NIL, |tail, n| m.pack(PAIR, &[immediate(n), tail]));
        let cells = std::iter::successors(Some(list), |&cell| {
            Some(field(cell, 1)).filter(|&tail| tail != NIL)
        });
        assert!(
            cells
                .map(|cell| field(cell, 0))
                .eq((0..length).rev().map(immediate))
        );
        assert!(m.heap.statistics.collections > m.heap.statistics.major_collections);
    }
}

#[test]
fn sharing_cycles_and_raw_words_are_kept() {
    let mut m = Mutator::new();
    let dead = m.pack(PAIR, &[NIL, NIL]);
    let knot = m.pack(
        Header::new(ObjectKind::Data, Shape::new(2, 1), 0),
        &[0, 0, dead],
    );
    unsafe { m.heap.store_shared(slot(knot, 0), knot) };
    m.roots = vec![knot, knot];
    m.collect(true);
    let moved = m.roots[0];
    assert_ne!(moved, knot);
    assert_eq!(
        [
            m.roots[1],
            field(moved, 0),
            field(moved, 1),
            field(moved, 2)
        ],
        [moved, moved, 0, dead]
    );
    assert_eq!(m.heap.retained(), 4 * WORD);
}

#[test]
fn an_object_is_promoted_at_its_second_collection() {
    let mut m = Mutator::new();
    m.roots = vec![m.pack(PAIR, &[NIL, NIL])];
    m.collect(true);
    assert!(m.heap.is_young(m.roots[0]));
    m.collect(false);
    assert!(!m.heap.is_young(m.roots[0]));
}

#[test]
fn indirections_vanish_and_black_holes_hold_nothing() {
    let mut m = Mutator::new();
    let captured = m.pack(PAIR, &[NIL, NIL]);
    let (finished, running) = (m.pack(THUNK, &[captured]), m.pack(THUNK, &[captured]));
    m.update(finished, immediate(7));
    unsafe { store(address(running), BLACK_HOLE.0) };
    m.roots = vec![finished, running];
    m.collect(true);
    assert_eq!(
        (m.roots[0], header(m.roots[1]), m.heap.retained()),
        (immediate(7), BLACK_HOLE, 2 * WORD)
    );
}

#[test]
fn an_old_thunk_and_a_constant_keep_their_young_values() {
    let mut m = Mutator::new();
    let mut constant = [THUNK.0, NIL];
    let constant = constant.as_mut_ptr() as u64;
    let thunk = m.pack(THUNK, &[NIL]);
    let thunk = m.tenure(thunk);
    for (target, n) in [(thunk, 1), (constant, 2)] {
        let value = m.pack(PAIR, &[immediate(n), NIL]);
        m.update(target, value);
    }
    m.collect(false);
    m.collect(true);
    assert_eq!(
        [field(m.roots[0], 0), field(field(constant, 0), 0)],
        [immediate(1), immediate(2)]
    );
    assert_eq!(m.heap.retained(), 6 * WORD);
}

#[test]
fn a_stream_with_a_dead_old_cell_stops_being_copied() {
    let mut m = Mutator::new();
    let first = m.pack(THUNK, &[NIL]);
    m.tenure(first);
    for _ in 0..1_000_000 {
        let tail = m.pack(THUNK, &[NIL]);
        let cell = m.pack(PAIR, &[NIL, tail]);
        m.update(m.roots[0], cell);
        m.roots[0] = field(cell, 1);
    }
    assert!(
        m.heap.statistics.bytes_copied < 4 << 20,
        "{:?}",
        m.heap.statistics
    );
}

#[test]
fn chains_of_selectors_are_reduced_in_both_directions() {
    for through_fields in [true, false] {
        let mut m = Mutator::new();
        let innermost = m.pack(PAIR, &[immediate(5), NIL]);
        let depth = 10_000;
        let chain = if through_fields {
            (0..depth).fold(innermost, |inner, _| {
                let record = m.pack(PAIR, &[NIL, inner]);
                m.selector(record, 1)
            })
        } else {
            let nest = (0..depth).fold(innermost, |inner, _| m.pack(PAIR, &[NIL, inner]));
            (0..depth).fold(nest, |record, _| m.selector(record, 1))
        };
        m.roots = vec![chain];
        m.collect(true);
        assert_eq!(
            (field(m.roots[0], 0), m.heap.retained()),
            (immediate(5), 3 * WORD)
        );
    }
}

#[test]
fn selectors_that_cannot_be_reduced_are_kept() {
    let mut m = Mutator::new();
    let thunk = m.pack(THUNK, &[NIL]);
    let inner = m.selector(thunk, 1);
    let waiting = m.selector(inner, 0);
    let pair = m.pack(PAIR, &[0, 0]);
    let (first, second) = (m.selector(pair, 1), m.selector(pair, 0));
    unsafe { m.heap.store_shared(slot(pair, 0), first) };
    unsafe { m.heap.store_shared(slot(pair, 1), second) };
    m.roots = vec![waiting, first];
    m.collect(true);
    assert_eq!(header(field(field(m.roots[0], 0), 0)), THUNK);
    assert!(header(m.roots[1]).is(ObjectKind::Selector));
    assert_eq!(field(field(m.roots[1], 0), 0), m.roots[1]);
}

#[test]
fn a_large_array_stays_in_place_until_it_dies() {
    let mut m = Mutator::new();
    let array = m.array(POINTERS, 100_000);
    let fresh = m.pack(PAIR, &[immediate(1), NIL]);
    unsafe { store(slot(array, 1), fresh) };
    assert_eq!(m.tenure(array), array);
    let late = m.pack(PAIR, &[immediate(2), NIL]);
    for round in 0..3 * MIN_REMEMBERED {
        unsafe {
            m.heap.store_shared(
                slot(array, 100_000),
                if round % 2 == 0 { NIL } else { late },
            )
        };
    }
    assert!(m.heap.remembered.len() <= MIN_REMEMBERED);
    m.collect(false);
    assert_eq!(
        [1, 100_000].map(|index| field(field(array, index), 0)),
        [immediate(1), immediate(2)]
    );
    assert!(!m.heap.is_young(field(array, 100_000)));
    m.roots.clear();
    m.collect(true);
    assert_eq!(m.heap.retained(), 0);
}

#[test]
fn arrays_of_mixed_elements_and_strings_move_whole() {
    let mut m = Mutator::new();
    let array = m.array(Header::new(ObjectKind::Array, Shape::new(1, 1), 16), 2);
    let string = unsafe { m.heap.allocate_string(b"eleven long", &mut m.roots) }.unwrap();
    (3..5).for_each(|index| unsafe { store(slot(array, index), string) });
    let array = m.tenure(array);
    assert_eq!(unsafe { contents(field(array, 3)) }, b"eleven long");
    assert_eq!(field(array, 4), string);
}

#[test]
fn a_scratch_object_is_scanned_in_place() {
    let mut m = Mutator::new();
    let pair = m.pack(PAIR, &[immediate(3), NIL]);
    let mut scratch = [
        Header::new(ObjectKind::Scratch, Shape::new(1, 1), 0).0,
        pair,
        pair,
    ];
    let scratch = scratch.as_mut_ptr() as u64;
    m.roots = vec![scratch, scratch];
    m.collect(true);
    assert_eq!(m.roots, [scratch, scratch]);
    assert_ne!(field(scratch, 0), pair);
    assert_eq!(
        [field(field(scratch, 0), 0), field(scratch, 1)],
        [immediate(3), pair]
    );
}

#[test]
fn stress_poisons_what_is_freed() {
    let mut m = Mutator::with(Settings {
        stress: true,
        ..Settings::default()
    });
    let forgotten = m.pack(PAIR, &[NIL, NIL]);
    m.pack(PAIR, &[NIL, NIL]);
    assert_eq!(field(forgotten, 0), space::POISON);
}

#[test]
fn live_data_beyond_the_limit_is_a_failure() {
    let limit = 1 << 20;
    let mut m = Mutator::with(Settings {
        max_heap: Some(limit),
        ..Settings::default()
    });
    for length in [1 << 20, u64::MAX / 2] {
        assert_eq!(
            unsafe { m.heap.allocate_array(POINTERS, length, &mut m.roots) },
            Err(Stop::heap_exhausted(limit))
        );
    }
    m.roots = vec![NIL];
    let grown = (0..1_000_000).try_for_each(|_| {
        m.roots.push(NIL);
        m.try_pack(PAIR, 2)
    });
    assert_eq!(grown, Err(Stop::heap_exhausted(limit)));
}

#[test]
fn compaction_closes_gaps_and_keeps_pointers_between_the_generations() {
    let mut m = Mutator::new();
    let array = m.array(POINTERS, 10_000);
    m.roots = vec![array];
    for n in 0..300_000 {
        let cell = m.pack(PAIR, &[immediate(n), NIL]);
        m.roots.push(cell);
    }
    m.collect(true);
    m.collect(true);
    m.roots = m.roots.iter().copied().step_by(3).collect();
    let (old, holder) = (m.roots[1], m.roots[2]);
    let young = m.pack(PAIR, &[old, NIL]);
    unsafe { m.heap.store_shared(slot(holder, 1), young) };
    unsafe { m.heap.store_shared(slot(array, 1), old) };
    m.compact();

    let numbers = m.roots[1..].iter().map(|&cell| field(cell, 0));
    assert!(numbers.eq((2..300_000).step_by(3).map(immediate)));
    assert_eq!(field(field(m.roots[2], 1), 0), m.roots[1]);
    assert_eq!(field(array, 1), m.roots[1]);
    assert_eq!(m.heap.old.used().bytes, m.roots.len() * 3 * WORD);
}

#[test]
fn compaction_skips_indirections_and_reduces_selectors() {
    let mut m = Mutator::new();
    let (record, unused) = (m.pack(THUNK, &[NIL]), m.pack(PAIR, &[NIL, NIL]));
    let selector = m.selector(record, 1);
    m.roots = vec![selector, unused];
    m.collect(true);
    m.collect(true);
    let unused = m.roots.pop().unwrap();
    let pair = m.pack(PAIR, &[unused, immediate(5)]);
    m.update(field(m.roots[0], 0), pair);
    m.compact();
    assert_eq!((m.roots[0], m.heap.retained()), (immediate(5), 0));
}

#[test]
fn a_constant_lives_as_long_as_code_that_leads_to_it() {
    for compacts in [false, true] {
        let mut m = Mutator::new();
        // Code 1 leads to the second constant, and code 2, which is that one's, to the first.
        let headers = [3, 2].map(|code| Header::new(ObjectKind::Thunk, Shape::new(0, 1), code));
        let mut constants = headers.map(|header| [header.0, 0]);
        let [first, second] = constants.each_mut().map(|words| words.as_mut_ptr() as u64);
        let sets = ConstantSets {
            of_code: [0, 2, 1, 0].map(ConstantSet).into(),
            of_statics: [1, 2].map(ConstantSet).into(),
            bounds: vec![0; 4],
            parts: Vec::new(),
        };
        unsafe {
            m.heap
                .track_constants(sets, &[address(first), address(second)])
        };
        let collect = |m: &mut Mutator| {
            if compacts {
                m.compact()
            } else {
                m.collect(true)
            }
        };

        m.roots = vec![m.pack(THUNK, &[NIL])];
        let value = m.pack(PAIR, &[immediate(1), NIL]);
        m.update(first, value);
        collect(&mut m);
        assert_eq!(field(field(first, 0), 0), immediate(1));

        m.update(second, immediate(2));
        collect(&mut m);
        assert_eq!([header(first), header(second)], [headers[0], INDIRECTION]);
        assert_eq!(m.heap.retained(), 2 * WORD);

        m.roots.clear();
        collect(&mut m);
        assert_eq!(header(second), headers[1]);
    }
}

#[test]
fn a_remembered_value_is_kept_once_it_is_needed_twice_and_while_it_is_small() {
    let mut m = Mutator::with(Settings {
        max_heap: Some(16 << 20),
        ..Settings::default()
    });
    let thunk = Header::new(ObjectKind::Thunk, Shape::new(0, 1), 2);
    let mut words = [thunk.0, REMEMBERED];
    let constant = words.as_mut_ptr() as u64;
    let sets = ConstantSets {
        of_code: [0, 1, 0].map(ConstantSet).into(),
        of_statics: vec![ConstantSet(1)],
        bounds: vec![0; 3],
        parts: Vec::new(),
    };
    unsafe { m.heap.track_constants(sets, &[address(constant)]) };
    // This object's code leads to the constant, so that is alive throughout.
    m.roots = vec![m.pack(THUNK, &[NIL])];
    let evaluate = |m: &mut Mutator, cells: usize| {
        m.roots.push(NIL);
        for _ in 0..cells {
            m.roots.push(NIL);
            m.try_pack(PAIR, 2).unwrap();
        }
        let list = m.roots.pop().unwrap();
        m.update(constant, list);
    };

    evaluate(&mut m, 10);
    m.collect(false);
    assert_eq!(header(constant), thunk);

    evaluate(&mut m, 10);
    m.collect(true);
    m.collect(true);
    assert_eq!(header(constant), INDIRECTION);
    m.compact();
    assert_eq!(header(constant), thunk);

    // This is over a sixteenth of the limit.
    evaluate(&mut m, 50_000);
    m.collect(true);
    m.collect(true);
    assert_eq!((header(constant), m.heap.retained()), (thunk, 2 * WORD));
    evaluate(&mut m, 10);
    m.collect(false);
    assert_eq!(header(constant), thunk);
}
