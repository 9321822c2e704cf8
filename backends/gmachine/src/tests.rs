//! The interpreter on small programs written by hand, aimed at the choices that the translation
//! makes.

use crate::{Outcome, run};
use lazyc_gcode::Instruction::*;
use lazyc_gcode::Kind::{Int, Pointer};
use lazyc_gcode::*;
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, immediate};
use lazyc_runtime::{Console, Settings, Stop, service};

const F: Callee = Callee::Global(FunctionId(1));
const STRESS: Settings = Settings {
    max_heap: None,
    max_stack: None,
    stress: true,
};

fn int(value: i64) -> Instruction {
    PushConstant(Int, value as u64)
}

fn block(base: u32, params: &[Kind], code: &[Instruction], exit: Exit) -> Block {
    Block {
        base,
        params: params.to_vec(),
        code: code.to_vec(),
        exit,
    }
}

fn branch(then: u32, otherwise: u32) -> Exit {
    Exit::Branch {
        then: Label(then),
        otherwise: Label(otherwise),
        rare: false,
    }
}

fn boxed() -> Instruction {
    Pack {
        header: Header::new(ObjectKind::Data, Shape::new(0, 1), 0),
        fields: 1,
        tag: EVALUATED,
    }
}

fn word(offset: i32) -> Place {
    Place {
        offset,
        indexed: false,
        bytes: 8,
        region: Region::ANY,
    }
}

/// `main` runs this code and prints the integer on top. `f` has these blocks, and is also code 1.
fn program(main: &[Instruction], f: Vec<Block>) -> Program {
    let function = |name: &str, results, blocks| Function {
        name: name.into(),
        definition: name.into(),
        place: None,
        results: Some(results),
        scratch: 1,
        blocks,
    };
    let main = [
        main,
        &[
            Service(service::Service::ShowInt),
            Service(service::Service::Write),
        ],
    ]
    .concat();
    Program {
        functions: vec![
            function("main", 0, vec![block(0, &[], &main, Exit::Return)]),
            function("f", 1, f),
        ],
        statics: Vec::new(),
        code_table: vec![None, Some(FunctionId(1))],
        main: FunctionId(0),
        catches: false,
        counting: true,
        sites: Vec::new(),
        lines: None,
    }
}

fn applied(arguments: &[i64], f: Vec<Block>) -> Program {
    program(
        &arguments
            .iter()
            .map(|&argument| int(argument))
            .chain([Call(F, vec![Int])])
            .collect::<Vec<_>>(),
        f,
    )
}

fn execute(
    program: &Program,
    settings: Settings,
    trace: Option<&mut dyn std::io::Write>,
) -> (String, Outcome) {
    verify(program).unwrap();
    let mut output = Vec::new();
    let console = Console {
        input: &mut std::io::empty(),
        output: &mut output,
        name: Vec::new(),
        arguments: Vec::new(),
    };
    let outcome = run(program, settings, console, trace);
    (String::from_utf8(output).unwrap(), outcome)
}

#[track_caller]
fn value(program: &Program, settings: Settings) -> i64 {
    let (output, outcome) = execute(program, settings, None);
    assert_eq!(outcome.result, Ok(()));
    output.parse().unwrap()
}

/// The sum of `1..=n`. Each level keeps its number in a box, which `keep` holds across the call and
/// `fetch` opens.
fn deep_sum(n: i64, keep: &[Instruction], fetch: &[Instruction]) -> Program {
    let recurse = [
        Push(0),
        int(1),
        Operate(Operator::Subtract),
        Call(F, vec![Int]),
        boxed(),
        Untag,
        Push(1),
    ];
    let level = [keep, &recurse, fetch, &[Untag, Operate(Operator::Add)]].concat();
    let blocks = vec![
        block(0, &[Int], &[Push(0)], branch(1, 2)),
        block(1, &[], &level, Exit::Return),
        block(1, &[], &[], Exit::Return),
    ];
    applied(&[n], blocks)
}

#[test]
fn a_branch_on_a_comparison_is_exact_at_the_extremes() {
    let numbers = [i64::MIN, -1, 0, i64::MAX];
    for operator in Comparison::ALL
        .map(Operator::Compare)
        .into_iter()
        .chain([Operator::Below, Operator::And])
    {
        for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
            for [left, right] in [[Push(0), Push(1)], [Push(0), int(b)], [int(a), Push(1)]] {
                let blocks = vec![
                    block(
                        0,
                        &[Int, Int],
                        &[left, right, Operate(operator)],
                        branch(1, 2),
                    ),
                    block(0, &[], &[int(1)], Exit::Return),
                    block(0, &[], &[int(0)], Exit::Return),
                ];
                let expected = operator.apply(a as u64, b as u64) != 0;
                assert_eq!(
                    value(&applied(&[a, b], blocks), STRESS),
                    expected.into(),
                    "{a} {operator:?} {b}"
                );
            }
        }
    }
}

