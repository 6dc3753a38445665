// Checks files for the static playground, off the page's own thread.
import { checkFiles } from "./lastmile.js";

onmessage = ({ data, ports: [port] }) =>
  checkFiles(data).then((answer) => port.postMessage({ answer }), ({ message }) => port.postMessage({ message }));
