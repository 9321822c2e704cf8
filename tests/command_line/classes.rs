//! What `--classes` promises, seen through the counters.

use super::{Folder, NATIVE};

/// `count` calls a method 1,000 times at each of three dictionaries, of which one is an instance
/// over another. `nested` calls itself at ever larger dictionaries.
const PROGRAM: &str = "
class Sized a where
  grow :: a -> Int -> Int

instance Sized Int where
  grow x n = x + n

instance Sized Bool where
  grow _ n = n + 2

instance Sized a => Sized (Maybe a) where
  grow _ n = n + 3

newtype Twice a = Twice a

instance Sized a => Sized (Twice a) where
  grow (Twice x) n = grow x (grow x n)

count :: Sized a => a -> Int -> Int -> Int
count _ 0 total = total
count x n total = count x (n - 1) $! grow x total

nested :: Sized a => Int -> a -> Int
nested 0 x = grow x 0
nested n x = nested (n - 1) (Twice x)
";

const COUNTING: &str = "count (1 :: Int) 1000 0 + count True 1000 0 + count (Just True) 1000 0";

/// The dictionaries built, and the methods called through one.
fn counts(main: &str, options: &str) -> (u64, u64) {
    let folder = Folder::with("");
    folder.write(
        "main.hs",
        format!("{PROGRAM}\nmain :: IO ()\nmain = if {main} > 0 then return () else putStr \"no\""),
    );
    let output = folder.output(&format!(
        "lazyc run --lint --stats=stats.json {options} main.hs"
    ));
    assert_eq!(output, "");
    let counters = folder.read_counters();
    (counters["dictionaries_built"], counters["dictionary_calls"])
}

#[test]
fn every_strategy_calls_methods_through_dictionaries_that_are_built_once() {
    for strategy in lazyc::STRATEGIES {
        for generics in lazyc::Generics::ALL {
            let options = format!(
                "--backend=gmachine --classes=dictionary --repr={} --generics={}",
                strategy.name,
                generics.name()
            );
            let (built, called) = counts(COUNTING, &options);
            assert!(built <= 3, "{options}: {built}");
            assert_eq!(called, 3000, "{options}");
        }
    }
}

#[test]
fn a_known_dictionary_is_not_used_at_run_time() {
    let options = "--backend=gmachine --generics=opaque";
    assert_eq!(counts(COUNTING, options), (0, 0));
    let options = "--backend=gmachine --classes=dictionary -O0";
    assert_eq!(counts("grow (Just True) 0", options).1, 0);
}

#[test]
fn dictionaries_remain_where_specialisation_would_have_no_end() {
    let interpreted = counts("nested 8 True", "--backend=gmachine");
    assert!(interpreted.0 > 0 && interpreted.1 > 0, "{interpreted:?}");
    if NATIVE {
        assert_eq!(counts("nested 8 True", "--backend=llvm"), interpreted);
    }
}

/// With a dictionary in the way, the loop is a pure call that mentions nothing but the reference.
#[test]
fn a_new_reference_is_not_shared_as_a_constant() {
    let folder = Folder::with("");
    let source = "
import Control.Exception
import Data.IORef

main :: IO ()
main = do
  cell <- newIORef 0
  outcome <- try (mapM_ (\\n -> modifyIORef cell (+ n)) [1, 2, 3 :: Int])
  either (\\e -> print (e :: ArithException)) return outcome
  readIORef cell >>= print
";
    folder.write("main.hs", source);
    let script = "lazyc run --backend=gmachine --classes=dictionary main.hs";
    assert_eq!(folder.output(script), "6\n");
}
