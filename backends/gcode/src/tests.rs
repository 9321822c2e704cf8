//! The verifier, the printer and liveness, on small programs written by hand.

use crate::Instruction::*;
use crate::Kind::{Float, Int, Pointer};
use crate::ssa::{Body, Value};
use crate::*;
use lazyc_runtime::layout::{Header, ObjectKind, Shape};
use std::collections::BTreeSet;

fn block(base: u32, params: &[Kind], code: &[Instruction], exit: Exit) -> Block {
    Block {
        base,
        params: params.to_vec(),
        code: code.to_vec(),
        exit,
    }
}

/// An empty main function, and `f` with these blocks and one result.
fn program(blocks: Vec<Block>) -> Program {
    let function = |name: &str, results, blocks| Function {
        name: name.into(),
        definition: name.into(),
        place: None,
        results: Some(results),
        scratch: 0,
        blocks,
    };
    Program {
        functions: vec![
            function("main", 0, vec![block(0, &[], &[], Exit::Return)]),
            function("f", 1, blocks),
        ],
        statics: Vec::new(),
        code_table: vec![None],
        main: FunctionId(0),
        catches: false,
        counting: false,
        sites: Vec::new(),
        lines: None,
    }
}

fn branch(then: u32, otherwise: u32) -> Exit {
    Exit::Branch {
        then: Label(then),
        otherwise: Label(otherwise),
        rare: false,
    }
}

#[track_caller]
fn rejects(program: &Program, message: &str) {
    let error = verify(program).unwrap_err();
    assert!(error.contains(message), "{error}");
}

/// Evaluates its second parameter so many times, and returns its first. Its third is never read.
fn counting_loop() -> Program {
    program(vec![
        block(
            0,
            &[Pointer, Pointer, Pointer],
            &[PushConstant(Int, 3)],
            Exit::Goto(Label(1)),
        ),
        block(3, &[Int], &[Push(3)], branch(2, 3)),
        block(
            4,
            &[],
            &[
                Push(1),
                Eval,
                Push(3),
                PushConstant(Int, 1),
                Operate(Operator::Subtract),
            ],
            Exit::Goto(Label(1)),
        ),
        block(1, &[], &[Eval], Exit::Return),
    ])
}

#[test]
fn faulty_instructions_are_rejected() {
    let header = |kind, code| Header::new(kind, Shape::new(1, 0), code);
    let narrow = Place {
        offset: 6,
        indexed: false,
        bytes: 4,
        region: Region::ANY,
    };
    let faults: [(&[Instruction], &str); 14] = [
        (
            &[Push(3)],
            "instruction 0 (Push 3): the stack is too shallow",
        ),
        (&[Slide { keep: 1, drop: 3 }], "too shallow"),
        (&[Eval], "operand 0 has kind float, not pointer"),
        (&[Push(1), Push(1), Push(2), Select], "differ in kind"),
        (&[PushConstant(Pointer, 8)], "not null or an immediate"),
        (&[PushGlobal(StaticId(0), 2)], "no such static object"),
        (
            &[
                Push(1),
                Pack {
                    header: header(ObjectKind::Data, 0),
                    fields: 1,
                    tag: 2,
                },
            ],
            "has kind int, not pointer",
        ),
        (
            &[Pack {
                header: header(ObjectKind::Data, 0),
                fields: 2,
                tag: 2,
            }],
            "describes 1 fields",
        ),
        (
            &[
                Push(0),
                MkApp {
                    header: header(ObjectKind::Thunk, 4),
                    fields: 1,
                },
            ],
            "no such entry",
        ),
        (
            &[Push(0), Load(Float, narrow)],
            "only an integer can be narrow",
        ),
        (
            &[PushConstant(Int, 0), PushConstant(Int, 0), Scratch(0)],
            "no such scratch object",
        ),
        (&[Count(SiteId(0))], "no such site"),
        (
            &[Call(Callee::Global(FunctionId(0)), vec![Int; 3])],
            "too many results",
        ),
        (
            &[Call(Callee::Global(FunctionId(9)), vec![])],
            "no such function",
        ),
    ];
    for (code, message) in faults {
        rejects(
            &program(vec![block(0, &[Pointer, Int, Float], code, Exit::Return)]),
            message,
        );
    }
}

