// One sheet as a grid, with its problems marked. The arrow keys move in it, as in a spreadsheet.
import { arrowLayer, drawArrows } from "./arrows.js";
import { element, withAttributes } from "./dom.js";
import { columnName, rangeAt } from "./places.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
// As many as a spreadsheet shows. The bar above the grid has them all.
const DIGITS_SHOWN = 10;
const ROLES = { cause: "the cause", chosen: "the chosen problem", spoiled: "spoiled" };

export const isError = (problem) => problem.severity === "SEVERITY_ERROR";

// A cell's text, and the class that aligns it.
function looksOf({ value = "", formula = "" }) {
  if (!value) return [formula, formula && "uncalculated"];
  if (value.startsWith('"')) return [value.slice(1, -1).replaceAll('""', '"'), "words"];
  if (value.startsWith("#")) return [value, "failed"];
  const number = Number(value);
  if (Number.isNaN(number) || !value.includes(".") || /e/i.test(value)) return [value, "figure"];
  return [String(Number(number.toPrecision(Math.max(DIGITS_SHOWN, value.indexOf("."))))), "figure"];
}

const followsGap = (lines, index) => lines[index] !== (lines[index - 1] ?? 0) + 1;

export class SheetGrid {
  #sheet;
  #onChoose;
  #slots; // By the index of the row, then of the column.
  #slotOf = new Map(); // By its element.
  #current;
  #chosen;
  #layer = arrowLayer();
  #bar = element("p", [], "formula-bar");
  #scroller;

