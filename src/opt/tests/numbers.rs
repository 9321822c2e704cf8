//! What the passes do with integers of any size, and with characters that are no Unicode scalars.

use super::text_after;

/// The program after these passes, whose `main` binds `result` given a random `Int` called `i`.
fn after(passes: &[&str], statements: &str, others: &str) -> String {
    let main = format!("let i = #random()\n{statements}\nreturn @print(result)");
    text_after(
        passes,
        &format!("{others}\nfun @main() ~> () {{\n{main}\n}}\n"),
    )
}

#[test]
fn constants_fold_at_any_size() {
    let statements = r#"
        let large = #parse_integer("18446744073709551616", 10)
        let product = #integer_multiply(large, -3n)
        let other = #integer_from_int(i)
        let sum = #integer_add(product, other)
        let result = #integer_bit_length(sum)"#;
    let text = after(&["simplify"], statements, "");
    assert!(
        text.contains("#integer_add(-55340232221128654848n,"),
        "{text}"
    );
}

#[test]
fn a_huge_constant_is_left_until_the_program_runs() {
    let statements = "let huge = #integer_power(3n, 5000)\nlet result = #integer_bit_length(huge)";
    assert!(after(&["simplify"], statements, "").contains("#integer_power"));
}

#[test]
fn a_conversion_by_way_of_an_integer_makes_none() {
    let statements = "
        let signed = #integer_from_int(i)
        let same = #integer_to_int(signed)
        let unsigned = #integer_from_unsigned(same)
        let x = #integer_to_float(unsigned)
        let y = #integer_to_single(signed)
        let sum = #float_add(x, y)
        let is_small = #integer_less(signed, 5n)
        let whole = #truncate(sum)
        let result = @only_if(is_small, whole)";
    let only_if = "
        fun @only_if(test: Bool, n: Int) -> Int {
          case test {
            True => return n
            False => return 9
          }
        }";
    let text = after(&["simplify"], statements, only_if);
    assert!(!text.contains("#integer"), "{text}");
}

#[test]
fn a_square_is_not_worked_out_before_it_is_needed() {
    let choose = "
        fun @choose(i: Int, a: Lazy Integer, b: Lazy Integer) -> Integer {
          case i {
            7 => return force b
            _ => return force a
          }
        }";
    let statements = "
        let n = #integer_from_int(i)
        let triple = delay Integer { return #integer_multiply(n, 3n) }
        let square = delay Integer { return #integer_multiply(n, n) }
        let chosen = @choose(i, triple, square)
        let result = #integer_to_int(chosen)";
    let text = after(&["eager"], statements, choose);
    assert!(
        text.contains("square = delay") && !text.contains("triple = delay"),
        "{text}"
    );
}

#[test]
fn a_surrogate_is_a_character() {
    let statements = "let c = #chr(55296)\nlet result = @rank(c)";
    let rank = r"
        fun @rank(c: Char) -> Int {
          case c {
            '\u{d800}' => return 1
            _ => return 0
          }
        }";
    assert!(after(&["simplify"], statements, rank).contains(r"@rank('\u{d800}')"));
}
