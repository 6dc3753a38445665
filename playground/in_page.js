// The back end of the static playground.
export { listLanguages, repair } from "./lastmile.js";

export const WHERE = "Formulas and files are checked in this page, and never leave it.";

let worker;

// In a worker, as a large workbook takes seconds.
export function checkFiles(request) {
  worker ??= new Worker(new URL("files_worker.js", import.meta.url), { type: "module" });
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => (data.answer ? resolve(data.answer) : reject(new Error(data.message)));
    worker.onerror = () => {
      worker = undefined;
      reject(new Error("The checker of files did not load"));
    };
    worker.postMessage(request, [port2]);
  });
}
