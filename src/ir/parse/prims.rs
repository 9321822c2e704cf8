//! Finds a primitive by the name that the printer gives it.

use crate::ir::print::names::prim_name;
use crate::ir::{Calculation, Operator, Prim, Service};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub fn primitive(name: &str) -> Option<Prim> {
    static BY_NAME: LazyLock<FxHashMap<String, Prim>> = LazyLock::new(|| {
        let named = |prim| (prim_name(prim), prim);
        unnumbered().into_iter().map(named).collect()
    });
    let Some((_, number)) = name.split_once('.') else {
        return BY_NAME.get(name).copied();
    };
    let number = number.parse().ok()?;
    let candidates = [
        Prim::GetField(number),
        Prim::SetField(number),
        Prim::Wraps(number),
    ];
    candidates.into_iter().find(|prim| prim_name(*prim) == name)
}

/// Every primitive whose name has no number in it. The ill-typed ones are here too, so that the
/// lint can be shown to reject them.
fn unnumbered() -> Vec<Prim> {
    let mut prims = vec![
        Prim::Ord,
        Prim::Chr,
        Prim::StringLength,
        Prim::StringByte,
        Prim::Ready,
        Prim::IsReady,
        Prim::TakeReady,
        Prim::Cast,
        Prim::Recall,
        Prim::Catch,
        Prim::Fence,
        Prim::Perform,
        Prim::NewArray,
        Prim::ArrayLength,
        Prim::GetElement,
        Prim::SetElement,
        Prim::Same,
        Prim::WrapSmall,
        Prim::UnwrapSmall,
        Prim::Original,
        Prim::Describe,
    ];
    for operator in Operator::all() {
        prims.push(Prim::Operate(operator));
    }
    for calculation in Calculation::ALL {
        prims.push(Prim::Calculate(*calculation));
    }
    for service in Service::ALL {
        prims.push(Prim::Service(*service));
    }
    for coercion in [true, false] {
        prims.push(Prim::Wrap { coercion });
        prims.push(Prim::Unwrap { coercion });
    }
    prims
}
