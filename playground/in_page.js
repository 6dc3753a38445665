// The back end of the static playground.
export { listLanguages, repair } from "./lastmile.js";

export const WHERE = "Formulas are checked in this page, and never leave it.";
