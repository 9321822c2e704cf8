//! Programs written in the IR's text, for what no front end produces directly, such as an evaluated
//! `m<a>` as the parameter of a polymorphic closure. Every configuration must print what the
//! program's `prints:` comment says, as the reference evaluator does.

use lazyc::{Generics, Options, STRATEGIES, ir, testing};

use super::configuration::{Behaviour, Run, interpret, interpret_within, run_natively};

/// What the programs may use.
const COMMON: &str = include_str!("written/common.ir");

/// In bytes. A long loop fits only if its tail calls take no space.
const STACK: usize = 512 << 10;

fn check(text: &str) {
    let comment = |words: &str| text.lines().find_map(|line| line.strip_prefix(words));
    let expected = Behaviour {
        output: comment("-- prints:").expect("it says what").to_owned(),
        status: 0,
    };
    let program = ir::parse(&format!("{text}\n{COMMON}")).unwrap();
    assert_eq!(ir::lint(&program), Ok(()));
    let reference = testing::evaluate(&program, 100_000_000);
    assert_eq!(reference, (expected.output.clone(), Ok(())));

    let optimisations = [
        (0, Generics::Visible),
        (2, Generics::Opaque),
        (2, Generics::Visible),
    ];
    for strategy in STRATEGIES {
        for (level, generics) in optimisations {
            let options = Options {
                level,
                generics,
                lint: true,
                ..Options::new(strategy)
            };
            let name = format!("{strategy:?} -O{level} {generics:?}");
            let compiled = testing::compile(program.clone(), &options);
            if let Some(reason) = comment(&format!("-- refused by {}: ", strategy.name)) {
                let refusal = compiled.err().unwrap_or_default();
                assert!(refusal.contains(reason), "{name}: {refusal}");
                continue;
            }
            let compiled = compiled.unwrap_or_else(|error| panic!("{name}: {error}"));
            let printed = compiled.repr.to_string();
            assert_eq!(ir::parse(&printed).unwrap().to_string(), printed, "{name}");
            assert!(strategy.name != "mono" || compiled.generic_functions == 0);

            let mut runs: Vec<Run> = vec![interpret_within(&compiled.gcode, false, STACK)];
            if comment("-- no stress").is_none() {
                runs.push(interpret(&compiled.gcode, true));
                // Without the optimiser, all of the generic code is still there.
                if level == 0 && cfg!(feature = "llvm") {
                    runs.extend(run_natively(&compiled.gcode, level).unwrap());
                }
            }
            for run in runs {
                assert_eq!(run.behaviour, expected, "{name}: {}", run.errors);
            }
        }
    }
}

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let text = include_str!(concat!("written/", stringify!($name), ".ir"));
            testing::on_large_stack(|| check(text));
        }
    )*};
}

programs!(
    dictionaries,
    existentials,
    growing_existential,
    growing_operator,
    operators,
    polymorphic_tail_calls,
    recursive_names
);
