//! Unicode's general categories and simple case mappings, for any code point.

use unicode_case_mapping::{to_lowercase, to_titlecase, to_uppercase};
use unicode_general_category::{GeneralCategory, get_general_category};

/// The place of the category in the standard's own list.
pub fn general_category(code: u32) -> u32 {
    let category = char::from_u32(code).map_or(GeneralCategory::Surrogate, get_general_category);
    match category {
        GeneralCategory::UppercaseLetter => 0,
        GeneralCategory::LowercaseLetter => 1,
        GeneralCategory::TitlecaseLetter => 2,
        GeneralCategory::ModifierLetter => 3,
        GeneralCategory::OtherLetter => 4,
        GeneralCategory::NonspacingMark => 5,
        GeneralCategory::SpacingMark => 6,
        GeneralCategory::EnclosingMark => 7,
        GeneralCategory::DecimalNumber => 8,
        GeneralCategory::LetterNumber => 9,
        GeneralCategory::OtherNumber => 10,
        GeneralCategory::ConnectorPunctuation => 11,
        GeneralCategory::DashPunctuation => 12,
        GeneralCategory::OpenPunctuation => 13,
        GeneralCategory::ClosePunctuation => 14,
        GeneralCategory::InitialPunctuation => 15,
        GeneralCategory::FinalPunctuation => 16,
        GeneralCategory::OtherPunctuation => 17,
        GeneralCategory::MathSymbol => 18,
        GeneralCategory::CurrencySymbol => 19,
        GeneralCategory::ModifierSymbol => 20,
        GeneralCategory::OtherSymbol => 21,
        GeneralCategory::SpaceSeparator => 22,
        GeneralCategory::LineSeparator => 23,
        GeneralCategory::ParagraphSeparator => 24,
        GeneralCategory::Control => 25,
        GeneralCategory::Format => 26,
        GeneralCategory::Surrogate => 27,
        GeneralCategory::PrivateUse => 28,
        _ => 29,
    }
}

// The crate has the full mappings, padded with zeros, of which the simple ones are a part.

/// A Greek vowel with a subscript iota has two letters as its full mapping, and its title case as
/// its simple one.
pub fn to_upper(code: u32) -> u32 {
    match char::from_u32(code).map(to_uppercase) {
        None | Some([0, ..]) => code,
        Some([only, 0, 0]) => only,
        Some(_) => to_title(code),
    }
}

/// Only the dotted capital I has two characters as its full mapping, and the first is the `i`.
pub fn to_lower(code: u32) -> u32 {
    match char::from_u32(code).map(to_lowercase) {
        None | Some([0, _]) => code,
        Some([first, _]) => first,
    }
}

pub fn to_title(code: u32) -> u32 {
    match char::from_u32(code).map(to_titlecase) {
        Some([only, 0, 0]) if only != 0 => only,
        _ => code,
    }
}
