// The source beside its code under two strategies. `explorer.rs` writes the elements and the data,
// and this fills them in. Text from the report reaches the page only as text nodes.
"use strict";

/**
 * The types of `data.rs`. A site is a line of some file, given as an index into `sites`.
 * @typedef {{ name: string, lines: string[] }} SourceFile
 * @typedef {{ site: number, value: number, label: string }} Cost
 * @typedef {{ name: string, runs: number[][] }} Definition
 * @typedef {{ name: string, costs: (Cost[] | null)[], stages: Definition[][] }} Entry
 * @typedef {{ files: SourceFile[], sites: [number, number][], texts: string[], cut: number[], entries: Entry[] }} Data
 */

/**
 * One row of a listing. `mark` is 0, or else counts from 1 among `MARKS`.
 * @typedef {{ kind: "heading" | "code" | "gap", text: string, site: number, mark: number }} Row
 */

/**
 * Neighbouring rows of one site: where they start, how many they are, and how many have a mark.
 * @typedef {{ start: number, rows: number, marked: number }} Place
 */

const NO_SITE = 0;
const MARKS = ["wrap", "descriptor", "dictionary"];
/** In pixels. Every row has this height, so that its place follows from its number. */
const ROW_HEIGHT = 20;
/** Rows drawn beyond each edge of the view, so that scrolling shows no blank. */
const SPARE_ROWS = 10;
/** Rows shown above the one that a list jumps to. */
const CONTEXT_ROWS = 3;
/** At most this many lines get a button, and only with this share of the costliest one's cost. */
const COSTLIEST_LINES = 6;
const NOTABLE_SHARE = 0.01;

/**
 * @template {Element} T
 * @param {Element} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function part(parent, selector, type) {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) {
    throw new Error(`the page lacks ${selector}`);
  }
  return found;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(string | Node)} children
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A scrolling list that has elements only for the rows in view. */
class LongList {
  /**
   * @param {HTMLElement} view
   * @param {(index: number) => HTMLElement} drawRow
   * @param {(index: number) => void} clickRow
   */
  constructor(view, drawRow, clickRow) {
    this.view = view;
    this.drawRow = drawRow;
    this.length = 0;
    this.rows = element("div", "rows");
    view.append(this.rows);
    view.addEventListener("scroll", () => this.follow());
    new ResizeObserver(() => this.follow()).observe(view);
    /** The rows that have elements are those from `start` up to `end`. */
    this.start = 0;
    this.end = 0;
    this.rows.addEventListener("click", (event) => {
      const row = event.target instanceof Element ? event.target.closest(".row") : null;
      const selection = getSelection();
      // A drag that selects text ends in a click, and drawing again would lose the selection.
      const isSelecting = selection !== null && !selection.isCollapsed && view.contains(selection.anchorNode);
      if (row !== null && !isSelecting) {
        clickRow(this.start + [...this.rows.children].indexOf(row));
      }
    });
  }

  /** @param {number} length */
  resize(length) {
    this.length = length;
    // The old padding could hold the list taller than its new rows need.
    this.rows.style.paddingTop = "0";
    this.rows.replaceChildren();
    this.rows.style.height = `${length * ROW_HEIGHT}px`;
  }

  /** @returns {number} */
  firstInView() {
    return Math.floor(this.view.scrollTop / ROW_HEIGHT);
  }

  /** @returns {number} */
  rowsInView() {
    return Math.floor(this.view.clientHeight / ROW_HEIGHT);
  }

  /** Draws again if a row without an element has come into view. */
  follow() {
    const first = this.firstInView();
    if (first < this.start || Math.min(first + this.rowsInView() + 2, this.length) > this.end) {
      this.draw();
    }
  }

  draw() {
    const first = this.firstInView();
    this.start = Math.max(0, first - SPARE_ROWS);
    this.end = Math.min(this.length, first + this.rowsInView() + SPARE_ROWS);
    const rows = [];
    for (let index = this.start; index < this.end; index++) {
      rows.push(this.drawRow(index));
    }
    this.rows.style.paddingTop = `${this.start * ROW_HEIGHT}px`;
    this.rows.replaceChildren(...rows);
  }

  /** @param {number} index */
  jumpTo(index) {
    this.view.scrollTop = (index - CONTEXT_ROWS) * ROW_HEIGHT;
    this.draw();
  }

