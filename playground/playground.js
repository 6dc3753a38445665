// A formula only ever enters the page as a text node. Spans count UTF-16 units, as strings do here.

import { WHERE, listLanguages, repair } from "./backend.js";
import { beforeAndAfter } from "./before_after.js";
import { byId, element, spliced } from "./dom.js";
import { EXAMPLES } from "./examples.js";

const TYPING_PAUSE_MS = 120;
const UNLIKELY = 0.01;
// Colouring more would make typing slow.
const LONGEST_COLOURED = 20_000;
// Only for colour, and loose enough for all the languages and for broken formulas.
const PIECES = new RegExp([
  /(?<comment>\/\/.*|\/\*[^]*?\*\/)/,
  /(?<text>"(?:[^"]|"")*")/,
  /(?<name>'[^'\n]*'|\[[^[\]\n]*\]|\$?\b[A-Za-z]{1,3}\$?\d+\b(?!\())/,
  /(?<call>[\p{L}_][\p{L}\d_.]*(?=\s*\()|\b(?:VAR|RETURN|IN|As|And|Or|Not)\b)/u,
  /(?<number>\b\d+(?:\.\d+)?|\b(?:true|false|TRUE|FALSE)\b)/,
  /(?<plain>[\p{L}_][\p{L}\d_]*)/u,
].map((piece) => piece.source).join("|"), "gu");

const [language, locale, example, formula, context, status, repairs, unlikely, findings] = [
  "language", "locale", "example", "formula", "context", "status", "repairs", "unlikely", "findings",
].map(byId);
let languages = [];
let latest = 0; // Answers to older questions are dropped.
let timer;

function say(text, tone = "") {
  status.textContent = text;
  status.className = tone;
}

function underline(text, problems) {
  const draw = ({ severity }, typed) => [element("mark", typed, severity === "SEVERITY_WARNING" ? "doubt" : "")];
  // The last line end keeps an empty last line as tall as the text area's.
  byId("marks").replaceChildren(...spliced(text, problems, draw), "\n");
}

function colour(text) {
  const pieces = [...text.slice(0, LONGEST_COLOURED).matchAll(PIECES)].map((match) => ({
    span: { start: match.index, end: match.index + match[0].length },
    sort: Object.keys(match.groups).find((name) => match.groups[name]),
  }));
  byId("colours").replaceChildren(...spliced(text, pieces, ({ sort }, typed) => [element("span", typed, sort)]));
}

function apply(text) {
  formula.focus();
  formula.select();
  // Unlike setting the value, this can be undone.
  if (!document.execCommand("insertText", false, text)) formula.value = text;
  check();
}

async function copy(text, button) {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else {
    // Plain HTTP beyond localhost has no clipboard API.
    const fill = (event) => { event.clipboardData.setData("text/plain", text); event.preventDefault(); };
    document.addEventListener("copy", fill, { once: true });
    document.execCommand("copy");
  }
  button.textContent = "Copied";
}

function drawRepair(text, candidate) {
  const item = document.getElementById("repair").content.cloneNode(true);
  item.querySelector("li").prepend(beforeAndAfter(text, candidate.edits));
  item.querySelector(".reasons").textContent = [...new Set(candidate.edits.map((edit) => edit.message))].join(" · ");
  item.querySelector("meter").value = candidate.confidence;
  const percent = Math.round(candidate.confidence * 100);
  item.querySelector(".confidence").textContent = `${percent || "<1"}% likely${candidate.safe ? " · safe to apply" : ""}`;
  item.querySelector(".apply").onclick = () => apply(candidate.formula);
  item.querySelector(".copy").onclick = (event) =>
    copy(candidate.formula, event.target).catch(() => say("The browser refused to copy", "bad"));
  return item;
}

function drawFinding(text, finding) {
  const isError = finding.severity === "SEVERITY_ERROR";
  const section = element("section", "");
  const fixes = element("ol", "");
  fixes.append(...finding.fixes.map((fix) => drawRepair(text, fix)));
  section.append(element("p", `${isError ? "Error" : "Warning"}: ${finding.message}`, isError ? "bad" : "doubt"), fixes);
  return section;
}

