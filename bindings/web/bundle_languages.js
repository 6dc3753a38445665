// Writes each language's bundle, and the list of languages. Usage: node bundle_languages.js PACKS DIST
// A bundle is gzipped: a line of JSON that gives each file's size, and then the files. In
// weights, the first bytes of all the numbers come first, then the second, which compresses better.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { constants, gzipSync } from "node:zlib";

const [packs, dist] = process.argv.slice(2);
// Weights have few long repeats, and pack 2% smaller in short blocks that pass over the short ones.
const PACKING = { level: 9, memLevel: 6, strategy: constants.Z_FILTERED };
const settingsOf = (id) => path.join(packs, id, "language.textproto");

function filesOf(id) {
  const folders = new Set(["common", id]);
  for (const folder of folders) {
    const base = fs.existsSync(settingsOf(folder)) && /^extends: "(.*)"/m.exec(fs.readFileSync(settingsOf(folder), "utf8"));
    if (base) folders.add(base[1]);
  }
  const files = new Map();
  for (const name of folders) {
    const file = path.join(packs, name);
    if (fs.statSync(file).isDirectory()) fs.readdirSync(file).forEach((entry) => folders.add(`${name}/${entry}`));
    else files.set(name, fs.readFileSync(file));
  }
  // A pack's own prior and weights take the place of its base's.
  for (const name of files.keys()) {
    const own = `${id}/${path.basename(name)}`;
    if (name.endsWith(".checkpoint") || (/\.(binpb|safetensors)$/.test(name) && name !== own && files.has(own))) files.delete(name);
  }
  return files;
}

function inPlanes(bytes) {
  return Buffer.concat([0, 1, 2, 3].map((plane) => bytes.filter((_, i) => i % 4 === plane)));
}

// Only this module knows of the checks that need cells.
const { default: createEngine } = await import(pathToFileURL(path.join(dist, "calculator.js")));
const engine = await createEngine();
engine._LastmileStart(engine.stringToNewUTF8("/"));
fs.mkdirSync(path.join(dist, "languages"), { recursive: true });
for (const id of fs.readdirSync(packs).filter((name) => fs.existsSync(settingsOf(name)))) {
  const files = filesOf(id);
  const sizes = JSON.stringify([...files].map(([name, bytes]) => [name, bytes.length]));
  const bundle = Buffer.concat([Buffer.from(`${sizes}\n`), ...[...files].map(([name, bytes]) => (name.endsWith(".safetensors") ? inPlanes(bytes) : bytes))]);
  fs.writeFileSync(path.join(dist, "languages", `${id}.bin`), gzipSync(bundle, PACKING));
  for (const [name, bytes] of files) {
    engine.FS.mkdirTree(path.dirname(`/share/lastmile/languages/${name}`));
    engine.FS.writeFile(`/share/lastmile/languages/${name}`, bytes);
  }
}
const index = engine.UTF8ToString(engine._LastmileListLanguages());
if (JSON.parse(index).error) throw new Error(index);
fs.writeFileSync(path.join(dist, "languages/index.json"), index);