#[test]
fn arguments_move_as_if_all_at_once() {
    let shuffles: [&[u32]; 5] = [
        &[2, 1],
        &[2, 3, 1],
        &[2, 1, 4, 5, 3],
        &[2, 2, 1, 3, 5, 4],
        &[4, 3, 2, 1],
    ];
    for shuffle in shuffles {
        let again = [Push(0), int(1), Operate(Operator::Subtract)]
            .into_iter()
            .chain(shuffle.iter().map(|&i| Push(i)));
        let (again, width) = (again.collect::<Vec<_>>(), shuffle.len() as u32 + 1);
        let digit = |slot| {
            [
                int(10),
                Operate(Operator::Multiply),
                Push(slot),
                Operate(Operator::Add),
            ]
        };
        let digits: Vec<_> = [int(0)]
            .into_iter()
            .chain((1..width).flat_map(digit))
            .collect();
        let start: Vec<i64> = [5].into_iter().chain(1..width.into()).collect();
        let step = |old: Vec<i64>, _| {
            [0].into_iter()
                .chain(shuffle.iter().map(|&i| old[i as usize]))
                .collect()
        };
        let expected = (0..5)
            .fold(start.clone(), step)
            .iter()
            .fold(0, |number, digit| 10 * number + digit);
        let by_call = [&again[..], &[Call(F, vec![Int])]].concat();
        for (code, exit) in [
            (&again, Exit::TailCall(F)),
            (&again, Exit::Goto(Label(0))),
            (&by_call, Exit::Return),
        ] {
            let blocks = vec![
                block(0, &vec![Int; width as usize], &[Push(0)], branch(1, 2)),
                block(width, &[], code, exit.clone()),
                block(width, &[], &digits, Exit::Return),
            ];
            assert_eq!(
                value(&applied(&start, blocks), STRESS),
                expected,
                "{shuffle:?} by {exit}"
            );
        }
    }
}

#[test]
fn a_switch_finds_dense_and_sparse_cases() {
    let cases = [-3, -2, -1, 1, i64::MAX];
    for scrutinee in [i64::MIN, -3, -1, 0, 1, 2, i64::MAX] {
        let labelled = cases.into_iter().zip((1..).map(Label)).collect();
        let jump = Exit::Jump {
            on: Scrutinee::Int,
            cases: labelled,
            default: Some(Label(6)),
        };
        let ends = (0..6).map(|index| block(0, &[], &[int(index)], Exit::Return));
        let blocks = [block(0, &[Int], &[], jump)]
            .into_iter()
            .chain(ends)
            .collect();
        let expected = cases
            .iter()
            .position(|&case| case == scrutinee)
            .unwrap_or(5);
        assert_eq!(
            value(&applied(&[scrutinee], blocks), STRESS),
            expected as i64
        );
    }
}

#[test]
fn deep_frames_keep_their_pointers_and_objects_are_counted() {
    let program = deep_sum(1_000_000, &[Push(0), boxed()], &[]);
    let (output, Outcome { statistics, .. }) = execute(&program, Settings::default(), None);
    assert_eq!(output, "500000500000");
    assert_eq!(
        (statistics.objects_allocated, statistics.bytes_allocated),
        (2_000_001, 32_000_032)
    );
    assert_eq!(
        value(&deep_sum(2_000, &[Push(0), boxed()], &[]), STRESS),
        2_001_000
    );
}

#[test]
fn each_frame_has_its_own_scratch_object() {
    let header = PushConstant(Int, Header::new(ObjectKind::Scratch, Shape::new(1, 0), 0).0);
    let make = [Push(0), boxed(), header, PushConstant(Int, 1), Scratch(0)];
    let keep = [
        &make[..],
        &[Push(2), Push(1), Store(word(8)), Slide { keep: 1, drop: 1 }],
    ]
    .concat();
    assert_eq!(
        value(&deep_sum(500, &keep, &[Load(Pointer, word(8))]), STRESS),
        125_250
    );
}

#[test]
fn a_full_stack_is_a_failure() {
    let settings = Settings {
        max_stack: Some(1 << 16),
        ..Settings::default()
    };
    let (_, outcome) = execute(&deep_sum(100_000, &[Push(0), boxed()], &[]), settings, None);
    let Err(Stop::Failure(message)) = outcome.result else {
        panic!("{outcome:?}");
    };
    assert!(
        message.contains("the stack is exhausted at 64 KB"),
        "{message}"
    );
}

/// A thunk that has captured one word, and whose code pushes its value.
fn forcing(code: &[Instruction]) -> Program {
    let header = Header::new(ObjectKind::Thunk, Shape::new(1, 0), 1);
    let main = [
        PushConstant(Pointer, immediate(7)),
        MkApp { header, fields: 1 },
        Eval,
        Untag,
    ];
    program(
        &main,
        vec![block(
            0,
            &[Pointer],
            &[code, &[Push(0), Push(1), Update]].concat(),
            Exit::Return,
        )],
    )
}

#[test]
fn a_thunk_that_needs_itself_is_an_infinite_loop() {
    let (_, outcome) = execute(&forcing(&[Push(0), BlackHole, Push(0), Eval]), STRESS, None);
    assert_eq!(outcome.result, Err(Stop::infinite_loop()));
}

#[test]
fn a_trace_shows_each_instruction_and_the_stack() {
    let mut trace = Vec::new();
    let program = forcing(&[
        Push(0),
        Split {
            tag: 0,
            fields: vec![Pointer],
        },
        Push(0),
        BlackHole,
    ]);
    assert_eq!(execute(&program, STRESS, Some(&mut trace)).0, "7");
    let trace = String::from_utf8(trace).unwrap();
    let lines: Vec<_> = trace
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(lines.len(), 15);
    assert_eq!(lines[2], "main L0 Eval [<thunk f>]");
    assert_eq!(lines[9], "f L0 Update [<black hole>, #7, <black hole>, #7]");
    assert_eq!(lines[10], "f L0 Return [_, #7]");
    assert_eq!(lines[13], "main L0 Service Write [\"7\"]");
}
