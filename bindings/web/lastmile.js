// The engine in WebAssembly, for browsers, workers and Node. lastmile.d.ts has its types.
import createEngine from "./engine.js";

const PACKS = "/share/lastmile/languages";
const MESSAGES = "/share/lastmile/messages";
const TONGUES = "@tongues@".split(";");
const ENDINGS = { excel: /\.(xl\w+|[ct]sv)$/i, powerfx: /\.(ya?ml|msapp)$/i, dax: /\.(tmdl|bim|dax)$/i };
const INVALID_ARGUMENT = 3;
const NOT_FOUND = 5;
const RESOURCE_EXHAUSTED = 8;
const UNAVAILABLE = 14;

export class LastmileError extends Error {
  constructor({ code, message }) {
    super(message);
    this.name = "LastmileError";
    this.code = code;
  }
}

const loads = new Map();

// A load that failed is tried again by the next call.
function once(name, load) {
  if (!loads.has(name)) {
    loads.set(name, load().catch((cause) => {
      loads.delete(name);
      throw new LastmileError({ code: UNAVAILABLE, message: `cannot load ${name}: ${cause.message}` });
    }));
  }
  return loads.get(name);
}

async function open(name) {
  const url = new URL(name, import.meta.url);
  if (url.protocol === "file:") return new Response(await (await import("node:fs/promises")).readFile(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  return response;
}

const MODULES = {
  engine: createEngine,
  calculator: async () => (await import("./calculator.js")).default(),
  "file checker": async () => (await import("./files.js")).default(),
};

function loadModule(name) {
  return once(`the ${name}`, async () => {
    const module = await MODULES[name]();
    module._LastmileStart(module.stringToNewUTF8("/"));
    return module;
  });
}

export function listLanguages() {
  return once("the list of languages", async () => (await open("languages/index.json")).json());
}

async function readBundle(id) {
  const { body } = await open(`languages/${id}.bin`);
  return new Uint8Array(await new Response(body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
}

// bundle_languages.js describes the format.
function fromPlanes(planes) {
  const bytes = new Uint8Array(planes.length);
  for (let plane = 0, at = 0; plane < 4; plane++) {
    for (let i = plane; i < bytes.length; i += 4) bytes[i] = planes[at++];
  }
  return bytes;
}

// Each module has files of its own.
async function loadInto(name, language) {
  const id = String(language ?? "").toLowerCase();
  const ids = (await listLanguages()).languages.map((known) => known.id);
  if (!ids.includes(id)) {
    const [code, cause] = id ? [NOT_FOUND, `unknown language '${language}'`] : [INVALID_ARGUMENT, "the language is missing"];
    throw new LastmileError({ code, message: `${cause}; use one of: ${ids.join(", ")}` });
  }
  await once(`the ${name}'s language ${id}`, async () => {
    const [{ FS }, bundle] = await Promise.all([loadModule(name), readBundle(id)]);
    let at = bundle.indexOf("\n".charCodeAt(0)) + 1;
    for (const [file, size] of JSON.parse(new TextDecoder().decode(bundle.subarray(0, at)))) {
      FS.mkdirTree(`${PACKS}/${file}`.replace(/\/[^/]*$/, ""));
      const bytes = bundle.subarray(at, (at += size));
      FS.writeFile(`${PACKS}/${file}`, file.endsWith(".safetensors") ? fromPlanes(bytes) : bytes);
    }
  });
}

// A tongue that has no catalog is English, and downloads nothing.
async function loadMessages(name, tag) {
  const tongue = String(tag ?? "").toLowerCase().split(/[^a-z0-9]/)[0];
  if (!TONGUES.includes(tongue)) return;
  await once(`the ${name}'s messages in ${tongue}`, async () => {
    const [{ FS }, response] = await Promise.all([loadModule(name), open(`messages/${tongue}.po`)]);
    FS.mkdirTree(MESSAGES);
    FS.writeFile(`${MESSAGES}/${tongue}.po`, new Uint8Array(await response.arrayBuffer()));
  });
}

async function ask(name, languages, call, request) {
  await Promise.all([...languages.map((language) => loadInto(name, language)), loadMessages(name, request.messageLocale)]);
  const module = await loadModule(name);
  const json = JSON.stringify(request);
  let question, address;
  try {
    address = module[call](question = module.stringToNewUTF8(json));
  } catch (cause) {
    // A module that has stopped cannot go on, so the next call starts another.
    for (const key of loads.keys()) if (key.startsWith(`the ${name}`)) loads.delete(key);
    throw new LastmileError({ code: RESOURCE_EXHAUSTED, message: `the ${name} stopped, most likely for lack of memory: ${cause.message}` });
  }
  const answer = JSON.parse(module.UTF8ToString(address));
  module._free(question);
  module._LastmileFree(address);
  if (answer.error) throw new LastmileError(answer.error);
  return answer;
}

export function loadLanguage(language) {
  return loadInto("engine", language);
}

export async function repair(request) {
  const calculates = request.context?.cells?.length > 0 && String(request.language).toLowerCase() === "excel";
  return ask(calculates ? "calculator" : "engine", [request.language], "_LastmileRepair", request);
}

export async function calculate(request) {
  return ask("calculator", ["excel"], "_LastmileCalculate", { all: !request.cells, ...request });
}

// Only the languages that the files are in are downloaded, unless there are codes to look up in all.
export async function checkFiles(request) {
  const namesCodes = request.select?.length > 0 || request.ignore?.length > 0;
  const needed = Object.keys(ENDINGS).filter((id) => namesCodes || request.files?.some((file) => ENDINGS[id].test(file.name)));
  return ask("file checker", request.language || request.locale ? [...needed, request.language || "excel"] : needed, "_LastmileCheckFiles", request);
}
