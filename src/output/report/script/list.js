// The table of findings: filtered, sorted, and shown a page at a time.

import { asWords, byId, html, numeral } from "./dom.js";
import { SEVERITIES } from "./themes.js";

/** @import { Box } from "./data.js" */
/** @import { Report } from "./report.js" */

const PAGE = 12;

/** @param {number} severity */
export function severityLabel(severity) {
  const name = SEVERITIES[severity];
  return html("span", {}, html("i", { class: `mark ${name}`, "aria-hidden": "true" }), asWords(name));
}

export class FindingList {
  /** @param {Report} report @param {{changed: () => void, open: (row: number) => void, view: () => Box | undefined}} on */
  constructor(report, on) {
    this.report = report;
    this.on = on;
    this.form = byId("filters", HTMLFormElement);
    this.all = Array.from({ length: report.findings.rows }, (_, row) => row);
    /** What the filters let through, wherever it is. */
    this.matches = this.all;
    /** What the table lists, in its order. */
    this.rows = this.all;
    this.order = { by: "severity", isRising: false };
    this.page = 0;
    this.current = -1;
    /** @type {string[] | undefined} */
    this.haystack = undefined;
    this.listen();
  }

  /** @param {string} name */
  field(name) {
    return /** @type {HTMLInputElement} */ (this.form.elements.namedItem(name));
  }

  get isFiltered() {
    return this.matches.length < this.all.length;
  }

  listen() {
    const { findings, rules } = this.report;
    /** @type {Map<string, HTMLOptGroupElement>} */
    const groups = new Map();
    const found = new Set(findings.numbers("rule"));
    for (const { id, category } of rules.filter((_, at) => found.has(at))) {
      const group = groups.get(category) ?? html("optgroup", { label: asWords(category) });
      if (!groups.has(category)) group.append(html("option", { value: `category ${category}` }, `All of ${category}`));
      group.append(html("option", { value: id }, id));
      groups.set(category, group);
    }
    this.field("rule").append(...groups.values());
    let timer = 0;
    for (const name of ["input", "reset"]) {
      this.form.addEventListener(name, () => {
        clearTimeout(timer);
        timer = setTimeout(() => this.filter(), 120);
      });
    }
    this.form.addEventListener("submit", (event) => event.preventDefault());
    byId("page-back", HTMLButtonElement).addEventListener("click", () => this.turnTo(this.page - 1));
    byId("page-on", HTMLButtonElement).addEventListener("click", () => this.turnTo(this.page + 1));
    for (const button of document.querySelectorAll("[data-sort]")) {
      const by = button.getAttribute("data-sort") ?? "";
      button.addEventListener("click", () => {
        this.order = { by, isRising: by === this.order.by ? !this.order.isRising : !["severity", "risk"].includes(by) };
        this.arrange();
      });
    }
  }

  /** @param {string} id */
  showRule(id) {
    this.form.reset();
    this.field("rule").value = id;
  }

  /** @returns {string[]} */
  searchable() {
    const { findings, rules } = this.report;
    const columns = ["asset", "related", "message", "clause", "type"].map((name) => findings.texts(name));
    const text = (/** @type {number} */ row) => [rules[findings.numbers("rule")[row]].id, ...columns.map((it) => it[row])];
    return (this.haystack ??= this.all.map((row) => text(row).join(" ").toLowerCase()));
  }

  filter() {
    const { findings, rules } = this.report;
    const [severity, rule, status, search] = ["severity", "rule", "status", "words"].map((name) => this.field(name).value);
    const words = search.toLowerCase().split(/\s+/).filter(Boolean);
    const isChosen = rules.map((it) => ["", it.id, `category ${it.category}`].includes(rule));
    /** @type {Record<string, (row: number) => boolean>} */
    const statuses = {
      "": () => true,
      open: (row) => findings.numbers("waived")[row] === 0,
      waived: (row) => findings.numbers("waived")[row] === 1,
      recent: (row) => findings.numbers("predates")[row] !== 1,
      new: (row) => findings.texts("change")[row] === "new",
    };
    const haystack = words.length > 0 ? this.searchable() : [];
    this.matches = this.all.filter((row) =>
      isChosen[findings.numbers("rule")[row]] &&
      (!severity || findings.numbers("severity")[row] === Number(severity)) &&
      statuses[status](row) &&
      words.every((word) => haystack[row].includes(word)));
    this.on.changed();
    this.arrange();
  }

