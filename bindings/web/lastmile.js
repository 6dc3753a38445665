// The engine in WebAssembly, for browsers, workers and Node. lastmile.d.ts has its types.
import createEngine from "./engine.js";

const PACKS = "/share/lastmile/languages";
const INVALID_ARGUMENT = 3;
const NOT_FOUND = 5;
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

function loadEngine() {
  return once("the engine", async () => {
    const engine = await createEngine();
    engine._LastmileStart(engine.stringToNewUTF8("/"));
    return engine;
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

export async function loadLanguage(language) {
  const id = String(language ?? "").toLowerCase();
  const ids = (await listLanguages()).languages.map((known) => known.id);
  if (!ids.includes(id)) {
    const [code, cause] = id ? [NOT_FOUND, `unknown language '${language}'`] : [INVALID_ARGUMENT, "the language is missing"];
    throw new LastmileError({ code, message: `${cause}; use one of: ${ids.join(", ")}` });
  }
  await once(`the language ${id}`, async () => {
    const [{ FS }, bundle] = await Promise.all([loadEngine(), readBundle(id)]);
    let at = bundle.indexOf("\n".charCodeAt(0)) + 1;
    for (const [name, size] of JSON.parse(new TextDecoder().decode(bundle.subarray(0, at)))) {
      FS.mkdirTree(`${PACKS}/${name}`.replace(/\/[^/]*$/, ""));
      const bytes = bundle.subarray(at, (at += size));
      FS.writeFile(`${PACKS}/${name}`, name.endsWith(".safetensors") ? fromPlanes(bytes) : bytes);
    }
  });
}

export async function repair(request) {
  await loadLanguage(request.language);
  const engine = await loadEngine();
  const question = engine.stringToNewUTF8(JSON.stringify(request));
  const address = engine._LastmileRepair(question);
  const answer = JSON.parse(engine.UTF8ToString(address));
  engine._free(question);
  engine._LastmileFree(address);
  if (answer.error) throw new LastmileError(answer.error);
  return answer;
}
