// All that is known of one problem: its path, and each fix with its values.
import { beforeAndAfter, beforeAndAfterOf, markedCode } from "./before_after.js";
import { button, counted, element } from "./dom.js";
import { placeNear } from "./places.js";
import { isError } from "./sheet_grid.js";

const MOST_RANGES_LISTED = 8;
const MOST_DATA_CELLS_LISTED = 5;
const LONGEST_VALUE = 80;

function valueNode(value) {
  const characters = [...value];
  return element("code", characters.length > LONGEST_VALUE ? `${characters.slice(0, LONGEST_VALUE).join("")}…` : value, "value");
}

function outcomeOf(problem, { value, mends }) {
  const words = [];
  if (value && !problem.value) words.push("Gives ", valueNode(value));
  else if (value && value === problem.value) words.push("Stays ", valueNode(value));
  else if (value) words.push(valueNode(problem.value), " becomes ", valueNode(value));
  // A fix that mends cells was run, so its empty value is known.
  else if (mends && problem.value) words.push(valueNode(problem.value), " becomes empty");
  if (mends) words.push(`${words.length ? "; mends" : "Mends"} ${counted(mends, "cell")}`);
  return words.length > 0 && element("p", words, "outcome");
}

function fixHeading(title, verdict, className) {
  return element("p", [element("strong", title), element("span", verdict, `verdict ${className}`)], "fix-heading");
}

function formulaFix(problem, fix, index) {
  const note = index === 0 ? problem.view?.note : "";
  // A reason that only repeats the problem is no title.
  const reasons = [...new Set(fix.edits.map((edit) => edit.message))].filter((reason) => reason && reason !== problem.message);
  if (note) reasons.push(note[0].toUpperCase() + note.slice(1));
  const sure = `${Math.round(fix.confidence * 100) || "<1"}% sure`;
  return element("li", [
    fixHeading(reasons.join(" · ") || "Change it", fix.safe ? `Safe · ${sure}` : `Not safe · ${sure}`, fix.safe ? "safe" : ""),
    fix.edits.length > 0 && beforeAndAfter(problem.formula, fix.edits),
    outcomeOf(problem, fix),
  ], "fix");
}

function dataFix(problem) {
  const { cells } = problem.dataFix;
  const listed = cells.slice(0, MOST_DATA_CELLS_LISTED);
  const title = `Retype ${cells.length === 1 ? placeNear(cells[0].place, problem.place) : counted(cells.length, "cell")}`;
  return element("li", [
    fixHeading(title, "Changes the data", ""),
    ...listed.flatMap(({ place, before, after }) =>
      [cells.length > 1 && element("p", placeNear(place, problem.place), "faint"), beforeAndAfterOf(before, after)]),
    cells.length > listed.length && element("p", `and ${cells.length - listed.length} more`, "faint"),
    outcomeOf(problem, problem.dataFix),
  ], "fix data");
}

function pathOf(problem, reveal) {
  const { cause, cells = [], spoiled = [] } = problem.view ?? {};
  if (!cause && !spoiled.length && problem.count <= 1) return false;
  const stage = (words, places, role) => places.length > 0 && element("li", [
    element("span", words, "faint"),
    ...places.slice(0, MOST_RANGES_LISTED).map((place) => button(placeNear(place, problem.place), () => reveal(place), role)),
    places.length > MOST_RANGES_LISTED && "…",
  ]);
  const stages = [stage("From", cause ? [cause] : [], "cause"), stage("In", cells, isError(problem) ? "error" : "warning"), stage("Spoils", spoiled, "spoiled")];
  return stages.some(Boolean) && element("ol", stages, "path");
}

// `reveal` shows a place in its sheet.
export function problemDetails(problem, reveal) {
  const fixes = problem.fixes.map((fix, i) => formulaFix(problem, fix, i));
  if (problem.dataFix) fixes.push(dataFix(problem));
  const mark = (_, typed) => typed && element("mark", typed, isError(problem) ? "" : "doubt");
  const showsFormula = problem.formula && !problem.fixes[0]?.edits.length;
  return element("div", [
    pathOf(problem, reveal),
    showsFormula && element("p", markedCode(problem.formula, problem.span ? [problem] : [], mark)),
    fixes.length ? element("ol", fixes) : element("p", "There is no fix to offer. Only the author can know what was meant.", "faint"),
  ], "details");
}
