// Uses the page in a frame, which can be narrower than any window, and writes down what it saw
// before the first step and after each. `browser.rs` gives the steps and judges the result.
"use strict";

/**
 * @param {Document} page
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(page, selector) {
  return /** @type {HTMLElement[]} */ ([...page.querySelectorAll(selector)]);
}

/**
 * @param {Document} page
 * @param {string[]} step What to do, to which element, and with what.
 */
function perform(page, [action, selector, value]) {
  const target = all(page, selector)[0];
  if (action === "choose") {
    /** @type {HTMLSelectElement} */ (target).value = value;
    target.dispatchEvent(new Event("change"));
  } else if (action === "press") {
    target.focus();
    const focused = page.activeElement || page.body;
    focused.dispatchEvent(new KeyboardEvent("keydown", { key: value }));
  } else if (action === "scroll") {
    target.scrollTop = Number(value) * target.scrollHeight;
    target.dispatchEvent(new Event("scroll"));
  } else {
    all(page, selector).filter((one) => (one.textContent || "").includes(value))[0].click();
  }
}

/**
 * @param {Document} page
 * @param {string} pane
 * @returns {object}
 */
function lookAtPane(page, pane) {
  /** @param {HTMLElement} part */
  const isInView = (part) => {
    const view = all(page, `${pane} .view`)[0].getBoundingClientRect();
    const { top, bottom } = part.getBoundingClientRect();
    return bottom > view.top + 1 && top < view.bottom - 1;
  };
  /** @param {string} selector */
  const texts = (selector) => all(page, `${pane} .view ${selector}`).filter(isInView).map((one) => one.textContent);
  return {
    status: all(page, `${pane} .status`).map((one) => one.textContent).join(),
    rows: texts(".text"),
    chosen: texts(".chosen .text"),
    numbers: texts(".chosen .number"),
    costs: texts(".chosen .cost"),
    badges: all(page, `${pane} .badge`).map((badge) => badge.title),
  };
}

/**
 * @param {Document} page
 * @returns {object}
 */
function look(page) {
  const style = frames[0].getComputedStyle(page.body);
  const first = `#${all(page, ".explorer")[0].id}`;
  return {
    source: lookAtPane(page, `${first} .program`),
    left: lookAtPane(page, `${first} .left`),
    right: lookAtPane(page, `${first} .right`),
    drawn: all(page, ".row").length,
    heading: all(page, "section h2")[0].textContent,
    foreign: all(page, "img, link, [src]").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    colours: [style.color, style.backgroundColor],
    charts: all(page, "svg").length,
  };
}

addEventListener("load", () => {
  const page = frames[0].document;
  const seen = [look(page)];
  for (const step of JSON.parse(document.body.dataset.steps || "")) {
    perform(page, step);
    seen.push(look(page));
  }
  document.body.textContent = `SEEN${JSON.stringify(seen)}SEEN`;
});
