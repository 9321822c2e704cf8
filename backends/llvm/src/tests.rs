//! The back end on G-code written by hand, aimed at what programs from source seldom reach.

use crate::convention::Conventions;
use crate::effort::worth_optimising;
use crate::unit::Unit;
use crate::{assembly_rows, build};
use lazyc_gcode::Instruction::*;
use lazyc_gcode::Kind::{Float, Int, Pointer};
use lazyc_gcode::*;
use lazyc_runtime::calculation::{Answer, Operand, Sort};
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, immediate};
use lazyc_runtime::service::Service::{CharString, ShowInt, Write};
use std::process::{Command, Output};

const STRESS: (&str, &str) = ("LAZYC_GC_STRESS", "1");
const SMALL_STACK: (&str, &str) = ("LAZYC_MAX_STACK", "1m");
const PRINT: [Instruction; 5] = [
    Service(ShowInt),
    Service(Write),
    PushConstant(Int, b' ' as u64),
    Service(CharString),
    Service(Write),
];
const BOX: Instruction = Pack {
    header: Header::new(ObjectKind::Data, Shape::new(0, 1), 0),
    fields: 1,
    tag: EVALUATED,
};

fn int(value: i64) -> Instruction {
    PushConstant(Int, value as u64)
}

fn unbox() -> Instruction {
    Split {
        tag: EVALUATED,
        fields: vec![Int],
    }
}

fn call(index: usize, results: &[Kind]) -> Instruction {
    Call(Callee::Global(FunctionId(index as u32)), results.to_vec())
}

