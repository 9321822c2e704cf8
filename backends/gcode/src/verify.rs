//! Checks that a program keeps the rules that back ends rely on. Depths and kinds are checked by
//! [`Body::new`]; everything else is checked here.

use crate::ssa::Body;
use crate::{
    Exit, Function, FunctionId, Instruction, Kind, MAX_RESULTS, Program, Scrutinee, Static,
    StaticId, StaticWord,
};
use lazyc_runtime::layout::{Header, ObjectKind, TAG_MASK};
use rustc_hash::FxHashSet;

type Checked = Result<(), String>;

fn require(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// Gives the first fault, and where it is.
pub fn verify(program: &Program) -> Checked {
    let main = program
        .functions
        .get(program.main.index())
        .ok_or("there is no main function")?;
    require(main.params().is_empty(), "the main function has parameters")?;
    require(
        program.counting || program.sites.is_empty(),
        "there are sites, but no counting",
    )?;
    let mut names = FxHashSet::default();
    for function in &program.functions {
        require(names.insert(&function.name), "the name is not unique")
            .and_then(|()| verify_function(program, function))
            .map_err(|error| format!("function {:?}: {error}", function.name))?;
    }
    for (index, entry) in program.code_table.iter().enumerate() {
        entry
            .map_or(Ok(()), |id| verify_entry(program, id))
            .map_err(|error| format!("code {index}: {error}"))?;
    }
    for (index, object) in program.statics.iter().enumerate() {
        verify_static(program, object).map_err(|error| format!("static s{index}: {error}"))?;
    }
    Ok(())
}

fn verify_entry(program: &Program, id: FunctionId) -> Checked {
    let params = program
        .functions
        .get(id.index())
        .ok_or("there is no such function")?
        .params();
    require(
        !params.is_empty() && !params.contains(&Kind::Float),
        "the function must take an object and words",
    )
}

fn verify_static(program: &Program, object: &Static) -> Checked {
    require(!object.words.is_empty(), "there is no header")?;
    for word in &object.words {
        if let StaticWord::Address(id, tag) = *word {
            verify_address(program, id, tag)?;
        }
    }
    Ok(())
}

fn verify_address(program: &Program, id: StaticId, tag: u8) -> Checked {
    require(
        id.index() < program.statics.len(),
        "there is no such static object",
    )?;
    verify_tag(tag)
}

fn verify_tag(tag: u8) -> Checked {
    require(
        tag.is_multiple_of(2) && u64::from(tag) <= TAG_MASK,
        "this is not the tag of an object",
    )
}

fn verify_function(program: &Program, function: &Function) -> Checked {
    require(
        usize::from(function.results.unwrap_or(0)) <= MAX_RESULTS,
        "there are too many results",
    )?;
    Body::new(program, function)?;
    for (index, block) in function.blocks.iter().enumerate() {
        for instruction in &block.code {
            verify_instruction(program, function, instruction)
                .map_err(|error| format!("block L{index}: {instruction}: {error}"))?;
        }
        verify_exit(&block.exit)
            .map_err(|error| format!("block L{index}: {}: {error}", block.exit))?;
    }
    Ok(())
}

fn verify_instruction(
    program: &Program,
    function: &Function,
    instruction: &Instruction,
) -> Checked {
    match *instruction {
        Instruction::PushConstant(Kind::Pointer, bits) => require(
            bits == 0 || bits % 2 == 1,
            "this is not null or an immediate",
        ),
        Instruction::PushGlobal(id, tag) => verify_address(program, id, tag),
        Instruction::Pack { header, tag, .. } => {
            require(tag != 0, "an evaluated object needs a tag")?;
            verify_tag(tag)?;
            if header.is(ObjectKind::Data) {
                Ok(())
            } else {
                verify_code(program, header)
            }
        }
        Instruction::MkApp { header, fields } => {
            require(
                header.is(ObjectKind::Thunk) || header.is(ObjectKind::Selector),
                "this is not a thunk",
            )?;
            require(fields > 0, "a thunk needs room for its value")?;
            verify_code(program, header)
        }
        Instruction::Alloc { tag } | Instruction::Split { tag, .. } => verify_tag(tag),
        Instruction::Scratch(index) => {
            require(index < function.scratch, "there is no such scratch object")
        }
        Instruction::Tag(Some(site)) | Instruction::Count(site) | Instruction::CountBy(site) => {
            require(site.index() < program.sites.len(), "there is no such site")
        }
        Instruction::Load(Kind::Pointer | Kind::Float, place) | Instruction::StoreShared(place) => {
            require(place.bytes == 8, "only an integer can be narrow")
        }
        Instruction::Load(_, place) | Instruction::Store(place) => require(
            matches!(place.bytes, 1 | 4 | 8),
            "the width is not 1, 4 or 8",
        ),
        Instruction::Call(_, ref results) => {
            require(results.len() <= MAX_RESULTS, "there are too many results")
        }
        _ => Ok(()),
    }
}

fn verify_code(program: &Program, header: Header) -> Checked {
    let code = header.code() as usize;
    require(
        code != 0 && code < program.code_table.len(),
        "the code table has no such entry",
    )
}

fn verify_exit(exit: &Exit) -> Checked {
    let Exit::Jump { on, cases, .. } = exit else {
        return Ok(());
    };
    require(exit.targets().next().is_some(), "there is nowhere to go")?;
    let mut seen = FxHashSet::default();
    for &(case, _) in cases {
        require(seen.insert(case), "a case is repeated")?;
        if let Scrutinee::Constructor {
            nullary,
            with_fields,
        } = *on
        {
            let constructors = 0..i64::from(nullary + with_fields);
            require(constructors.contains(&case), "there is no such constructor")?;
        }
    }
    Ok(())
}