  /**
   * Scrolls only if the row is out of view, and by just one row if that is enough.
   * @param {number} index
   */
  reveal(index) {
    const top = index * ROW_HEIGHT;
    const above = this.view.scrollTop - top;
    const below = top + ROW_HEIGHT - this.view.scrollTop - this.view.clientHeight;
    if (Math.max(above, below) > ROW_HEIGHT) {
      this.jumpTo(index);
      return;
    }
    this.view.scrollTop += Math.max(below, 0) - Math.max(above, 0);
    this.draw();
  }
}

/**
 * @param {Definition[]} definitions
 * @param {string[]} texts
 * @returns {Row[]}
 */
function rowsOf(definitions, texts) {
  /** @type {Row[]} */
  const rows = [];
  for (const { name, runs } of definitions) {
    rows.push({ kind: "heading", text: name, site: NO_SITE, mark: 0 });
    for (const run of runs) {
      if (run.length === 1) {
        rows.push({ kind: "gap", text: `${counted(run[0], "row")} left out`, site: NO_SITE, mark: 0 });
      }
      for (const text of run.slice(2)) {
        rows.push({ kind: "code", text: texts[text], site: run[0], mark: run[1] });
      }
    }
  }
  return rows;
}

/**
 * The rows of one site, each under the heading of its definition.
 * @param {Row[]} rows
 * @param {number} site
 * @returns {Row[]}
 */
function rowsOfSite(rows, site) {
  const kept = [];
  let heading = null;
  for (const row of rows) {
    if (row.kind === "heading") {
      heading = row;
    } else if (site !== NO_SITE && row.site === site) {
      if (heading !== null) {
        kept.push(heading);
        heading = null;
      }
      kept.push(row);
    }
  }
  return kept;
}

/**
 * @param {Row[]} rows
 * @param {number} site
 * @returns {Place[]}
 */
function placesOf(rows, site) {
  const places = [];
  let place = null;
  for (const [index, row] of rows.entries()) {
    if (site !== NO_SITE && row.site === site) {
      if (place === null) {
        place = { start: index, rows: 0, marked: 0 };
        places.push(place);
      }
      place.rows += 1;
      place.marked += Number(row.mark > 0);
    } else if (row.site !== NO_SITE || row.kind !== "code" || row.text === "") {
      // A label has no site, and does not end a place. The empty row after a function does.
      place = null;
    }
  }
  return places;
}

/**
 * The place with the most marks, since that is where strategies differ. Of equals, the longest.
 * @param {Place[]} places
 * @returns {number}
 */
function mostTelling(places) {
  let best = 0;
  for (const [index, { marked, rows }] of places.entries()) {
    if (marked > places[best].marked || (marked === places[best].marked && rows > places[best].rows)) {
      best = index;
    }
  }
  return best;
}

/** One strategy's code at one stage. */
class CodePane {
  /**
   * @param {Explorer} explorer
   * @param {HTMLElement} root
   */
  constructor(explorer, root) {
    this.explorer = explorer;
    this.strategy = part(root, ".strategy", HTMLSelectElement);
    this.status = part(root, ".status", HTMLElement);
    this.previous = part(root, ".previous", HTMLButtonElement);
    this.next = part(root, ".next", HTMLButtonElement);
    /** @type {Row[]} */
    this.all = [];
    /** @type {Row[]} */
    this.shown = [];
    /** @type {Place[]} Those of the chosen line. */
    this.places = [];
    this.place = 0;
    this.list = new LongList(
      part(root, ".view", HTMLElement),
      (index) => this.drawRow(this.shown[index]),
      (index) => this.clickRow(index),
    );
    this.list.view.addEventListener("keydown", (event) => {
      if (event.key === "Enter") {
        this.chooseTopRow();
      }
    });
    this.strategy.addEventListener("change", () => explorer.load());
    this.previous.addEventListener("click", () => this.goToPlace(this.place - 1));
    this.next.addEventListener("click", () => this.goToPlace(this.place + 1));
  }

  /** @returns {Entry} */
  entry() {
    return this.explorer.data.entries[this.strategy.selectedIndex];
  }

  load() {
    const { data, stage } = this.explorer;
    this.all = rowsOf(this.entry().stages[stage.selectedIndex], data.texts);
  }

