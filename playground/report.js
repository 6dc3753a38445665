// Draws a CheckFilesResponse, for the playground and for `lastmile check --format html`.
import { beforeAndAfterOf } from "./before_after.js";
import { button, counted, element, withAttributes } from "./dom.js";
import { inWords } from "./places.js";
import { problemDetails } from "./problem_details.js";
import { isError } from "./sheet_grid.js";
import { SheetTabs } from "./sheet_tabs.js";

// More are listed on request, as thousands at once would stall the page.
const LISTED_AT_ONCE = 100;
const MOST_CHANGES_LISTED = 200;

function worstFirst(a, b) {
  const spreads = (problem) => problem.spoils > 0 || problem.value.startsWith("#");
  return isError(b) - isError(a) || spreads(b) - spreads(a) || b.count + b.spoils - a.count - a.spoils;
}

function reachOf({ count, spoils }) {
  return [count > 1 && `in ${counted(count, "cell")}`, spoils > 0 && `spoils ${counted(spoils, "cell")}`];
}

class FileReport {
  #problems;
  #sheets;
  #items = new Map(); // By problem, for those that are listed.
  #chosen;
  #list = withAttributes(element("ol"), { "aria-label": "Problems" });
  #more = button("", () => this.#listUpTo(this.#items.size + LISTED_AT_ONCE));

  constructor(path, problems, sheets) {
    // A text file is read from its top.
    this.#problems = sheets.length ? [...problems].sort(worstFirst) : problems;
    if (sheets.length) this.#sheets = new SheetTabs(sheets, this.#problems, (problem) => this.#chooseInSheet(problem));
    this.#listUpTo(LISTED_AT_ONCE);
    const list = element("div", [this.#list, this.#more], "problems");
    const body = element("div", [this.#sheets?.node, list], sheets.length ? "beside" : "");
    this.node = element("section", [element("h2", element("bdi", path)), body], "file");
  }

  // Once it is in the page, where it can be measured.
  start() {
    if (this.#sheets) this.#chooseInList(this.#problems[0]);
  }

  #listUpTo(count) {
    for (const problem of this.#problems.slice(this.#items.size, count)) {
      const item = this.#makeItem(problem);
      this.#items.set(problem, item);
      this.#list.append(item);
    }
    const left = this.#problems.length - this.#items.size;
    Object.assign(this.#more, { hidden: left === 0, textContent: `List more (${left} left)` });
  }

  // With no sheet to show it in, there is nothing to choose, and each is open.
  #makeItem(problem) {
    const severity = isError(problem) ? "error" : "warning";
    const facts = [problem.code, ...reachOf(problem), problem.fixes[0]?.safe && "has a safe fix"].filter(Boolean);
    const words = [
      element("span", [element("span", isError(problem) ? "Error" : "Warning", "severity"), " ", element("bdi", inWords(problem.place), "place")]),
      element("span", problem.message, "message"),
      element("span", facts.join(" · "), "faint"),
    ];
    if (!this.#sheets) return element("li", [element("div", words, "summary"), problemDetails(problem)], `problem ${severity}`);
    const summary = button(words, () => {
      this.#chooseInList(problem === this.#chosen ? undefined : problem);
      summary.parentNode.scrollIntoView({ block: "nearest" });
    }, "summary");
    return element("li", withAttributes(summary, { "aria-expanded": false }), `problem ${severity}`);
  }

  #choose(problem) {
    const old = this.#items.get(this.#chosen);
    old?.firstChild.setAttribute("aria-expanded", false);
    old?.lastChild.remove();
    this.#chosen = problem;
    this.#sheets.mark(problem);
    if (!problem) return;
    this.#listUpTo(this.#problems.indexOf(problem) + 1);
    const item = this.#items.get(problem);
    item.firstChild.setAttribute("aria-expanded", true);
    item.append(problemDetails(problem, (place) => this.#sheets.reveal(place)));
  }

  #chooseInList(problem) {
    this.#choose(problem);
    if (problem) this.#sheets.reveal(problem.place);
  }

  #chooseInSheet(problem) {
    this.#choose(problem);
    this.#items.get(problem).scrollIntoView({ block: "nearest" });
  }
}

function byPath(items) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(item.path)) groups.set(item.path, []);
    groups.get(item.path).push(item);
  }
  return groups;
}

function tally(problems) {
  const errors = problems.filter(isError).length;
  return `${counted(errors, "error")} and ${counted(problems.length - errors, "warning")}`;
}

export function summaryOf({ problems, errors, truncated }, files) {
  const checked = files - errors.length;
  if (checked <= 0 && !problems.length) return "No file could be checked.";
  const found = problems.length ? tally(problems) : "no problems";
  const failed = errors.length ? ` ${counted(errors.length, "file")} could not be checked or fixed.` : "";
  return `Found ${found} in ${counted(Math.max(checked, byPath(problems).size), "file")}.${failed}${truncated ? " There is more, which is left out here." : ""}`;
}

export function errorsOf({ errors }) {
  return errors.map(({ name, message }) =>
    element("p", message.includes(`${name}: `) ? message : [element("bdi", name), `: ${message}`], "bad unread"));
}

// What was fixed, if anything was.
export function changesOf({ changes, remaining }) {
  if (!changes.length) return "";
  const items = changes.slice(0, MOST_CHANGES_LISTED).map(({ path, place, before, after, note }) => element("li", [
    element("p", [element("bdi", path), ": ", element("bdi", inWords(place)), note && `, ${note}`], "faint"),
    before !== after && beforeAndAfterOf(before, after),
  ]));
  if (changes.length > items.length) items.push(element("li", `and ${changes.length - items.length} more`, "faint"));
  const summary = `Made ${counted(changes.length, "change")}, leaving ${tally(remaining)} in what changed`;
  return element("details", [element("summary", summary), element("ol", items)], "changes");
}

export function drawReport(root, response) {
  const sheets = byPath(response.sheets);
  const files = [...byPath(response.problems)].map(([path, problems]) => new FileReport(path, problems, sheets.get(path) ?? []));
  root.replaceChildren(...errorsOf(response), changesOf(response), ...files.map((file) => file.node));
  for (const file of files) file.start();
}
