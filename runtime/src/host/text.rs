//! The text of a floating-point number.

/// The fewest digits that read back as the same number, always with a point. An exponent is used
/// below 1.0e-4 and from 1.0e16 upwards.
pub fn show_float(number: f64) -> String {
    if number.is_nan() {
        return "NaN".into();
    }
    if number.is_infinite() {
        return if number < 0.0 {
            "-Infinity"
        } else {
            "Infinity"
        }
        .into();
    }
    let positional = number == 0.0 || (1e-4..1e16).contains(&number.abs());
    let mut text = if positional {
        format!("{number}")
    } else {
        format!("{number:e}")
    };
    if !text.contains('.') {
        text.insert_str(text.find('e').unwrap_or(text.len()), ".0");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::show_float;

    #[test]
    fn floats_show_their_shortest_digits() {
        let numbers = [
            2.0,
            -0.0,
            0.1 + 0.2,
            1e-7,
            0.05,
            -1.25e16,
            f64::NAN,
            f64::NEG_INFINITY,
        ];
        let texts = [
            "2.0",
            "-0.0",
            "0.30000000000000004",
            "1.0e-7",
            "0.05",
            "-1.25e16",
            "NaN",
            "-Infinity",
        ];
        assert_eq!(numbers.map(show_float), texts);
    }
}