  /**
   * @param {Row} row
   * @returns {HTMLElement}
   */
  drawRow(row) {
    const drawn = element("div", `row ${row.kind}`);
    if (row.kind === "code" && this.explorer.source !== null) {
      const where = element("span", "number", this.explorer.shortName(row.site));
      where.title = this.explorer.siteName(row.site);
      drawn.append(where);
    }
    if (row.mark > 0) {
      const badge = element("span", "badge");
      badge.title = MARKS[row.mark - 1];
      drawn.append(badge);
      drawn.classList.add(MARKS[row.mark - 1]);
    }
    drawn.append(element("span", "text", row.text));
    drawn.classList.toggle("chosen", this.isChosen(row));
    return drawn;
  }

  /**
   * @param {Row} row
   * @returns {boolean}
   */
  isChosen(row) {
    return row.site !== NO_SITE && row.site === this.explorer.site;
  }

  /** @param {number} index */
  clickRow(index) {
    if (this.shown[index].site !== NO_SITE) {
      this.explorer.choose(this.shown[index].site, this);
    }
  }

  /** What a click does, for the first row in view that has a site. */
  chooseTopRow() {
    const first = this.list.firstInView();
    const offset = this.shown.slice(first, this.list.end).findIndex((row) => row.site !== NO_SITE);
    if (offset >= 0) {
      this.clickRow(first + offset);
    }
  }

  /**
   * Highlights the chosen line's rows.
   * @param {boolean} stays Whether to keep the scroll position.
   */
  update(stays) {
    const { site, only } = this.explorer;
    this.shown = only.checked ? rowsOfSite(this.all, site) : this.all;
    this.places = placesOf(this.shown, site);
    this.previous.disabled = this.next.disabled = this.places.length === 0;
    this.list.resize(this.shown.length);
    this.place = only.checked ? 0 : mostTelling(this.places);
    const target = this.places.length > 0 ? this.places[this.place].start : this.nearestRow();
    if (stays || target === null) {
      this.list.draw();
    } else {
      this.list.jumpTo(target);
    }
    this.status.replaceChildren(...this.summary());
  }

  /** @returns {number | null} The first row of the line that is nearest to the chosen one and has code. */
  nearestRow() {
    const { data, site } = this.explorer;
    const [chosenFile, chosenLine] = data.sites[site];
    let nearest = null;
    let least = Infinity;
    for (const [index, row] of this.shown.entries()) {
      const [file, line] = data.sites[row.site];
      const distance = Math.abs(line - chosenLine);
      if (row.site !== NO_SITE && file === chosenFile && distance < least) {
        nearest = index;
        least = distance;
      }
    }
    return nearest;
  }

  /** @returns {(string | Node)[]} */
  summary() {
    const rows = this.shown.filter((row) => this.isChosen(row));
    const isCut = this.explorer.cut.has(this.explorer.site);
    if (this.explorer.source === null) {
      return [];
    }
    if (rows.length === 0) {
      return [isCut ? "This line's code was left out." : "No code from this line."];
    }
    /** @type {(string | Node)[]} */
    const parts = [`${counted(rows.length, "row")} in ${counted(this.places.length, "place")}`];
    for (const [index, mark] of MARKS.entries()) {
      const count = rows.filter((row) => row.mark === index + 1).length;
      if (count > 0) {
        parts.push(" ", element("span", `key ${mark}`, `${mark} ${count}`));
      }
    }
    if (isCut) {
      parts.push(" (more may be left out)");
    }
    return parts;
  }

  /** @param {number} place It wraps around at either end. */
  goToPlace(place) {
    this.place = (place + this.places.length) % this.places.length;
    this.list.jumpTo(this.places[this.place].start);
  }

  /** @param {string} name */
  goToDefinition(name) {
    const index = this.shown.findIndex((row) => row.kind === "heading" && row.text === name);
    if (index < 0) {
      this.status.textContent = `${name} has no code of its own here.`;
    } else {
      this.status.replaceChildren(...this.summary());
      this.list.jumpTo(index + CONTEXT_ROWS);
    }
  }
}