  // The problems are the file's, worst first.
  constructor(sheet, problems, onChoose) {
    this.#sheet = sheet;
    this.#onChoose = onChoose;
    const cells = new Map(sheet.cells.map((cell) => [`${cell.row} ${cell.column}`, cell]));
    this.#slots = sheet.rows.map((row, down) => sheet.columns.map((column, across) =>
      this.#makeSlot(cells.get(`${row} ${column}`) ?? { row, column }, down, across)));
    for (const problem of problems) {
      for (const slot of this.#slotsIn(problem.view?.cells)) slot.problems.push(problem);
      for (const slot of this.#slotsIn(problem.view?.spoiled)) slot.spoiler ??= problem;
    }
    const table = this.#makeTable();
    this.#scroller = element("div", element("div", [table, this.#layer], "canvas"), "scroller");
    this.node = element("div", [this.#bar, this.#scroller]);
    this.#moveTo(this.#slots[0][0]);
    new ResizeObserver(() => this.#drawPath()).observe(table);
  }

  // Marks the cause of this problem, which may be undefined, its path and all that it spoils.
  mark(problem) {
    this.#chosen = problem;
    const { cause, cells, spoiled } = problem?.view ?? {};
    const roles = new Map();
    for (const [role, places] of [["spoiled", spoiled], ["chosen", cells], ["cause", [cause]]]) {
      for (const slot of this.#slotsIn(places)) roles.set(slot, role);
    }
    for (const slot of this.#slotOf.values()) {
      const [worst] = slot.problems;
      const severity = worst && (isError(worst) ? "error" : "warning");
      const role = roles.get(slot);
      const classes = [slot.looks, severity, slot.spoiler && "tainted", role].filter(Boolean).join(" ");
      if (slot.node.className === classes) continue;
      slot.node.className = classes;
      const words = [severity, ROLES[role] ?? (slot.spoiler && ROLES.spoiled)].filter(Boolean);
      slot.note.textContent = words.length ? ` (${words.join(", ")})` : "";
    }
    this.#drawPath();
  }

  has(place) {
    return Boolean(this.#slotAt(place));
  }

  // Scrolls the grid, and not the page, to `place`, and to as many of `others` as fit with it.
  reveal(place, others = []) {
    const slot = this.#slotAt(place);
    if (!slot) return;
    this.#moveTo(slot);
    const scroller = this.#scroller;
    const frame = scroller.getBoundingClientRect();
    const corner = scroller.querySelector("thead th").getBoundingClientRect();
    const room = { width: scroller.clientWidth - corner.width, height: scroller.clientHeight - corner.height };
    let { left, right, top, bottom } = slot.node.getBoundingClientRect();
    for (const other of others) {
      const box = this.#slotAt(other)?.node.getBoundingClientRect();
      if (!box) continue;
      if (Math.max(right, box.right) - Math.min(left, box.left) <= room.width) [left, right] = [Math.min(left, box.left), Math.max(right, box.right)];
      if (Math.max(bottom, box.bottom) - Math.min(top, box.top) <= room.height) [top, bottom] = [Math.min(top, box.top), Math.max(bottom, box.bottom)];
    }
    const shift = (start, end, edge, length) => (start >= edge && end <= edge + length ? 0 : (start + end - length) / 2 - edge);
    scroller.scrollBy(shift(left, right, frame.left + corner.width, room.width), shift(top, bottom, frame.top + corner.height, room.height));
  }

  #makeSlot(cell, down, across) {
    const [text, looks] = looksOf(cell);
    const note = element("span", [], "unseen");
    const node = element("td", [element("div", text), note]);
    node.dataset.cell = columnName(cell.column) + cell.row;
    if (followsGap(this.#sheet.columns, across)) node.dataset.afterGap = "";
    const slot = { cell, node, note, looks, down, across, problems: [] };
    this.#slotOf.set(node, slot);
    return slot;
  }

  #makeTable() {
    const { name, rows, columns } = this.#sheet;
    const heading = (text, scope) => withAttributes(element("th", text), { scope });
    const letters = columns.map((column, i) =>
      withAttributes(heading(columnName(column), "col"), followsGap(columns, i) ? { "data-after-gap": "" } : {}));
    const lines = rows.map((row, i) =>
      element("tr", [heading(String(row), "row"), ...this.#slots[i].map((slot) => slot.node)], followsGap(rows, i) ? "after-gap" : ""));
    const head = element("thead", element("tr", [heading(element("span", "Row", "unseen"), "col"), ...letters]));
    const table = withAttributes(element("table", [head, element("tbody", lines)]), { role: "grid", "aria-label": name, "aria-readonly": true });
    table.onclick = ({ target }) => {
      const slot = this.#slotOf.get(target.closest("td"));
      if (slot) this.#activate(slot);
    };
    table.onkeydown = (event) => {
      const move = MOVES[event.key];
      if (!move && event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (!move) return this.#activate(this.#current);
      this.#moveTo(this.#slots[this.#current.down + move[0]]?.[this.#current.across + move[1]] ?? this.#current);
      this.#current.node.focus();
    };
    return table;
  }

  // A cell with several problems gives them in turn.
  #activate(slot) {
    const { problems, spoiler } = slot;
    const problem = problems[(problems.indexOf(this.#chosen) + 1) % problems.length] ?? spoiler;
    this.#moveTo(slot);
    slot.node.focus({ preventScroll: true });
    if (problem) this.#onChoose(problem);
  }

  #moveTo(slot) {
    this.#current?.node.removeAttribute("tabindex");
    this.#current = slot;
    slot.node.tabIndex = 0;
    const { value, formula } = slot.cell;
    this.#bar.replaceChildren(element("strong", slot.node.dataset.cell), element("code", formula || value));
    if (formula && value) this.#bar.append(element("span", `gives ${value}`, "faint"));
  }

  #slotsIn(places = []) {
    const { name, rows, columns } = this.#sheet;
    return places.map(rangeAt).filter((range) => range?.sheet === name).flatMap(({ top, bottom, left, right }) =>
      this.#slots.filter((_, i) => rows[i] >= top && rows[i] <= bottom)
        .flatMap((line) => line.filter((_, i) => columns[i] >= left && columns[i] <= right)));
  }

  #slotAt(place) {
    return this.#slotsIn([place])[0];
  }

  #drawPath() {
    drawArrows(this.#layer, this.#chosen?.view?.steps ?? [], (place) => this.#slotAt(place)?.node);
  }
}
