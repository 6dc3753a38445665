// The playground's part for whole files: it has them checked, and gives them back fixed.
import { checkFiles, listLanguages } from "./backend.js";
import { byId, counted, element } from "./dom.js";
import { chosenBlobs, droppedBlobs, readFiles } from "./read_files.js";
import { changesOf, drawReport, errorsOf, summaryOf } from "./report.js";

// What `unsafeFixes` takes.
const LIKELY = 0.5;

const [status, fixing, download, unsafe, data, fixed, csvLocale] =
  ["file-status", "fixing", "download", "unsafe-fixes", "data-fixes", "fixed", "csv-locale"].map(byId);
let files = [];
let problems = [];
let latest = 0; // Answers to older questions are dropped.

function say(text, tone = "") {
  status.textContent = text;
  status.className = tone;
}

function showFiles(shown) {
  byId("whole-files").hidden = byId("close-files").hidden = !shown;
  byId("one-formula").hidden = shown;
  document.querySelector("main").classList.toggle("roomy", shown);
  fixing.hidden = csvLocale.parentNode.hidden = true;
  byId("report").replaceChildren();
  files = [];
  return ++latest;
}

function forgetFixed() {
  for (const link of fixed.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  fixed.replaceChildren();
}

function offerFixes() {
  const isSafe = ({ fixes: [best] }) => best?.safe;
  const isLikely = ({ fixes: [best] }) => best && !best.safe && best.confidence >= LIKELY;
  const hasData = (problem) => problem.dataFix;
  const offer = (box, count, words) => {
    box.parentNode.hidden = count === 0;
    box.nextElementSibling.textContent = `Also ${words(count)}`;
  };
  offer(unsafe, problems.filter(isLikely).length, (count) => counted(count, "likely fix that is not safe", "likely fixes that are not safe"));
  offer(data, problems.filter(hasData).length, (count) => `${counted(count, "fix", "fixes")} to the data`);
  const taken = problems.filter((each) => isSafe(each) || (unsafe.checked && isLikely(each)) || (data.checked && hasData(each))).length;
  const kind = unsafe.checked || data.checked ? "" : "safe ";
  download.textContent = taken ? `Download with ${counted(taken, `${kind}fix`, `${kind}fixes`)}` : "No safe fix to download";
  download.disabled = taken === 0;
  fixing.hidden = !problems.some((each) => isSafe(each) || isLikely(each) || hasData(each));
  forgetFixed();
}

// Other formats hold their formulas in English, whoever wrote them.
async function offerLocales() {
  if (!csvLocale.length) {
    const { locales } = (await listLanguages()).languages.find(({ id }) => id === "excel");
    csvLocale.replaceChildren(new Option("English, with , or ;", ""), ...locales.map((tag) => new Option(tag)));
  }
  // An earlier file's locale would have this one's working formulas translated.
  csvLocale.value = "";
  csvLocale.parentNode.hidden = false;
}

const ask = (request) => checkFiles({ files, locale: csvLocale.parentNode.hidden ? "" : csvLocale.value, ...request });

// `blobs` may be a promise.
async function check(blobs) {
  const question = showFiles(true);
  say("Checking…");
  try {
    const read = await readFiles(await blobs);
    if (question !== latest) return;
    files = read;
    if (files.some(({ name }) => /\.[ct]sv$/i.test(name))) await offerLocales();
    await checkAgain();
  } catch (error) {
    if (question === latest) say(error.message, "bad");
  }
}

async function checkAgain() {
  const question = ++latest;
  try {
    const answer = await ask({ view: true });
    if (question !== latest) return;
    ({ problems } = answer);
    unsafe.checked = data.checked = false;
    say(summaryOf(answer, files.length), problems.length || answer.errors.length ? "" : "good");
    offerFixes();
    drawReport(byId("report"), answer);
  } catch (error) {
    if (question === latest) say(error.message, "bad");
  }
}

function linkTo({ name, content }) {
  const text = atob(content);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  return Object.assign(element("a", name), { href, download: name.split("/").at(-1) });
}

async function fix() {
  const question = ++latest;
  forgetFixed();
  fixed.append(element("p", "Fixing…"));
  try {
    const answer = await ask({ fix: true, unsafeFixes: unsafe.checked, dataFixes: data.checked });
    if (question !== latest) return;
    const links = answer.fixed.map(linkTo);
    const words = ["None of these fixes can be written into the file.", "Saved "][links.length] ?? "Save each in its old one's place: ";
    fixed.replaceChildren(element("p", [words, ...links]), ...errorsOf(answer), changesOf(answer));
    // Browsers refuse several downloads at once.
    if (links.length === 1) links[0].click();
  } catch (error) {
    if (question === latest) fixed.replaceChildren(element("p", error.message, "bad"));
  }
}

async function exampleBlobs() {
  const { NAME, HEX } = await import("./example_file.js");
  return [[NAME, new Blob([Uint8Array.from(HEX.match(/../g), (byte) => parseInt(byte, 16))])]];
}

for (const id of ["files", "folder"]) {
  byId(`choose-${id}`).onclick = () => byId(id).click();
  byId(id).onchange = ({ target }) => {
    if (target.files.length) check(chosenBlobs(target.files));
    // So that the same file can be chosen again, once it has been edited.
    target.value = "";
  };
}
byId("example-file").onclick = () => check(exampleBlobs());
byId("close-files").onclick = () => {
  showFiles(false);
  say("");
  byId("formula").focus();
};
byId("token").addEventListener("change", () => files.length && checkAgain());
csvLocale.onchange = checkAgain;
unsafe.onchange = data.onchange = () => {
  ++latest;
  offerFixes();
};
download.onclick = fix;

// The whole page takes the drop. Text that is dragged into the formula is left to the browser.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") check(droppedBlobs(event.dataTransfer));
  });
}