/** One file of the source, with each line's cost under the two strategies. */
class SourcePane {
  /**
   * @param {Explorer} explorer
   * @param {HTMLElement} root
   */
  constructor(explorer, root) {
    this.explorer = explorer;
    this.file = part(root, ".file", HTMLSelectElement);
    this.columns = part(root, ".columns", HTMLElement);
    this.measure = part(explorer.root, ".measure", HTMLSelectElement);
    this.costliest = part(explorer.root, ".costliest", HTMLElement);
    /** @type {Map<number, Cost>[]} For each strategy, by site. */
    this.costs = [];
    this.largest = 0;
    /** The line that the keys move, counted from 1. */
    this.line = 1;
    const view = part(root, ".view", HTMLElement);
    this.list = new LongList(view, (index) => this.drawRow(index + 1), (index) => this.chooseLine(index + 1));
    view.addEventListener("keydown", (event) => this.press(event));
    this.file.addEventListener("change", () => this.chooseLine(1));
    this.measure.addEventListener("change", () => {
      this.load();
      this.list.draw();
    });
  }

  /** @returns {string[]} */
  lines() {
    return this.explorer.data.files[this.file.selectedIndex].lines;
  }

  load() {
    this.costs = [];
    this.columns.replaceChildren(element("span", "number", "line"));
    for (const pane of this.explorer.panes) {
      const { name, costs } = pane.entry();
      const own = costs[this.measure.selectedIndex];
      this.costs.push(new Map((own || []).map((cost) => [cost.site, cost])));
      const heading = element("span", own ? "cost" : "cost absent", name.split("+").join("\n+"));
      heading.title = own ? name : `${name} was not measured in this way`;
      this.columns.append(heading);
    }
    const ranked = this.ranked();
    this.largest = ranked.length > 0 ? ranked[0].value : 0;
    const notable = ranked.filter((cost) => cost.value >= this.largest * NOTABLE_SHARE);
    this.listCostliest(notable.slice(0, COSTLIEST_LINES));
  }

  /** @returns {Cost[]} The larger of each line's two costs, the largest first. */
  ranked() {
    const all = this.costs.flatMap((costs) => [...costs.values()]);
    all.sort((a, b) => b.value - a.value);
    const seen = new Set([NO_SITE]);
    const ranked = [];
    for (const cost of all) {
      if (!seen.has(cost.site)) {
        seen.add(cost.site);
        ranked.push(cost);
      }
    }
    return ranked;
  }

  /** @param {Cost[]} costs */
  listCostliest(costs) {
    this.costliest.replaceChildren(costs.length > 0 ? "Costliest:" : "No line here has such a cost.");
    for (const { site, label } of costs) {
      const button = element("button", "", this.explorer.siteName(site), " \u00b7 ", element("b", "", label));
      button.addEventListener("click", () => this.explorer.choose(site, null));
      this.costliest.append(button);
    }
    const elsewhere = [];
    for (const [side, pane] of this.explorer.panes.entries()) {
      const rest = this.costs[side].get(NO_SITE);
      if (rest !== undefined) {
        elsewhere.push(`${rest.label} under ${pane.entry().name}`);
      }
    }
    if (elsewhere.length > 0) {
      this.costliest.append(element("span", "faint", `Charged to no line of this source: ${elsewhere.join(", ")}.`));
    }
  }

  /**
   * @param {number} line
   * @returns {HTMLElement}
   */
  drawRow(line) {
    const site = this.explorer.siteAt(this.file.selectedIndex, line);
    const row = element("div", "row", element("span", "number", String(line)));
    for (const costs of this.costs) {
      const cost = costs.get(site);
      const cell = element("span", "cost", cost ? cost.label : "");
      cell.style.backgroundSize = `${cost ? (100 * cost.value) / this.largest : 0}% 100%`;
      row.append(cell);
    }
    row.append(element("span", "text", this.lines()[line - 1]));
    const isChosen = site === this.explorer.site;
    row.id = `${this.explorer.root.id}-line-${line}`;
    row.classList.toggle("chosen", isChosen);
    row.setAttribute("role", "option");
    row.setAttribute("aria-selected", String(isChosen));
    row.setAttribute("aria-posinset", String(line));
    row.setAttribute("aria-setsize", String(this.list.length));
    return row;
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const page = this.list.rowsInView() - 1;
    const targets = new Map([
      ["ArrowUp", this.line - 1],
      ["ArrowDown", this.line + 1],
      ["PageUp", this.line - page],
      ["PageDown", this.line + page],
      ["Home", 1],
      ["End", this.list.length],
    ]);
    const target = targets.get(event.key);
    if (target !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      this.chooseLine(Math.max(1, Math.min(target, this.list.length)));
    }
  }

