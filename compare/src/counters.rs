//! The counters that reports show: each one's name in the JSON and the CSV, and its heading.
//!
//! An entry need not have them all. A peer has few, and a stored report has only those of the
//! compiler that wrote it. A counter that is missing is shown as absent, never as zero.

pub type Column = (&'static str, &'static str);

/// The kinds of object and of conversion. They are kept for each source line.
pub const SITED: [Column; 4] = [
    ("boxes_allocated", "boxes"),
    ("coercions", "coercions"),
    ("descriptors_built", "descriptors"),
    ("thunks_allocated", "thunks"),
];

/// Those that say how much generic code there is, and how much it does. The last five are kept
/// for each source line.
pub const GENERIC: [Column; 7] = [
    ("optimiser_copies", "optimiser copies"),
    ("generic_functions", "generic functions"),
    ("generic_calls", "generic calls"),
    ("descriptor_words_moved", "words moved"),
    ("layouts_computed", "layouts computed"),
    ("dictionaries_built", "dictionaries"),
    ("dictionary_calls", "dictionary calls"),
];
