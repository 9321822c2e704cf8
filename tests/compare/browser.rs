//! The HTML page in headless Chromium: what is shown, where, and in which colours.

use crate::{Folder, STORED, has};
use lazyc_compare::Report;
use serde_json::{Value, json};
use std::os::unix::fs::MetadataExt;

const MARKUP: &str = "</pre></svg><img src=x onerror=alert(1)>&amp;";

/// Uses the page in a frame, which can be narrower than any window, and writes down what it saw.
const VISITOR: &str = r#"<iframe style="width: WIDTHpx; height: 800px; border: 0" src="page.html"></iframe><script>
onload = () => {
    const page = frames[0].document, code = page.querySelector(".code");
    const panel = [...code.querySelectorAll("details")].find(one => one.firstChild.textContent == "times");
    const left = element => element.getBoundingClientRect().left;
    const shown = () => [...panel.querySelectorAll("pre")].filter(text => text.checkVisibility())
        .sort((a, b) => left(a) - left(b)).map(text => [text.parentNode.firstChild.textContent, text.textContent]);
    const choose = (group, name) =>
        [...code.querySelectorAll(`[name^=${group}]`)].find(button => button.parentNode.textContent == name).click();
    panel.firstChild.click();
    const before = shown();
    choose("left", "mono"), choose("right", "boxed"), choose("stage", "assembly");
    const style = frames[0].getComputedStyle(page.body);
    document.body.textContent = "SEEN" + JSON.stringify({
        before, after: shown(), heading: page.querySelector("section h2").textContent,
        foreign: page.querySelectorAll("img, script, link, [src]").length,
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        colours: [style.color, style.backgroundColor], charts: page.querySelectorAll("svg").length,
    }) + "SEEN";
};
</script>"#;

fn visit(report: &Report, width: &str, scheme: u8) -> Value {
    let folder = Folder::with(&[
        ("page.html", &report.to_html()),
        ("visitor.html", &VISITOR.replace("WIDTH", width)),
    ]);
    let mut chromium = crate::common::command("chromium");
    let options = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                   --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom";
    chromium
        .args(options.split_whitespace())
        .arg(format!("--blink-settings=preferredColorScheme={scheme}"));
    // Chromium's sandbox does not start for root.
    if folder.0.path().metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(format!(
        "--user-data-dir={}/profile",
        folder.0.path().display()
    ));
    let dump = chromium
        .arg(folder.0.path().join("visitor.html"))
        .output()
        .unwrap()
        .stdout;
    let dump = String::from_utf8(dump).unwrap();
    let seen = dump
        .split("SEEN")
        .nth(1)
        .unwrap()
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
    serde_json::from_str(&seen).unwrap()
}

#[test]
fn the_page_works_wide_and_light_and_narrow_and_dark() {
    if !has("chromium") {
        return;
    }
    let mut report = Report::from_json(&std::fs::read(STORED).unwrap()).unwrap();
    report.programs[0].name = MARKUP.repeat(4);
    let good = &mut report.programs[1];
    good.entries[0].lines[0].text = MARKUP.repeat(4);
    good.entries[0].code.get_mut("times").unwrap().ir = MARKUP.into();
    let code = |name| report.programs[1].entry(name).unwrap().code["times"].clone();
    let (light, dark) = (visit(&report, "1200", 1), visit(&report, "340", 0));
    for seen in [&light, &dark] {
        assert_eq!(
            seen["before"],
            json!([["boxed", MARKUP], ["hybrid", code("hybrid").ir]])
        );
        assert_eq!(
            seen["after"],
            json!([
                ["mono", code("mono").assembly],
                ["boxed", code("boxed").assembly]
            ])
        );
        assert_eq!(seen["heading"], MARKUP.repeat(4));
        assert_eq!(
            [&seen["foreign"], &seen["overflow"], &seen["charts"]],
            [0, 0, 5]
        );
    }
    assert_eq!(
        light["colours"],
        json!(["rgb(28, 33, 40)", "rgb(255, 255, 255)"])
    );
    assert_eq!(
        dark["colours"],
        json!(["rgb(230, 234, 239)", "rgb(20, 24, 30)"])
    );
}
