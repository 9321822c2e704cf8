//! What each strategy promises beyond a right answer, as text in, text out.

use super::{Settings, Strategy, boxed, coerce, hybrid, mono, tagged, typepass};
use crate::{ir, testing};

const MAIN: &str = "fun @main() ~> () {
    let n = @start()
    let text = #show_int(n)
    let _ = #write(text)
    return ()
}";

/// The program after the strategy, which passes the lint and prints what it printed before.
fn represented(strategy: &Strategy, budget: Option<usize>, text: &str) -> String {
    testing::on_large_stack(|| {
        let mut program = ir::parse(&format!("{text}\n{MAIN}")).unwrap();
        assert_eq!(ir::lint(&program), Ok(()));
        let before = testing::evaluate(&program, 100_000);
        assert_eq!(before.1, Ok(()));
        (strategy.apply)(&mut program, &Settings { budget });
        (strategy.finish)(&mut program);
        assert_eq!(ir::lint(&program), Ok(()), "{program}");
        assert_eq!(testing::evaluate(&program, 100_000), before, "{program}");
        program.to_string()
    })
}

/// The text of each function that has this name, or is a copy of one that had.
fn definitions<'a>(program: &'a str, name: &str) -> Vec<&'a str> {
    let is_named = |definition: &&str| {
        let rest = definition.strip_prefix(&format!("fun @{name}"));
        rest.is_some_and(|rest| rest.starts_with(['(', '<', '.']))
    };
    program.split("\n\n").filter(is_named).collect()
}