function show(text, answer) {
  underline(text, [...answer.diagnostics, ...answer.findings]);
  const folded = answer.candidates.filter((candidate, i) => i > 0 && candidate.confidence < UNLIKELY);
  const draw = (candidate) => drawRepair(text, candidate);
  repairs.replaceChildren(...answer.candidates.filter((candidate) => !folded.includes(candidate)).map(draw));
  unlikely.hidden = !folded.length;
  unlikely.querySelector("summary").textContent = `${folded.length} more, under 1% likely`;
  unlikely.querySelector("ol").replaceChildren(...folded.map(draw));
  findings.replaceChildren(...answer.findings.map((finding) => drawFinding(text, finding)));
  if (answer.outcome !== "OUTCOME_VALID") {
    const sentences = new Set(answer.diagnostics.map(({ message }) => `${message}.`));
    say([...sentences, answer.candidates.length ? "" : "No repair was found."].join(" ").trim(), "bad");
  } else if (answer.findings.length) {
    say("This formula is valid, but may not do what you mean.");
  } else {
    say("This formula is valid.", "good");
  }
}

function clear() {
  clearTimeout(timer);
  underline(formula.value, []);
  colour(formula.value);
  repairs.replaceChildren();
  findings.replaceChildren();
  unlikely.hidden = true;
  byId("share").textContent = "Copy a link to this";
  return ++latest;
}

function readContext() {
  try {
    return context.value.trim() ? JSON.parse(context.value) : {};
  } catch (error) {
    throw new Error(`The context is not JSON: ${error.message}`);
  }
}

async function check() {
  const question = clear();
  const text = formula.value;
  if (!languages.length) return;
  if (!text.trim()) return say("");
  const start = performance.now();
  try {
    const answer = await repair({
      language: language.value, locale: locale.value, formula: text, context: readContext(), check: true,
    });
    if (question !== latest) return;
    show(text, answer);
    byId("time").textContent = `This one took ${(performance.now() - start).toFixed(1)} ms.`;
  } catch (error) {
    if (question === latest) say(error.message, "bad");
  }
}

function fillLists(tag) {
  const { locales } = languages.find((known) => known.id === language.value);
  locale.replaceChildren(...[...new Set([...locales, tag])].map((each) => new Option(each, each, false, each === tag)));
  const examples = EXAMPLES[language.value] ?? [];
  example.replaceChildren(new Option("Pick one…", ""), ...examples.map(({ title }, i) => new Option(title, i)));
}

function fill(text, names) {
  formula.value = text;
  context.value = names;
  byId("context-field").open = Boolean(names);
  check();
}

function showExample(index) {
  const chosen = EXAMPLES[language.value]?.[index];
  if (!chosen) return check();
  fillLists(chosen.locale ?? "en-US");
  example.value = index;
  fill(chosen.formula, chosen.context ? JSON.stringify(chosen.context, null, 1) : "");
}

// What follows "#" is never sent to a server.
function link() {
  const fields = { language: language.value, locale: locale.value, formula: formula.value };
  if (context.value.trim()) fields.context = context.value;
  return new URL(`#${new URLSearchParams(fields)}`, location.href).href;
}

function openLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const ids = languages.map((known) => known.id);
  language.value = [fields.get("language"), "excel", ids[0]].find((id) => ids.includes(id));
  fillLists(fields.get("locale") ?? "en-US");
  if (fields.has("formula")) fill(fields.get("formula"), fields.get("context") ?? "");
  else if (formula.value) check();
  else showExample(0);
}

async function start() {
  try {
    ({ languages } = await listLanguages());
    language.replaceChildren(...languages.map((known) => new Option(known.displayName, known.id)));
    openLink();
  } catch (error) {
    say(error.message, "bad");
  }
}

language.onchange = () => {
  // An example gives way to one of the new language. What somebody typed stays.
  const wasExample = example.value !== "";
  fillLists(locale.value);
  wasExample ? showExample(0) : check();
};
locale.onchange = check;
example.onchange = () => showExample(example.value);
byId("token").onchange = () => (languages.length ? check() : start());
byId("share").onclick = (event) => {
  history.replaceState(null, "", link());
  copy(link(), event.target).catch(() => say("The link is in the address bar"));
};
formula.oninput = context.oninput = () => {
  clear();
  example.value = "";
  timer = setTimeout(check, TYPING_PAUSE_MS);
};
formula.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) document.querySelector(".apply")?.click();
};
window.onhashchange = () => languages.length && openLink();
byId("where").textContent = WHERE;
start();
