//! The examples in the manual do what it says.

use super::common::{NATIVE, ROOT};
use super::{ANSWER, Folder};

const COMMAND_LINE: &str = include_str!("../../docs/cli.md");
const STRATEGIES: &str = include_str!("../../docs/strategies.md");

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn each_command_prints_what_stands_below_it() {
    let folder = Folder::with(ANSWER);
    folder.output(&format!("cp -R '{ROOT}/examples/.' ."));
    let transcript = format!(
        "\n{}",
        [COMMAND_LINE, STRATEGIES]
            .map(|page| blocks(page, "console").concat())
            .concat()
    );
    let steps: Vec<&str> = transcript.trim_end().split("\n$ ").skip(1).collect();
    assert!(steps.len() > 5);
    for step in steps
        .into_iter()
        .filter(|step| NATIVE || !step.contains("&& ./"))
    {
        let (script, expected) = step.split_once('\n').unwrap_or((step, ""));
        assert_eq!(
            folder.output(&format!("exec 2>&1; {script}")).trim_end(),
            expected,
            "{script}"
        );
    }
}

#[test]
fn each_lazy_program_prints_its_output() {
    let page = include_str!("../../docs/language.md");
    let (programs, outputs) = (blocks(page, "lazy"), blocks(page, "output"));
    assert!(programs.len() > 5 && programs.len() == outputs.len());
    for (program, expected) in programs.into_iter().zip(outputs) {
        assert_eq!(
            Folder::with(program).output("lazyc run --lint main.lazy"),
            expected,
            "{program}"
        );
    }
}

#[test]
fn every_option_and_counter_is_described() {
    let folder = Folder::with(ANSWER);
    let help = folder.output("lazyc --help; lazyc run --help");
    let options = help
        .split([' ', '\n', ','])
        .filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic));
    let options = options
        .filter(|option| !option.contains('=') && !["--version", "--output"].contains(option));
    for name in options.chain(folder.counters("").keys().map(String::as_str)) {
        assert!(COMMAND_LINE.contains(&format!("`{name}`")), "{name}");
    }
}