#[test]
fn tagged_tests_only_the_integers_that_may_be_wide() {
    // The conditions are written as `case` on an `Int`, which needs no optimiser to be seen.
    let program = represented(
        &tagged::STRATEGY,
        None,
        "fun @count(n: Int) -> Int {
            case n { 0 => return n  _ => { let less = #subtract(n, 1) return @count(less) } }
        }
        fun @power(n: Int) -> Int {
            case n {
                0 => return 1
                _ => { let less = #subtract(n, 1) let half = @power(less) return #add(half, half) }
            }
        }
        fun @start() -> Int { let zero = @count(9) let n = #add(zero, 62) return @power(n) }",
    );
    let count = definitions(&program, "count")[0];
    assert!(
        !count.contains("#wrap(") && !count.contains("#unwrap("),
        "{count}"
    );
    assert!(count.contains("return @count("), "{count}");
    let power = definitions(&program, "power")[0];
    assert_eq!(power.matches("#wrap(").count(), 1, "{power}");
}

#[test]
fn tagged_holds_a_small_integer_raw_across_a_call() {
    let program = represented(
        &tagged::STRATEGY,
        None,
        "fun @other() -> Int { return 1 }
        fun @keep(n: Int) -> Int { let _ = @other() return n }
        fun @start() -> Int { return @keep(5) }",
    );
    let keep = definitions(&program, "keep")[0];
    let (_, after_call) = keep.split_once("@other()").unwrap();
    assert!(after_call.contains("#wrap_small("), "{keep}");
}

#[test]
fn coerce_returns_a_word_only_where_tail_calls_may_loop() {
    let program = represented(
        &coerce::STRATEGY,
        None,
        "fun @chain(next: fun() ~> Int) ~> Int { return next() }
        fun @leaf(last: fun() ~> Float) ~> Float { return last() }
        fun @start() ~> Int {
            let half = fun() ~> Float { return 0.5 }
            let _ = @leaf(half)
            let one = fun() ~> Int { return 1 }
            let link = fun() ~> Int { return @chain(one) }
            return @chain(link)
        }",
    );
    assert!(
        program.contains("@chain(next: fun() ~> Tagged Int) ~> Tagged Int"),
        "{program}"
    );
    assert!(
        program.contains("@leaf(last: fun() ~> Float) ~> Float"),
        "{program}"
    );
}

#[test]
fn coerce_wraps_only_the_elements_that_generic_code_may_touch() {
    let program = represented(
        &coerce::STRATEGY,
        None,
        "fun @fill(plain: PlainArray (Float, Int), generic: Array Float) ~> Int {
            let pair = (0.5, 1)
            let _ = #set_element(plain, 0, pair)
            let _ = #set_element(generic, 0, 0.5)
            let stored = #get_element(plain, 0)
            let (_, n) = stored
            return n
        }
        fun @start() ~> Int {
            let plain: PlainArray (Float, Int) = #new_array(1)
            let generic: Array Float = #new_array(1)
            return @fill(plain, generic)
        }",
    );
    let signature = "@fill(plain: PlainArray (Float, Int), generic: Array Boxed Float)";
    assert!(program.contains(signature), "{program}");
    assert_eq!(program.matches("#coerce_").count(), 1, "{program}");
}

/// `nest` calls itself at `larger`, which `grow` makes of `x`.
fn recursion_at(larger: &str, grow: &str) -> String {
    format!(
        "data List<a> = Nil | Cons(a, List<a>)
        fun @nest<a>(n: Int, x: a) -> Int {{
            case n {{
                0 => return 0
                _ => {{ let less = #subtract(n, 1) let y = {grow} return @nest<{larger}>(less, y) }}
            }}
        }}
        fun @start() -> Int {{ return @nest<Float>(3, 0.5) }}"
    )
}

#[test]
fn hybrid_passes_types_where_a_layout_grows_round_a_cycle() {
    let wider = represented(&hybrid::STRATEGY, None, &recursion_at("(a, Int)", "(x, n)"));
    let copies = definitions(&wider, "nest");
    assert_eq!(copies.len(), 2, "{wider}");
    assert!(
        copies[1].starts_with("fun @nest.1<a>(descriptor"),
        "{wider}"
    );

    let deeper = recursion_at("List<a>", "Cons<a>(x, Nil<a>)");
    let deeper = represented(&hybrid::STRATEGY, None, &deeper);
    assert!(!deeper.contains("Descriptor"), "{deeper}");
}

/// A chain of functions that reaches over a hundred layouts without a cycle, and after it a plain
/// call of the function at its end.
fn explosion() -> String {
    let mut text = "fun @f0<a>(x: a) -> a { return x }\n".to_owned();
    for level in 1..=14 {
        let next = level - 1;
        text += &format!(
            "fun @f{level}<a>(x: a) -> a {{
                let raw = (x, 1) let _ = @f{next}<(a, Int)>(raw)
                let pointer = (x, \"\") let _ = @f{next}<(a, String)>(pointer)
                return x
            }}\n"
        );
    }
    text + "fun @late() -> Char { return @f0<Char>('c') }
            fun @start() -> Int { let n = @f14<Int>(1) let _ = @late() return n }"
}

#[test]
fn an_explosion_is_cut_short_and_costs_other_calls_nothing() {
    let copies = |program: &str| program.matches("fun @f").count();
    let unlimited = represented(&hybrid::STRATEGY, Some(usize::MAX), &explosion());
    let default = represented(&hybrid::STRATEGY, None, &explosion());
    assert!(copies(&unlimited) > 100 && !unlimited.contains("Descriptor"));
    assert!(copies(&default) < copies(&unlimited) * 2 / 3, "{default}");
    assert!(default.contains("<a: char>"), "{default}");
    let none = represented(&hybrid::STRATEGY, Some(0), &explosion());
    assert_eq!(copies(&none), 15);
}

/// `keep` moves an evaluated `m<a>`, and `pass` a lazy one.
const OVER_OPERATORS: &str = r"data List<a> = Nil | Cons(a, List<a>)
    fun @keep<m: * -> *, a>(x: m<a>) -> m<a> { return x }
    fun @pass<m: * -> *, a>(x: Lazy m<a>) -> Lazy m<a> { return x }
    fun @start() -> Int {
        let _ = @keep<\<t> List<t>, Int>(Nil<Int>)
        let _ = @keep<\<t> List<t>, Float>(Nil<Float>)
        let constant = fun(n: Int) -> Char { return 'c' }
        let _ = @keep<\<t> fun(Int) -> t, Char>(constant)
        let pair = (0.5, 1)
        let _ = @keep<\<t> (t, Int), Float>(pair)
        let lazy = #ready(0.5)
        let _ = @pass<\<t> t, Float>(lazy)
        return @keep<\<t> t, Int>(1)
    }";

#[test]
fn hybrid_keys_an_operator_on_the_layouts_of_its_applications() {
    let program = represented(&hybrid::STRATEGY, None, OVER_OPERATORS);
    let copies = definitions(&program, "keep");
    let parameters = [
        "<m: * -> word, a>(",
        "<m: * -> product(like(0), int), a: float>(",
        "<m: * -> like(0), a: int>(",
    ];
    assert_eq!(copies.len(), parameters.len(), "{program}");
    for (copy, parameters) in copies.iter().zip(parameters) {
        assert!(copy.contains(parameters), "{program}");
    }
    assert!(!program.contains("Descriptor"), "{program}");
}

#[test]
fn typepass_has_the_caller_apply_an_operator_and_passes_nothing_for_a_lazy_value() {
    let program = represented(&typepass::STRATEGY, None, OVER_OPERATORS);
    let keep = "@keep<m: * -> *, a>(descriptor: Descriptor m<a>, x: m<a>)";
    assert!(program.contains(keep), "{program}");
    assert!(program.contains("@pass<m: * -> *, a>(x: Lazy"), "{program}");
}

#[test]
fn boxed_gives_a_recursive_name_for_a_pointer_no_box() {
    let program = represented(
        &boxed::STRATEGY,
        None,
        "data List<a> = Nil | Cons(a, List<a>)
        data Rose = Rose(List<Rose>)
        fun @leaf() -> Rose { return Rose(Nil<Rose>) }
        fun @start() -> Int { let _ = @leaf() return 0 }",
    );
    assert!(!program.contains("Boxed Rose"), "{program}");
}

#[test]
fn a_recursive_type_of_one_strict_field_has_its_layout_if_that_is_finite() {
    let program = ir::parse(
        r"data Stream = Stream((Int, Lazy Stream))
        data Fix<f: * -> *> = In(f<Fix<f>>)
        data Endless = Endless((Int, Endless))
        data Shifting<f: * -> *> = Shifting(f<Shifting<\<t> Int>>)
        fun @all(a: Stream, b: Fix<\<t> (Lazy t, Int, Int)>, c: Endless, d: Shifting<\<t> (t, t)>) -> Int {
            return 0
        }"
    )
    .unwrap();
    let layouts = ir::layout::Layouts::new(&program.datas);
    let params = &program.lambdas().next().unwrap().params;
    let words = |param: &ir::Var| layouts.of(param.ty).unwrap().slots.len();
    assert_eq!(params.iter().map(words).collect::<Vec<_>>(), [2, 3, 1, 1]);
}

/// At the identity, a call at `m<a>` is a call at `a`.
#[test]
fn mono_takes_a_cycle_that_only_looks_as_if_it_grew() {
    let verdict = |operator: &str| {
        let text = format!(
            "fun @again<m: * -> *, a>() -> Int {{ return @again<m, m<a>>() }}
            fun @start() -> Int {{ return @again<{operator}, Int>() }} {MAIN}"
        );
        (mono::STRATEGY.admits)(&ir::parse(&text).unwrap()).is_ok()
    };
    assert!(verdict(r"\<t> t") && !verdict(r"\<t> Array t"));
}

/// Only the optimiser would find that the two closures have one type, and then the first could be
/// called at the larger type that it passes to the second.
#[test]
fn mono_gives_the_verdict_that_holds_once_names_for_functions_are_gone() {
    let text = format!(
        "data Name = Name(Lazy fun(Int) -> Int)
        fun @use(plain: fun<a>(fun(Int) -> Int) -> Int, name: Name, f: fun(Int) -> Int) -> Int {{
            let named = fun<a>(unused: Name) -> Int {{ return plain<Array a>(f) }}
            return named<Int>(name)
        }}
        fun @start() -> Int {{ return 0 }} {MAIN}"
    );
    assert!((mono::STRATEGY.admits)(&ir::parse(&text).unwrap()).is_err());
}

/// `both` calls a polymorphic closure at two types. `body` is that closure's, and may mention `n`.
fn closure_at(second: &str, value: &str, body: &str) -> String {
    format!(
        "fun @same<a>(x: a) -> a {{ return x }}
        fun @both<b>(f: fun<a>(a) -> a, y: b) -> Int {{ let _ = f<b>(y) return f<Int>(1) }}
        fun @make(n: Int) -> Int {{
            let f = fun<a>(x: a) -> a {{ {body} return @same<a>(x) }}
            return @both<{second}>(f, {value})
        }}
        fun @start() -> Int {{ return @make(2) }}"
    )
}

#[test]
fn hybrid_copies_a_polymorphic_closure_for_the_layouts_that_flow_to_it() {
    let hybrid = |budget, text: String| represented(&hybrid::STRATEGY, budget, &text);
    let capturing = "let _ = #add(n, 1)";

    let one = hybrid(None, closure_at("Int", "n", capturing));
    assert!(
        one.contains("= fun<a: int>(") && !one.contains("Descriptor"),
        "{one}"
    );

    let two = hybrid(None, closure_at("Float", "0.5", ""));
    assert!(
        two.contains(": int>(x") && two.contains(": float>(x"),
        "{two}"
    );
    assert!(
        two.contains("#wrap(") && !two.contains("Descriptor"),
        "{two}"
    );

    let allocated = hybrid(None, closure_at("Float", "0.5", capturing));
    assert!(allocated.contains("= fun<a>(descriptor"), "{allocated}");
    let over_budget = hybrid(Some(0), closure_at("Int", "n", ""));
    assert!(over_budget.contains("= fun<a>(descriptor"), "{over_budget}");
}

#[test]
fn hybrid_passes_types_where_a_layout_grows_through_a_closure() {
    let program = represented(
        &hybrid::STRATEGY,
        None,
        "data Step = Step(fun<a>(Step, Int, a) -> Int)
        fun @start() -> Int {
            let f = fun<a>(step: Step, n: Int, x: a) -> Int {
                case n {
                    0 => return 0
                    _ => {
                        let less = #subtract(n, 1) let pair = (x, n)
                        let Step(next) = step
                        return next<(a, Int)>(step, less, pair)
                    }
                }
            }
            let step = Step(f)
            return f<Float>(step, 20, 0.5)
        }",
    );
    assert_eq!(program.matches("= fun<").count(), 1, "{program}");
    assert!(program.contains("= fun<a>(descriptor"), "{program}");
}