  /** @param {number} row */
  riskOf(row) {
    return this.report.sewers.numbers("risk")[this.report.findings.numbers("sewer")[row]] ?? NaN;
  }

  /** @returns {(a: number, b: number) => number} */
  comparison() {
    const { findings, rules } = this.report;
    const { by, isRising } = this.order;
    const sign = isRising ? 1 : -1;
    const collator = new Intl.Collator("en", { numeric: true });
    /** @type {Record<string, (row: number) => string>} */
    const texts = {
      rule: (row) => rules[findings.numbers("rule")[row]].id,
      asset: (row) => findings.texts("asset")[row],
      finding: (row) => findings.texts("message")[row],
    };
    if (by in texts) return (a, b) => sign * collator.compare(texts[by](a), texts[by](b));
    /** @type {Record<string, (row: number) => number>} */
    const numbers = {
      // Risk, which is under 100, orders the findings of one severity.
      severity: (row) => 100 * findings.numbers("severity")[row] + (this.riskOf(row) || 0),
      measured: (row) => parseFloat(findings.texts("measured")[row]),
      risk: (row) => this.riskOf(row),
    };
    const keys = Float64Array.from(this.all, (row) => sign * numbers[by](row)).map((key) => (Number.isNaN(key) ? Number.MAX_VALUE : key));
    return (a, b) => keys[a] - keys[b];
  }

  arrange() {
    const box = this.field("inView").checked ? this.on.view() : undefined;
    const [xs, ys] = ["x", "y"].map((name) => this.report.findings.numbers(name));
    const isInView = (/** @type {number} */ row) => !box || (xs[row] >= box[0] && ys[row] >= box[1] && xs[row] <= box[2] && ys[row] <= box[3]);
    this.rows = this.matches.filter(isInView).sort(this.comparison());
    for (const button of document.querySelectorAll("[data-sort]")) {
      const way = this.order.isRising ? "ascending" : "descending";
      button.parentElement?.setAttribute("aria-sort", button.getAttribute("data-sort") === this.order.by ? way : "none");
    }
    this.turnTo(0);
  }

  /** Marks a finding, and turns to its page if it is listed. @param {number} row */
  select(row) {
    this.current = row;
    const place = this.rows.indexOf(row);
    this.turnTo(place < 0 ? this.page : Math.floor(place / PAGE));
  }

  /** @param {number} page */
  turnTo(page) {
    this.page = page;
    const [first, total] = [page * PAGE, this.rows.length];
    const shown = this.rows.slice(first, first + PAGE);
    byId("rows", HTMLElement).replaceChildren(...shown.map((row) => this.line(row)));
    const among = total < this.all.length ? ` that match, among ${numeral(this.all.length)}` : "";
    const none = this.all.length > 0 ? "No finding matches." : "There are no findings.";
    byId("tally", HTMLElement).textContent =
      total > 0 ? `Findings ${numeral(first + 1)} to ${numeral(first + shown.length)} of ${numeral(total)}${among}` : none;
    byId("page-back", HTMLButtonElement).disabled = page === 0;
    byId("page-on", HTMLButtonElement).disabled = first + PAGE >= total;
  }

  /** @param {number} row */
  line(row) {
    const { findings, rules } = this.report;
    const text = (/** @type {string} */ name) => findings.texts(name)[row];
    const remark = findings.numbers("waived")[row] === 1 ? "waived" : text("change") === "new" && "new";
    const risk = this.riskOf(row);
    const line = html("tr", row === this.current ? { "aria-current": "true" } : {},
      html("td", { class: "marked" }, severityLabel(findings.numbers("severity")[row]), remark && html("small", {}, remark)),
      html("td", {}, rules[findings.numbers("rule")[row]].id),
      html("td", {}, html("a", { href: "#map", id: `finding-${row}` }, text("asset"))),
      html("td", {}, text("message")),
      html("td", { class: "number" }, text("measured")),
      html("td", { class: "number" }, risk > 0 && risk.toFixed(1)));
    line.addEventListener("click", (event) => {
      event.preventDefault();
      this.on.open(row);
    });
    return line;
  }
}
