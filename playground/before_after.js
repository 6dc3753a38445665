// A change as two lines, each of which can be read by itself.
import { element, spliced } from "./dom.js";

// Of a longer stretch with nothing marked in it, only the ends are shown.
const LONGEST_UNMARKED = 240;
const KEPT_AT_AN_END = 80;

function abridged(part) {
  if (typeof part !== "string" || part.length <= LONGEST_UNMARKED) return part;
  const characters = [...part];
  return `${characters.slice(0, KEPT_AT_AN_END).join("")} … ${characters.slice(-KEPT_AT_AN_END).join("")}`;
}

// `mark` gives the node for an item's span, or nothing.
export function markedCode(text, items, mark, className = "") {
  return element("code", spliced(text, items, (item, typed) => [mark(item, typed)]).map(abridged), className);
}

// An edit that only wraps a text is shown as what it puts around it. A last operator may give way.
function narrowed(text, edit) {
  const { span: { start, end }, replacement } = edit;
  const typed = text.slice(start, end);
  const kept = [typed, typed.replace(/[-+*/&)]$/, "")].find((part) => part.length > 1 && replacement.includes(part));
  if (!kept) return [edit];
  const at = replacement.indexOf(kept);
  return [
    { span: { start, end: start }, replacement: replacement.slice(0, at) },
    { span: { start: start + kept.length, end }, replacement: replacement.slice(at + kept.length) },
  ];
}

export function beforeAndAfter(text, wholeEdits) {
  const edits = wholeEdits.flatMap((edit) => narrowed(text, edit));
  const before = markedCode(text, edits, (_, typed) => typed && element("del", typed), "before");
  const after = markedCode(text, edits, ({ replacement }) => replacement && element("ins", replacement), "after");
  return element("dl", [element("dt", "Before"), element("dd", before), element("dt", "After"), element("dd", after)], "change");
}

// For two texts that come without edits: all between their common start and their common end is marked.
export function beforeAndAfterOf(before, after) {
  const [old, fresh] = [[...before], [...after]];
  const shorter = Math.min(old.length, fresh.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && old[head] === fresh[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  const start = old.slice(0, head).join("").length;
  const end = old.slice(0, old.length - tail).join("").length;
  return beforeAndAfter(before, [{ span: { start, end }, replacement: fresh.slice(head, fresh.length - tail).join("") }]);
}
