// From what was dropped or chosen to the API's files.

const MOST_FILES = 1000;
// In a folder, other files are passed over, but not workbooks that cannot be read. One that is given by itself is always sent, and is told why it cannot be checked.
const CHECKED_IN_FOLDER = /\.(xls[xmb]?|xlt[xm]|ods|(pa|fx)\.yaml|msapp|[ct]sv|tmdl|bim|dax)$|\/References\/[^/]*\.json$/i;
// Such as .git, and the lock files of Office.
const PASSED_OVER = /\/(\.|~\$|node_modules(\/|$))/;

const isWanted = (name) => !name.includes("/") || (CHECKED_IN_FOLDER.test(name) && !PASSED_OVER.test(name));

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${blob.name} cannot be read`));
    reader.readAsDataURL(blob);
  });
}

// `blobs` is a list of [name, Blob].
export async function readFiles(blobs) {
  const wanted = blobs.filter(([name]) => isWanted(name));
  if (!wanted.length) throw new Error("There is no workbook, app, model or CSV file in that");
  if (wanted.length > MOST_FILES) throw new Error(`That is more than ${MOST_FILES} files. Check fewer at a time`);
  wanted.sort(([a], [b]) => (a < b ? -1 : 1));
  return Promise.all(wanted.map(async ([name, blob]) => ({ name, content: await base64Of(blob) })));
}

export const chosenBlobs = (files) => [...files].map((file) => [file.webkitRelativePath || file.name, file]);

// With all that is in the folders. It must be called while the drop's event lasts.
export async function droppedBlobs({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return chosenBlobs(files);
  const blobs = [];
  for (const entry of entries) {
    const name = entry.fullPath.slice(1);
    if (entry.isFile && isWanted(name)) blobs.push([name, await new Promise((...ends) => entry.file(...ends))]);
    if (entry.isFile || PASSED_OVER.test(name)) continue;
    const reader = entry.createReader();
    for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length;) entries.push(...batch);
  }
  return blobs;
}
