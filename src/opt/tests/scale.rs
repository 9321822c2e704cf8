//! The quality of one function's code does not depend on the size of the rest.

use super::output_and_allocation;
use crate::testing;

/// The result is never negative, so the rest of the program is compiled but not run.
const HOT_LOOP: &str = "
defn hot n = { sum (map (\\x -> { x * x % 7 }) (filter (\\x -> { x % 3 != 0 }) (range 1 n))) }
defn main = { case hot 100000 of { total -> { if (total < 0) (other0 total) total } } }
";

/// Each of the others has pipelines of its own, and so competes for copies.
fn beside_others(count: usize) -> String {
    let mut source = HOT_LOOP.to_owned();
    for number in 0..count {
        let [left, right] = [1, 2].map(|child| (2 * number + child).min(count));
        source += &format!(
            "defn other{number} n = {{
                 sum (map (\\x -> {{ x * {number} + n }}) (range 1 n))
                     + length (filter (\\x -> {{ x % 5 == {number} }}) (range n 99))
                     + other{left} (n - 1) * other{right} (n - 2)
             }}\n"
        );
    }
    source + &format!("defn other{count} n = {{ n + 1 }}\n")
}

/// The size of the front end's IR, and the bytes that a run allocates.
fn size_and_allocation(source: &str) -> (usize, u64) {
    let program = testing::elaborate("main.lazy", source).unwrap();
    let size = program.size();
    let (output, allocated) = output_and_allocation(program);
    assert_eq!(output, "Result: 133335\n");
    (size, allocated)
}

#[test]
fn a_hot_loop_allocates_the_same_in_a_small_program_and_a_huge_one() {
    testing::on_large_stack(|| {
        let (small, in_small) = size_and_allocation(&beside_others(3));
        let (huge, in_huge) = size_and_allocation(&beside_others(6_000));
        assert!(small < 2_500 && huge >= 250_000, "{small} and {huge} nodes");
        assert!(in_small < 1_000, "the loop is not fused: {in_small} bytes");
        assert_eq!(in_huge, in_small);
    });
}