  /** @param {number} line */
  chooseLine(line) {
    this.explorer.choose(this.explorer.siteAt(this.file.selectedIndex, line), null);
  }

  /** Shows the chosen line. */
  update() {
    const { data, site, root } = this.explorer;
    const [file, line] = data.sites[site];
    this.file.selectedIndex = file;
    this.line = line;
    this.list.resize(this.lines().length);
    this.list.reveal(this.line - 1);
    this.list.view.setAttribute("aria-activedescendant", `${root.id}-line-${this.line}`);
  }
}

/** The three panes of one program, and what is chosen in them. */
class Explorer {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    /** @type {Data} */
    this.data = JSON.parse(part(root, "script", HTMLScriptElement).text);
    this.cut = new Set(this.data.cut);
    this.siteNumbers = new Map(this.data.sites.map(([file, line], site) => [`${file}:${line}`, site]));
    this.site = NO_SITE;
    this.stage = part(root, ".stage", HTMLSelectElement);
    this.only = part(root, ".only", HTMLInputElement);
    this.definition = part(root, ".definition", HTMLSelectElement);
    /** @type {CodePane[]} */
    this.panes = [".left", ".right"].map((side) => new CodePane(this, part(root, side, HTMLElement)));
    const source = root.querySelector(".program");
    /** @type {SourcePane | null} A report from a lazyc that kept no source has none. */
    this.source = source instanceof HTMLElement ? new SourcePane(this, source) : null;

    this.stage.addEventListener("change", () => this.load());
    this.only.addEventListener("change", () => this.choose(this.site, null));
    this.definition.addEventListener("change", () => {
      this.only.checked = false;
      this.update(null);
      this.showDefinition();
    });
    if (this.source !== null) {
      this.source.load();
      const [costliest] = this.source.ranked();
      this.site = costliest ? costliest.site : this.siteAt(0, 1);
    }
    this.load();
  }

  /**
   * A line without code or cost is not among the data's sites, and becomes one here.
   * @param {number} file
   * @param {number} line
   * @returns {number}
   */
  siteAt(file, line) {
    let site = this.siteNumbers.get(`${file}:${line}`);
    if (site === undefined) {
      site = this.data.sites.push([file, line]) - 1;
      this.siteNumbers.set(`${file}:${line}`, site);
    }
    return site;
  }

  /**
   * @param {number} site
   * @returns {string}
   */
  siteName(site) {
    const [file, line] = this.data.sites[site];
    if (site === NO_SITE) {
      return "";
    }
    const { files } = this.data;
    return files.length === 1 ? `line ${line}` : `${files[file].name.split("/").pop()}:${line}`;
  }

  /**
   * What stands in the margin of a row of code.
   * @param {number} site
   * @returns {string}
   */
  shortName(site) {
    const [file, line] = this.data.sites[site];
    if (site === NO_SITE) {
      return "";
    }
    if (this.source !== null && file === this.source.file.selectedIndex) {
      return String(line);
    }
    return "other";
  }

  /** Follows a change of strategy or stage. */
  load() {
    for (const pane of this.panes) {
      pane.load();
    }
    if (this.source !== null) {
      this.source.load();
    }
    this.update(null);
    this.showDefinition();
  }

  /**
   * @param {number} site
   * @param {CodePane | null} clicked
   */
  choose(site, clicked) {
    this.site = site;
    this.definition.selectedIndex = 0;
    this.update(clicked);
  }

  /** @param {CodePane | null} clicked It stays where it is, under the pointer. */
  update(clicked) {
    if (this.source !== null) {
      this.source.update();
    }
    for (const pane of this.panes) {
      pane.update(pane === clicked);
    }
  }

  showDefinition() {
    if (this.definition.selectedIndex > 0) {
      for (const pane of this.panes) {
        pane.goToDefinition(this.definition.value);
      }
    }
  }
}

for (const root of document.querySelectorAll(".explorer")) {
  if (root instanceof HTMLElement) {
    root.hidden = false;
    new Explorer(root);
  }
}
