// A formula only ever enters the page as a text node. Spans count UTF-16 units, as strings do here.

// Each is a title, a formula and, if it is not en-US, a locale.
const EXAMPLES = {
  excel: [
    ["A missing bracket", '=IF(AND(K2>0,K3>0,"both","not")'],
    ["A bare criterion", "=SUMIF(C2:C90,>=F1,D2:D90)"],
    ["Pasted from a web page", "=IF(B2≥50,“pass”,“fail”)"],
    ["A German formula", '=WENN(SUMME(B2:B9)>2,5;"ja";"nein")'],
    ["A slip in French", '=SI(NB.VIDE(B2:B9>0;"incomplet";"ok")', "fr"],
  ],
  powerfx: [
    ["A missing semicolon", "Set(saved, true) Navigate(Summary)"],
    ["A record without braces", "UpdateContext(page: page + 1)"],
    ["Letter case and spelling", "if(IsBlnk(Search.Text), Color.Gray, Color.Black)"],
  ],
  sheets: [
    ["A missing bracket", '=ARRAYFORMULA(IF(LEN(A2:A),B2:B*2,"")'],
    ["A misspelt function", '=IMPORTRANG("key","Prices!A:C")'],
  ],
};
const TYPING_PAUSE_MS = 120;

const [language, locale, example, token, formula, marks, status, repairs] = [
  "language", "locale", "example", "token", "formula", "marks", "status", "repairs",
].map((id) => document.getElementById(id));
let languages = [];
let latest = 0; // Answers to older questions are dropped.
let timer;

async function call(route, body) {
  const headers = { "Content-Type": "application/json" };
  if (token.value) headers.Authorization = `Bearer ${token.value.trim()}`;
  const response = await fetch(route, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) })
    .catch(() => { throw new Error("The server cannot be reached"); });
  if (response.status === 401) {
    document.getElementById("token-field").hidden = false;
    throw new Error("Enter a valid access token");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function say(text, tone = "") {
  status.textContent = text;
  status.className = tone;
}

// `draw` gives the nodes that stand for one item's span.
function spliced(text, items, draw) {
  const nodes = [];
  let at = 0;
  for (const item of items) {
    const { start, end } = item.span;
    if (start < at) continue;
    nodes.push(text.slice(at, start), ...draw(item, text.slice(start, end)));
    at = end;
  }
  return [...nodes, text.slice(at)];
}

function underline(text, diagnostics) {
  // The last line end keeps an empty last line as tall as the text area's.
  marks.replaceChildren(...spliced(text, diagnostics, (_, typed) => [element("mark", typed)]), "\n");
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
  item.querySelector("code").append(...spliced(text, candidate.edits, (edit, typed) =>
    [element("del", typed), element("ins", edit.replacement)].filter((node) => node.textContent)));
  item.querySelector(".reasons").textContent = [...new Set(candidate.edits.map((edit) => edit.message))].join(" · ");
  item.querySelector("meter").value = candidate.confidence;
  const percent = Math.round(candidate.confidence * 100);
  item.querySelector(".confidence").textContent = `${percent || "<1"}% likely`;
  item.querySelector(".apply").onclick = () => apply(candidate.formula);
  item.querySelector(".copy").onclick = (event) =>
    copy(candidate.formula, event.target).catch(() => say("The browser refused to copy", "bad"));
  return item;
}

function show(text, answer, milliseconds) {
  const time = `${milliseconds.toFixed(1)} ms`;
  underline(text, answer.diagnostics);
  repairs.replaceChildren(...answer.candidates.map((candidate) => drawRepair(text, candidate)));
  if (answer.outcome === "OUTCOME_VALID") {
    say(`This formula is valid (${time})`, "good");
  } else {
    const none = answer.candidates.length ? "" : ". No repair was found";
    say(`${answer.diagnostics[0].message}${none} (${time})`, "bad");
  }
}

function clear() {
  clearTimeout(timer);
  underline(formula.value, []);
  repairs.replaceChildren();
  return ++latest;
}

async function check() {
  const question = clear();
  const text = formula.value;
  if (!languages.length) return;
  if (!text.trim()) return say("");
  const start = performance.now();
  try {
    const answer = await call("v1/repair", { language: language.value, locale: locale.value, formula: text });
    if (question === latest) show(text, answer, performance.now() - start);
  } catch (error) {
    if (question === latest) say(error.message, "bad");
  }
}

function chooseLanguage() {
  const kept = locale.value;
  const { locales } = languages.find((known) => known.id === language.value);
  locale.replaceChildren(...locales.map((tag) => new Option(tag, tag, false, tag === kept)));
  const examples = EXAMPLES[language.value] ?? [];
  example.replaceChildren(new Option("Pick one…", ""), ...examples.map(([title], i) => new Option(title, i)));
  check();
}

function chooseExample() {
  if (!example.value) return;
  const [, text, tag = "en-US"] = EXAMPLES[language.value][example.value];
  formula.value = text;
  locale.value = tag;
  check();
}

async function start() {
  try {
    ({ languages } = await call("v1/languages"));
    language.replaceChildren(...languages.map((known) => new Option(known.displayName, known.id)));
    chooseLanguage();
  } catch (error) {
    say(error.message, "bad");
  }
}

language.onchange = chooseLanguage;
locale.onchange = check;
example.onchange = chooseExample;
token.onchange = () => (languages.length ? check() : start());
formula.oninput = () => {
  clear();
  example.value = "";
  timer = setTimeout(check, TYPING_PAUSE_MS);
};
formula.onkeydown = (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) repairs.querySelector(".apply")?.click();
};
start();
