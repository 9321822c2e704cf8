//! Sampling from end to end. The timer counts processor time, so a busy machine changes nothing.

use super::{Folder, NATIVE};
use lazyc_compare::Activity;

/// Nearly all the time goes to the runtime's multiplication of large numbers, for line 3.
const POWERS: &str = "main :: IO ()
main = do
  let !large = sum [3 ^ (200000 + n) | n <- [1 .. 60 :: Int]] :: Integer
  print (large > 0)
";

/// And here to the prelude's loop, for line 2.
const SUM: &str = "defn main = {
  length (filter even (range 1 300000000))
}";

const LOOP: &str = "let var x := 1 in
  for i := 1 to 30000000 do x := (x * 31 + i) - (x * 31 + i) / 1009 * 1009;
  printi(x)
end";

#[test]
fn time_is_charged_to_the_users_line_unless_sampling_is_off() {
    if !NATIVE {
        return;
    }
    let folder = Folder::with(&[("powers.hs", POWERS), ("sum.lazy", SUM), ("loop.tig", LOOP)]);
    let profile = |words: &str| {
        let once = "--repr=mono --runs=1 --no-warm-up --no-counters --no-code --json r.json";
        folder.lazyc(&format!("compare {words} {once}"));
        folder.report().programs[0].entries[0].profile.clone()
    };
    for (file, line, activity) in [
        ("loop.tig", 2, Activity::Program),
        ("sum.lazy", 2, Activity::Library),
        ("powers.hs", 3, Activity::Runtime),
    ] {
        let profile = profile(file).unwrap();
        assert!(profile.share_of_line(file, line) > 0.5, "{profile:?}");
        assert_eq!(profile.costs[0].activity, activity);
    }
    assert_eq!(profile("loop.tig --no-profile"), None);
}
