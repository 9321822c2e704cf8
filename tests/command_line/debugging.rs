//! `-g`, as gdb and callgrind see it.

use super::{ANSWER, Folder};

const STEPS: &str = "\
import System.Environment (getArgs)
steps :: Int -> Int
steps n
  | n == 1 = 0
  | even n = 1 + steps (n `div` 2)
  | otherwise = 3 * steps (3 * n + 1)
table :: Int -> [Int]
table 0 = []
table n = steps n : table (n - 1)
main :: IO ()
main = do
  arguments <- getArgs
  let rows = table (length arguments + 300)
  print (maximum rows)
  print (length rows)
";

const SQUARES: &str = "\
let function square(n: int): int =
      n * n
    function total(n: int): int =
      if n = 0 then 0
      else square(n) +
           total(n - 1)
    function report(n: int) =
      print(if total(n) > 0 then \"some\" else \"none\")
in report(size(getchar()) + 5000);
   print(\"\\n\")
end
";

/// Runs `./main` under gdb with these commands, and gives each frame of the backtrace, which is
/// whole.
fn backtrace(folder: &Folder, commands: &str) -> Vec<String> {
    let session = folder.output(&format!("gdb -nx -batch {commands} -ex backtrace ./main"));
    let mut frames = Vec::new();
    for line in session.lines().filter(|line| line.starts_with('#')) {
        let (_, frame) = line.split_once(" in ").or(line.split_once(' ')).unwrap();
        frames.push(frame.trim().to_owned());
    }
    let is_broken = session.contains("??") || session.contains("Backtrace stopped");
    let is_whole = frames.last().is_some_and(|it| it.starts_with("lazyc_main"));
    assert!(is_whole && !is_broken, "{session}");
    frames
}

#[test]
fn gdb_follows_calls_and_thunks_in_haskell() {
    let folder = Folder::with(ANSWER);
    folder.write("main.hs", STEPS);
    folder.output("lazyc -g main.hs");
    let frames = backtrace(&folder, "-ex 'break main.hs:6' -ex run");
    let calls = [
        "steps () at main.hs:6",
        "steps () at main.hs:5",
        "steps () at main.hs:5",
        // The thunk.
        "table () at main.hs:9",
    ];
    assert_eq!(frames[..4], calls);
    // The library's `maximum` has forced it.
    assert!(frames[4].contains(" at /lazyc-library/"), "{frames:#?}");
    assert_eq!(frames[5], "main () at main.hs:14");
}

#[test]
fn gdb_finds_its_way_back_from_the_collector() {
    let folder = Folder::with(
        "defn count n = { if (n == 0) [] (n :: count (n - 1)) }
         defn main = { length (reverse (count 2000000)) }",
    );
    for level in [0, 2] {
        folder.output(&format!("lazyc -g -O{level} main.lazy"));
        let frames = backtrace(&folder, "-ex 'break lazyc_collect' -ex run");
        let is_ours = |frame: &String| frame.contains(" at main.lazy:");
        assert!(frames.iter().any(is_ours), "{frames:#?}");
    }
}

#[test]
fn inlined_tiger_functions_keep_their_frames_and_their_costs() {
    let folder = Folder::with(ANSWER);
    folder.write("main.tig", SQUARES);
    folder.output("lazyc -g main.tig");
    let frames = backtrace(&folder, "-ex 'break main.tig:2' -ex run -ex continue");
    let calls = [
        "square () at main.tig:2",
        "total () at main.tig:5",
        "total () at main.tig:6",
        "report () at main.tig:8",
        "main () at main.tig:9",
    ];
    assert_eq!(frames[..5], calls);

    folder.output(
        "valgrind --tool=callgrind --callgrind-out-file=costs \
         --compress-strings=no --compress-pos=no ./main",
    );
    let (mut is_in_source, mut instructions) = (false, 0);
    for line in folder.read("costs").lines() {
        if let Some(("fl" | "fi" | "fe", file)) = line.split_once('=') {
            is_in_source = file.ends_with("main.tig");
        } else if is_in_source && let Some(count) = line.strip_prefix("2 ") {
            instructions += count.parse::<u32>().unwrap();
        }
    }
    // A multiplication for each square, and perhaps a move or two.
    assert!((5000..=15000).contains(&instructions), "{instructions}");
}

#[test]
fn the_instructions_are_the_same() {
    let folder = Folder::with(ANSWER);
    folder.write("main.tig", SQUARES);
    let instructions = |options: &str| -> Vec<String> {
        let text = folder.output(&format!("lazyc --emit=asm {options} main.tig"));
        let is_instruction = |line: &&str| line.starts_with('\t') && !line.starts_with("\t.");
        let lines = text.lines().filter(is_instruction);
        lines.map(str::to_owned).collect()
    };
    for level in ["-O0", "-O2"] {
        let plain = instructions(level);
        assert!(plain.len() > 50);
        assert_eq!(plain, instructions(&format!("{level} -g")));
    }
}