fn block(base: u32, params: &[Kind], code: Vec<Instruction>, exit: Exit) -> Block {
    Block {
        base,
        params: params.to_vec(),
        code,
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

fn function(results: u8, blocks: Vec<Block>) -> Function {
    Function {
        name: String::new(),
        definition: String::new(),
        place: None,
        results: Some(results),
        scratch: 0,
        blocks,
    }
}

/// `main` is function 0, and runs this code.
fn program(main: Vec<Instruction>, others: Vec<Function>) -> Program {
    let mut functions = vec![function(0, vec![block(0, &[], main, Exit::Return)])];
    functions.extend(others);
    functions
        .iter_mut()
        .enumerate()
        .for_each(|(index, function)| function.name = index.to_string());
    Program {
        functions,
        statics: vec![],
        code_table: vec![None],
        main: FunctionId(0),
        catches: false,
        counting: false,
        sites: vec![],
        lines: None,
    }
}

fn run(program: &Program, level: u8, (variable, value): (&str, &str)) -> Output {
    verify(program).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let executable = folder.path().join("-o @a \"b\"; $c");
    build(program, level, &executable).unwrap();
    Command::new(executable)
        .env(variable, value)
        .output()
        .unwrap()
}

/// The integers that a program prints, which must be the same with and without optimisation.
fn printed(program: &Program, setting: (&str, &str)) -> Vec<i64> {
    let [quick, optimised] = [0, 2].map(|level| run(program, level, setting));
    assert!(optimised.status.success(), "{optimised:?}");
    assert_eq!(quick, optimised);
    String::from_utf8(optimised.stdout)
        .unwrap()
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
fn operators_agree_with_their_definition() {
    let integers = [i64::MIN, -1, 3, 65, i64::MAX].map(|value| value as u64);
    let floats = [f64::NAN, -0.0, 0.0, -2.5, 1e300].map(f64::to_bits);
    let (mut main, mut functions, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for operator in Operator::all() {
        let (params, results) = operator.signature();
        functions.push(function(
            results.len() as u8,
            vec![block(0, params, vec![Operate(operator)], Exit::Return)],
        ));
        let samples = if params[0] == Float { floats } else { integers };
        for (a, b) in samples.into_iter().flat_map(|a| samples.map(|b| (a, b))) {
            let result = operator.apply(a, b);
            if results[0] == Int || !f64::from_bits(result).is_nan() {
                main.extend(
                    params
                        .iter()
                        .zip([a, b])
                        .map(|(&kind, bits)| PushConstant(kind, bits)),
                );
                main.extend([call(functions.len(), &[Int])].into_iter().chain(PRINT));
                expected.push(result as i64);
            }
        }
    }
    assert_eq!(printed(&program(main, functions), SMALL_STACK), expected);
}

/// Each calculation is a function, so that LLVM cannot see its operands. A box stays live across it.
#[test]
fn short_cuts_agree_with_the_calculations() {
    let edges = [i64::MIN, -(1 << 62), -7, -1, 2, 1 << 31, (1 << 62) - 1];
    let (mut main, mut functions, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for &calculation in Calculation::ALL {
        if calculation.params() != [Sort::Integer; 2] || calculation.result() == Sort::Float {
            continue;
        }
        let mut code = vec![int(5), BOX, Push(0), Tag(None), Push(1), Tag(None)];
        code.push(Calculate(calculation));
        if calculation.collects() {
            // The remainder by a prime depends on every word of a large result.
            code.extend([PushConstant(Pointer, immediate(1_000_003))]);
            code.extend([Calculation::IntegerModulo, Calculation::IntegerToInt].map(Calculate));
        }
        code.extend([Push(2), unbox(), Operate(Operator::Add)]);
        functions.push(function(1, vec![block(0, &[Int, Int], code, Exit::Return)]));
        for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
            main.extend([int(a), int(b), call(functions.len(), &[Int])]);
            main.extend(PRINT);
            let (a, b) = (Operand::Integer(&a.into()), Operand::Integer(&b.into()));
            let result = match calculation.apply(a, b, usize::MAX).unwrap() {
                Answer::Integer(whole) => i128::try_from(whole).unwrap().rem_euclid(1_000_003),
                Answer::Bits(truth) => truth.into(),
                Answer::String(_) => unreachable!("two integers make no string"),
            };
            expected.push(result as i64 + 5);
        }
    }
    assert_eq!(printed(&program(main, functions), STRESS), expected);
}

/// Counts its first parameter down, calling function `next` with these further arguments. Ends with
/// `finish`.
fn countdown(
    params: &[Kind],
    arguments: Vec<Instruction>,
    next: u32,
    finish: Vec<Instruction>,
) -> Function {
    let depth = params.len() as u32;
    let again = [
        vec![Push(0), int(1), Operate(Operator::Subtract)],
        arguments,
    ]
    .concat();
    let blocks = vec![
        block(0, params, vec![Push(0)], branch(1, 2)),
        block(
            depth,
            &[],
            again,
            Exit::TailCall(Callee::Global(FunctionId(next))),
        ),
        block(depth, &[], finish, Exit::Return),
    ];
    function(1, blocks)
}

#[test]
fn tail_calls_take_no_stack_however_many_arguments_they_have() {
    let wide = [vec![Int; 15], vec![Float; 12]].concat();
    let spread: Vec<_> = (1..15)
        .map(|_| Push(1))
        .chain((0..12).flat_map(|_| [Push(1), Operate(Operator::ToFloat)]))
        .collect();
    for allocation in [vec![], vec![BOX, unbox()]] {
        let mut gather = vec![
            Push(26),
            Operate(Operator::Truncate),
            Push(14),
            Operate(Operator::Add),
            int(2),
        ];
        gather.extend(
            [Operate(Operator::Divide), int(3), Operate(Operator::Add)]
                .into_iter()
                .chain(allocation),
        );
        let functions = vec![
            countdown(&[Int; 2], spread.clone(), 2, vec![Push(1)]),
            countdown(&wide, gather, 1, vec![int(0)]),
        ];
        let main = [int(2_000_000), int(0), call(1, &[Int])]
            .into_iter()
            .chain(PRINT)
            .collect();
        assert_eq!(printed(&program(main, functions), SMALL_STACK), [3_000_000]);
    }
}

#[test]
fn an_endless_recursion_is_not_turned_into_a_loop() {
    let endless = function(
        1,
        vec![block(
            0,
            &[],
            vec![call(1, &[Int]), int(1), Operate(Operator::Add)],
            Exit::Return,
        )],
    );
    let output = run(
        &program(
            [call(1, &[Int])].into_iter().chain(PRINT).collect(),
            vec![endless],
        ),
        2,
        SMALL_STACK,
    );
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("stack"));
}

/// A loop that allocates on one side of a branch, and on the other does `aside`, while many boxes
/// are live.
fn with_live_boxes(count: u32, aside: Vec<Instruction>) -> Program {
    let entry = (0..count)
        .flat_map(|index| [int(index.into()), BOX])
        .chain([int(50)])
        .collect();
    let step =
        |work: Vec<_>| [work, vec![Push(count), int(1), Operate(Operator::Subtract)]].concat();
    let report = (0..count)
        .flat_map(|index| [Push(index), unbox()].into_iter().chain(PRINT))
        .collect();
    let blocks = vec![
        block(0, &[], entry, Exit::Goto(Label(1))),
        block(count, &[Int], vec![Push(count)], branch(2, 6)),
        block(
            count + 1,
            &[],
            vec![Push(count), int(1), Operate(Operator::And)],
            branch(3, 4),
        ),
        block(
            count + 1,
            &[],
            step(vec![Push(0), unbox(), BOX, int(i64::MAX), Tag(None)]),
            Exit::Goto(Label(5)),
        ),
        block(count + 1, &[], step(aside), Exit::Goto(Label(5))),
        block(count + 1, &[Int], vec![], Exit::Goto(Label(1))),
        block(count + 1, &[], report, Exit::Return),
    ];
    let allocate = function(1, vec![block(0, &[], vec![int(7), BOX], Exit::Return)]);
    program(vec![call(1, &[])], vec![function(0, blocks), allocate])
}

#[test]
fn pointers_survive_collections_in_registers_and_in_slots() {
    for count in [3, 40] {
        for aside in [vec![], vec![call(2, &[Pointer])]] {
            assert_eq!(
                printed(&with_live_boxes(count, aside), STRESS),
                Vec::from_iter(0..count.into())
            );
        }
    }
}

#[test]
fn a_dead_pointer_under_a_live_one_keeps_nothing_alive() {
    let bytes = Header::new(ObjectKind::Array, Shape::new(0, 0), 1);
    let array = [int(bytes.0 as i64), int(24 << 20), AllocArray];
    let length = Load(
        Int,
        Place {
            offset: 6,
            indexed: false,
            bytes: 8,
            region: Region::IMMUTABLE,
        },
    );
    let mut main = array.to_vec();
    main.extend(
        [
            int(0),
            Service(ShowInt),
            int(5),
            BOX,
            int(0),
            Service(ShowInt),
            Push(0),
            length,
        ]
        .into_iter()
        .chain(PRINT),
    );
    main.extend(array.into_iter().chain([Push(2), unbox()]).chain(PRINT));
    assert_eq!(
        printed(&program(main, vec![]), ("LAZYC_MAX_HEAP", "32m")),
        [24 << 20, 5]
    );
}

#[test]
fn a_copy_moves_just_the_words_asked_for() {
    let header = Header::new(ObjectKind::Data, Shape::new(0, 6), 0);
    let record = |first: i64| {
        (first..first + 6).map(int).chain([Pack {
            header,
            fields: 6,
            tag: EVALUATED,
        }])
    };
    let mut code: Vec<_> = record(0).chain(record(10)).collect();
    code.extend([
        Push(1),
        int(14),
        Push(2),
        int(6),
        Push(0),
        Copy { shared: false },
    ]);
    code.extend([
        Push(1),
        Split {
            tag: EVALUATED,
            fields: vec![Int; 6],
        },
    ]);
    code.extend((3..9).flat_map(|slot| [Push(slot)].into_iter().chain(PRINT)));
    let main = (0..5)
        .flat_map(|words| [int(words), call(1, &[])])
        .collect();
    let copying = function(0, vec![block(0, &[Int], code, Exit::Return)]);
    let after = |words| {
        (0..6).map(move |index| {
            if (1..=words).contains(&index) {
                index + 9
            } else {
                index
            }
        })
    };
    assert_eq!(
        printed(&program(main, vec![copying]), STRESS),
        Vec::from_iter((0..5).flat_map(after))
    );
}

#[test]
fn only_what_may_reach_an_allocation_takes_the_heap_pointer() {
    let calling = |index| function(0, vec![block(0, &[], vec![call(index, &[])], Exit::Return)]);
    let allocating = function(0, vec![block(0, &[], vec![int(1), BOX], Exit::Return)]);
    let conventions = Conventions::of(&program(
        vec![],
        vec![calling(2), calling(1), calling(4), calling(5), allocating],
    ));
    let collects: Vec<bool> = (0..6)
        .map(|index| conventions.function(FunctionId(index)).collects)
        .collect();
    assert_eq!(collects, [false, false, false, true, true, true]);
}

#[test]
fn effort_on_a_function_does_not_depend_on_the_rest() {
    let calling = |callees: &[usize], padding| {
        let mut code: Vec<_> = callees.iter().map(|callee| call(*callee, &[])).collect();
        code.extend(vec![Count(SiteId(0)); padding]);
        function(0, vec![block(0, &[], code, Exit::Return)])
    };
    // A recursion, what it calls, a function that runs once, and one that is huge.
    let few = vec![
        calling(&[1, 2], 5_000),
        calling(&[], 9_000),
        calling(&[], 500),
        calling(&[4], 20_000),
    ];
    let main = vec![call(1, &[]), call(3, &[]), call(4, &[])];
    let mut many = few.clone();
    for index in 5..1_000 {
        many.push(calling(&[index], 300));
    }
    let expected = [true, true, true, true, false];
    assert_eq!(worth_optimising(&program(main.clone(), few), 2), expected);
    let large = program(main, many);
    let chosen = worth_optimising(&large, 2);
    assert_eq!(chosen[..5], expected);
    assert!(!chosen[5..].contains(&false));
    assert!(!worth_optimising(&large, 0).contains(&true));

    // A chain that runs once is one long stretch of code, unless each link doubles the runs.
    for (calls, is_optimised) in [(1, false), (2, true)] {
        let mut chain: Vec<_> = (1..100)
            .map(|index| calling(&vec![index + 1; calls], 300))
            .collect();
        chain.push(calling(&[], 0));
        let chosen = worth_optimising(&program(vec![call(1, &[])], chain), 2);
        assert_eq!(chosen[20], is_optimised);
    }
}

#[test]
fn a_larger_program_has_more_units_and_not_larger_ones() {
    let units = |count| {
        let code = vec![Count(SiteId(0)); 480];
        let functions = vec![function(0, vec![block(0, &[], code, Exit::Return)]); count];
        let program = program(vec![], functions);
        Unit::whole(&program, 2).divide(&program).len()
    };
    let (large, larger) = (units(1_000), units(4_000));
    assert!(larger.abs_diff(4 * large) <= 4, "{large} and {larger}");
}

#[test]
fn any_text_may_name_a_function() {
    let names = [
        "main",
        "sin",
        "lazyc_collect",
        "llvm.trap",
        "a\"b\n.byte 0xcc #\0",
        "λ",
        "?",
    ];
    let constant = |value| function(1, vec![block(0, &[], vec![int(value)], Exit::Return)]);
    let main = (1..=names.len())
        .flat_map(|index| [call(index, &[Int])].into_iter().chain(PRINT))
        .collect();
    let mut program = program(main, (1001..).take(names.len()).map(constant).collect());
    program.functions[1..]
        .iter_mut()
        .zip(names)
        .for_each(|(function, name)| function.name = name.into());
    assert_eq!(printed(&program, STRESS), Vec::from_iter(1001..1008));
    for (rows, value) in assembly_rows(&program, 2).unwrap()[1..].iter().zip(1001..) {
        assert!(
            rows.len() == 3 && rows[1].0.contains(&value.to_string()),
            "{rows:?}"
        );
    }
}
