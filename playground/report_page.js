// Starts the page that `lastmile check --format html` writes.
import { byId } from "./dom.js";
import { drawReport, summaryOf } from "./report.js";

const checked = JSON.parse(byId("response").textContent);
byId("file-status").textContent = summaryOf(checked, Number(byId("response").dataset.files));
drawReport(byId("report"), checked);
