// The sheets of one workbook, a tab for each.
import { button, element, withAttributes } from "./dom.js";
import { rangeAt } from "./places.js";
import { SheetGrid } from "./sheet_grid.js";

const LEGEND = { error: "Error", warning: "Warning", cause: "Cause", spoiled: "Spoiled" };

export class SheetTabs {
  #sheets;
  #makeGrid;
  #grids = []; // Each is made when it is first shown.
  #tabs;
  #shown;
  #chosen;
  #panel = withAttributes(element("div"), { role: "tabpanel" });
  #remark = element("span");

  constructor(sheets, problems, onChoose) {
    this.#sheets = sheets;
    this.#makeGrid = (sheet) => new SheetGrid(sheet, problems, onChoose);
    this.#tabs = sheets.map(({ name }, i) => {
      const count = problems.filter(({ place }) => rangeAt(place)?.sheet === name).length;
      const badge = count > 0 && element("span", [String(count), element("span", " to look at", "unseen")], "count");
      return withAttributes(button([element("bdi", name), badge], () => this.#open(i)), { role: "tab" });
    });
    const list = withAttributes(element("div", this.#tabs), { role: "tablist", "aria-label": "Sheets" });
    list.onkeydown = ({ key }) => {
      const step = { ArrowLeft: sheets.length - 1, ArrowRight: 1 }[key];
      if (!step) return;
      this.#open((this.#shown + step) % sheets.length);
      this.#tabs[this.#shown].focus();
    };
    const keys = Object.entries(LEGEND).map(([role, word]) => element("span", [element("i", [], role), word]));
    this.node = element("div", [list, this.#panel, element("p", [...keys, this.#remark], "legend")], "sheets");
    this.#show(0);
  }

  mark(problem) {
    this.#chosen = problem;
    this.#grids[this.#shown].mark(problem);
  }

  // Shows the sheet that has the place, and as much of the chosen problem's path as fits.
  reveal(place) {
    const range = rangeAt(place);
    const index = this.#sheets.findIndex(({ name }) => name === range?.sheet);
    if (index >= 0) this.#show(index);
    const grid = this.#grids[this.#shown];
    if (range && !grid.has(place)) this.#remark.textContent = `${place} is not drawn, as there are too many problems.`;
    else this.#remarkOnGaps();
    grid.reveal(place, this.#path());
  }

  #path() {
    return (this.#chosen?.view?.steps ?? []).flatMap(({ source, target }) => [source, target]);
  }

  #open(index) {
    this.#show(index);
    this.#remarkOnGaps();
    const grid = this.#grids[index];
    grid.reveal([this.#chosen?.place, ...this.#path()].find((place) => grid.has(place)), this.#path());
  }

  #remarkOnGaps() {
    const { rows, columns } = this.#sheets[this.#shown];
    const hasGaps = rows.at(-1) > rows.length || columns.at(-1) > columns.length;
    this.#remark.textContent = hasGaps ? "A double line stands for cells that are left out." : "";
  }

  #show(index) {
    if (index === this.#shown) return;
    this.#shown = index;
    this.#tabs.forEach((tab, i) => withAttributes(tab, { "aria-selected": i === index, tabindex: i === index ? 0 : -1 }));
    this.#tabs[index].parentNode.scrollLeft = this.#tabs[index].offsetLeft - this.#tabs[index].offsetWidth;
    this.#grids[index] ??= this.#makeGrid(this.#sheets[index]);
    this.#panel.setAttribute("aria-label", this.#sheets[index].name);
    this.#panel.replaceChildren(this.#grids[index].node);
    this.#grids[index].mark(this.#chosen);
  }
}