#[test]
fn faulty_control_flow_is_rejected() {
    let entry = |exit| block(0, &[Int], &[Push(0)], exit);
    let end = |base, params| block(base, params, &[], Exit::Return);
    let overwrite = block(0, &[], &[PushConstant(Int, 1)], Exit::Goto(Label(2)));
    let repeated = Exit::Jump {
        on: Scrutinee::Int,
        cases: vec![(0, Label(1)), (0, Label(1))],
        default: None,
    };
    rejects(&program(vec![entry(Exit::Goto(Label(1)))]), "no block L1");
    rejects(
        &program(vec![entry(Exit::Return), end(1, &[])]),
        "block L1: no earlier block goes here",
    );
    rejects(
        &program(vec![entry(branch(1, 1)), end(0, &[Int])]),
        "L1 has parameters",
    );
    rejects(
        &program(vec![entry(branch(1, 1)), end(2, &[])]),
        "too shallow for L1",
    );
    rejects(
        &program(vec![entry(branch(1, 2)), overwrite, end(1, &[])]),
        "other values to L2",
    );
    rejects(
        &program(vec![entry(repeated), end(1, &[])]),
        "a case is repeated",
    );
}

#[test]
fn faulty_tables_are_rejected() {
    let changed = |change: fn(&mut Program)| {
        let mut program = counting_loop();
        change(&mut program);
        program
    };
    assert_eq!(verify(&counting_loop()), Ok(()));
    rejects(
        &changed(|program| program.main = FunctionId(1)),
        "main function has parameters",
    );
    rejects(
        &changed(|program| program.functions[0].name = "f".into()),
        "not unique",
    );
    rejects(
        &changed(|program| program.code_table.push(Some(FunctionId(0)))),
        "code 1: the function must take",
    );
    rejects(
        &changed(|program| program.functions[1].results = Some(3)),
        "too many results",
    );
}

#[test]
fn a_slot_is_a_root_only_while_it_may_be_read() {
    let program = counting_loop();
    let body = Body::new(&program, &program.functions[1]).unwrap();
    let roots = Liveness::of_roots(&body);
    assert_eq!(
        roots.across(&body, Label(2), 1).to_vec(),
        [Value(0), Value(1)]
    );
    assert_eq!(roots.before(Label(3), 0).to_vec(), [Value(0)]);
    assert!(roots.across(&body, Label(3), 0).is_empty());
}

#[test]
fn deep_frames_over_many_blocks_share_their_sets() {
    const DEPTH: u32 = 30_000;
    let evaluate = |depth| {
        block(
            depth,
            &[],
            &[Push(depth - 1), Eval],
            Exit::Goto(Label(depth + 1)),
        )
    };
    let mut blocks = vec![block(0, &[Pointer], &[], Exit::Goto(Label(1)))];
    blocks.extend((1..DEPTH).map(evaluate));
    blocks.push(block(
        DEPTH,
        &[],
        &vec![Update; DEPTH as usize / 2 - 1],
        Exit::Return,
    ));
    let program = program(blocks);
    let body = Body::new(&program, &program.functions[1]).unwrap();
    let live = Liveness::of_roots(&body).inherited(Label(DEPTH)).to_vec();
    assert_eq!(live, (1..DEPTH).map(Value).collect::<Vec<_>>());
}

#[test]
fn value_sets_agree_with_ordinary_sets() {
    let mut sets = [ValueSet::new(700), ValueSet::new(700)];
    let mut models = [BTreeSet::new(), BTreeSet::new()];
    for step in 0..3000_u32 {
        let (side, value) = (
            step as usize % 2,
            Value(step.wrapping_mul(step).wrapping_mul(7919) % 700),
        );
        if step % 5 < 3 {
            sets[side].insert(value);
            models[side].insert(value);
        } else {
            sets[side].remove(value);
            models[side].remove(&value);
        }
        assert!(
            sets[0]
                .union(&sets[1])
                .to_vec()
                .iter()
                .eq(models[0].union(&models[1]))
        );
        assert!(
            sets[0]
                .without(&sets[1])
                .iter()
                .eq(models[0].difference(&models[1]))
        );
    }
}

#[test]
fn a_function_prints_with_the_names_of_its_callees() {
    let code = [
        Call(Callee::Global(FunctionId(0)), vec![]),
        PushConstant(Float, 1.5_f64.to_bits()),
    ];
    let program = program(vec![block(0, &[Pointer, Int], &code, Exit::Return)]);
    let expected = r#"function "f" results 1
  L0(pointer, int) base 0:
    Call f0 ()  ; "main"
    PushConstant float 1.5
    Return
"#;
    assert_eq!(
        program.display_function(&program.functions[1]).to_string(),
        expected
    );
}
