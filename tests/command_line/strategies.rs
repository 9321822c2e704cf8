//! The strategies differ as they are defined to, going by the counters.

use super::Folder;

const RECORDS: &str = "
data Point = { Point !Float !Float !Float }
defn fold f !total array !i = { if (i == size array) total (fold f (f total (index array i)) array (i + 1)) }
defn points = { generate 20000 (\\i -> { Point (toFloat i) 1.0 2.0 }) }
defn main = { fold (\\total (Point x y z) -> { total + x * y * z }) 0.0 points 0 }";

fn counter(folder: &Folder, name: &str, options: &str) -> u64 {
    folder.counters(&format!("--backend=gmachine {options}"))[name]
}

#[test]
fn an_array_of_records_is_flat_where_layouts_are_natural() {
    let (folder, flat) = (Folder::with(RECORDS), 20_000 * 24);
    let bytes = |strategy| counter(&folder, "bytes_allocated", &format!("--repr={strategy}"));
    assert!(bytes("mono") < flat + flat / 10 && bytes("hybrid") < flat + flat / 10);
    assert!(
        bytes("boxed") > 2 * flat
            && bytes("tagged") > 2 * flat
            && bytes("coerce") > flat + flat / 2
    );
    assert!(counter(&folder, "coercions", "--repr=coerce") >= 20_000);
    assert_eq!(counter(&folder, "coercions", "--repr=typepass"), 0);
}

#[test]
fn small_integers_need_no_box_when_tagged() {
    let folder = Folder::with(
        "defn fib n = { if (n < 2) n (fib (n - 1) + fib (n - 2)) } defn main = { fib 18 }",
    );
    let objects = |strategy| counter(&folder, "objects_allocated", &format!("--repr={strategy}"));
    assert!(objects("boxed") > 1000);
    assert!(
        ["tagged", "coerce", "mono", "typepass", "hybrid"]
            .into_iter()
            .all(|strategy| objects(strategy) < 10)
    );
}

#[test]
fn no_descriptor_is_built_inside_a_loop() {
    let program = |turns: u32| {
        format!(
            "data Two a = {{ Two !a !a }}
             defn spin : Int -> a -> Int
             defn spin n x = {{ if (n == 0) 0 (size (fromList [Two x x]) + spin (n - 1) x) }}
             defn deeper : Int -> a -> Int
             defn deeper n x = {{ if (n == 0) 0 (spin {turns} x + deeper (n - 1) (Two x x)) }}
             defn main = {{ deeper 3 0.5 }}"
        )
    };
    let [few, many] = [3, 300].map(|turns| {
        counter(
            &Folder::with(program(turns)),
            "descriptors_built",
            "--repr=typepass",
        )
    });
    assert!(few > 0 && few == many, "{few} and {many}");
}

#[test]
fn hybrid_makes_one_copy_for_each_layout_within_its_budget() {
    let types: String = (0..8)
        .map(|n| format!("data T{n} = {{ T{n} !Float !Float }}\n"))
        .collect();
    let uses: Vec<String> = (0..8).map(|n| format!("count 3 (T{n} 1.0 2.0)")).collect();
    let count =
        "defn count n !x = { if (n == 0) 0 (size (generate n (\\_ -> { x })) + count (n - 1) x) }";
    let folder = Folder::with(format!(
        "{types}{count}\ndefn main = {{ {} }}",
        uses.join(" + ")
    ));
    let instances = |options: &str| counter(&folder, "instances", &format!("-O0 {options}"));
    let (mono, hybrid) = (instances("--repr=mono"), instances("--repr=hybrid"));
    assert!(hybrid > 0 && mono >= 4 * hybrid, "{mono} and {hybrid}");
    assert_eq!(
        (
            instances("--specialise-budget=0"),
            instances("--repr=typepass")
        ),
        (0, 0)
    );
}

#[test]
fn the_work_of_generic_code_is_counted() {
    let folder = Folder::with(
        "data Point = { Point !Float !Float !Float }
         defn walk : Int -> Array a -> Int
         defn walk !n points = { if (n == 0) 0 (size points + walk (n - 1) (fromList [index points 0])) }
         defn main = { walk 1000 (fromList [Point 1.0 2.0 3.0]) }",
    );
    let options = |strategy| format!("-O0 --repr={strategy}");
    let counters = |strategy| folder.counters(&format!("--backend=gmachine {}", options(strategy)));
    let (mono, coerce, typepass) = (counters("mono"), counters("coerce"), counters("typepass"));
    assert_eq!(mono["generic_calls"], 0);
    assert!(coerce["generic_calls"] > 1000 && typepass["generic_calls"] > 1000);
    for name in ["descriptor_words_moved", "layouts_computed"] {
        assert_eq!((mono[name], coerce[name]), (0, 0), "{name}");
    }
    assert!(typepass["descriptor_words_moved"] >= 3000 && typepass["layouts_computed"] >= 1000);
    if super::NATIVE {
        let native = folder.counters(&options("typepass"));
        for name in [
            "generic_calls",
            "descriptor_words_moved",
            "layouts_computed",
        ] {
            assert_eq!(native[name], typepass[name], "{name}");
        }
    }
}
