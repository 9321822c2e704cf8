//! Haskell's classes of characters: a character in, what it may be part of out.
//!
//! Beyond ASCII they follow Unicode's general categories, as GHC's do.

use unicode_general_category::{GeneralCategory, get_general_category};

/// Whether it can start the name of a constructor, a type or a module.
pub fn is_capital(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_uppercase();
    }
    matches!(
        get_general_category(character),
        GeneralCategory::UppercaseLetter | GeneralCategory::TitlecaseLetter
    )
}

/// Whether it can start the name of a variable. Letters that have no case can.
pub fn is_small(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_lowercase() || character == '_';
    }
    matches!(
        get_general_category(character),
        GeneralCategory::LowercaseLetter | GeneralCategory::OtherLetter
    )
}

/// Whether it can follow the first character of a name.
pub fn continues_name(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '\'');
    }
    is_capital(character)
        || is_small(character)
        || matches!(
            get_general_category(character),
            GeneralCategory::ModifierLetter
                | GeneralCategory::NonspacingMark
                | GeneralCategory::DecimalNumber
                | GeneralCategory::OtherNumber
        )
}

/// Whether it can be part of an operator.
pub fn is_symbol(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_punctuation()
            && !matches!(
                character,
                '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' | '_' | '"' | '\''
            );
    }
    matches!(
        get_general_category(character),
        GeneralCategory::ConnectorPunctuation
            | GeneralCategory::DashPunctuation
            | GeneralCategory::OtherPunctuation
            | GeneralCategory::MathSymbol
            | GeneralCategory::CurrencySymbol
            | GeneralCategory::ModifierSymbol
            | GeneralCategory::OtherSymbol
    ) && character != char::REPLACEMENT_CHARACTER
}

/// How many bytes at the start of `text` are characters that pass `test`.
pub fn run_length(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|character| !test(character))
        .unwrap_or(text.len())
}

/// The length of the first line of `text`, without its line end.
pub fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// Whether `text` starts with a comment that runs to the end of the line. `-->` is an operator.
pub fn starts_line_comment(text: &str) -> bool {
    text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol)
}

/// The length of the `{- -}` comment that starts `text`, with those nested in it, if it is closed.
pub fn block_comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0_usize;
    let mut offset = 0;
    loop {
        match bytes.get(offset..offset + 2)? {
            b"{-" => {
                depth += 1;
                offset += 2;
            }
            b"-}" => {
                depth -= 1;
                offset += 2;
                if depth == 0 {
                    return Some(offset);
                }
            }
            _ => offset += 1,
        }
    }
}

/// The name of a pragma in capitals, and the rest of what it says, if `comment` is one.
pub fn pragma_parts(comment: &str) -> Option<(String, &str)> {
    let inside = comment.strip_prefix("{-#")?.strip_suffix("#-}")?;
    let inside = inside.trim_start();
    let (name, rest) = inside.split_at(run_length(inside, continues_name));
    Some((name.to_ascii_uppercase(), rest))
}
