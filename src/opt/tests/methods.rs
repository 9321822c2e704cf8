//! A record of methods that is built from a known one is known too.

use super::output_and_allocation;
use crate::testing;

/// `pairs` has two calls, and is too large to be inlined for any other reason.
const SOURCE: &str = "
data Ring a = { Ring (a -> a -> a) (a -> a -> a) }
data Two a = { Two !a !a }
defn plus (Ring add _) = { add }
defn times (Ring _ multiply) = { multiply }
defn modulo = { Ring (\\x y -> { (x + y) % 101 }) (\\x y -> { x * y % 101 }) }
defn extremes = { Ring (\\x y -> { if (x < y) y x }) (\\x y -> { x + y }) }
defn pairs r = {
    Ring
        (\\(Two a b) (Two c d) -> { Two (plus r a c) (plus r b d) })
        (\\(Two a b) (Two c d) -> {
            Two (plus r (times r a c) (times r b d)) (plus r (times r a d) (times r b c))
        })
}
defn power r x = { foldl (\\total _ -> { times r total x }) x (range 1 10000) }
defn first (Two a _) = { a }
defn main = { first (power (pairs modulo) (Two 1 2)) + first (power (pairs extremes) (Two 1 2)) }
";

#[test]
fn a_loop_over_derived_methods_allocates_nothing() {
    testing::on_large_stack(|| {
        let program = testing::elaborate("main.lazy", SOURCE).unwrap();
        let (output, allocated) = output_and_allocation(program);
        assert_eq!(output, "Result: 20002\n");
        assert!(allocated < 1_000, "{allocated} bytes");
    });
}
