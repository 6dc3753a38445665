/** The API's messages in their JSON form. docs/api.md explains each field. */

export interface RepairRequest {
  /** "excel", "powerfx", "sheets" or "dax". */
  language: string;
  formula: string;
  /** A BCP 47 tag. The default is "en-US". */
  locale?: string;
  /** The tongue of the messages: "de", "es" or "ja". Any other is English. */
  messageLocale?: string;
  /** Also report what is doubtful in a valid formula. */
  check?: boolean;
  context?: Context;
  form?: string;
  /** "stored" or "a1". A valid formula is also given in that form. */
  convertTo?: string;
  /** The table in which the formula stands. */
  table?: string;
  maxCandidates?: number;
  listSeparator?: string;
  decimalSeparator?: string;
  /** The default is UTF-16, as JavaScript's strings count. */
  offsetUnit?: "OFFSET_UNIT_UTF16" | "OFFSET_UNIT_UTF8" | "OFFSET_UNIT_CODE_POINT";
  options?: Options;
}

export interface Options {
  preset?: "" | "paper";
  disabledRules?: string[];
  disableLocalizer?: boolean;
  disableRanker?: boolean;
  timeBudgetMs?: number;
}

export interface Context {
  symbols?: ContextSymbol[];
  /** Any name that is not among the symbols is a mistake. */
  complete?: boolean;
  thisItem?: ContextSymbol;
  self?: ContextSymbol;
  parent?: ContextSymbol;
  expected?: ContextSymbol;
  sideEffects?: boolean;
  nearbyFormulas?: string[];
  /** For Excel. With them, formulas are calculated. A cell that is not listed is unknown. */
  cells?: ContextCell[];
  /** Where the formula stands, as "B2" or "Data!B2". */
  cell?: string;
}

/** Give one kind of content, or none for an empty cell. */
export interface ContextCell {
  address: string;
  number?: number;
  text?: string;
  logical?: boolean;
  error?: string;
  formula?: string;
}

export interface ContextSymbol {
  name?: string;
  kind?: "SYMBOL_KIND_FUNCTION" | "SYMBOL_KIND_SHEET" | "SYMBOL_KIND_TABLE" | "SYMBOL_KIND_ENUM";
  type?: string;
  members?: ContextSymbol[];
  minArgs?: number;
  maxArgs?: number;
  parameters?: ContextSymbol[];
  displayName?: string;
  mainProperty?: string;
}

export interface RepairResponse {
  outcome: "OUTCOME_VALID" | "OUTCOME_REPAIRED" | "OUTCOME_NO_REPAIR";
  /** Best first. */
  candidates: Candidate[];
  diagnostics: Diagnostic[];
  findings: Finding[];
  truncated: boolean;
  degraded: boolean;
  languageVersion: string;
  conversion?: Conversion;
  /** What a valid formula gives among the context's cells. */
  value: string;
}

export interface Conversion {
  formula: string;
  edits: Edit[];
  /** A cell that holds it must be marked as a dynamic array. */
  dynamicArray: boolean;
}

export interface Span {
  start: number;
  end: number;
}

export interface Worded {
  message: string;
  /** Stable. With the arguments, it lets a page word the message itself. */
  messageId: string;
  arguments: Record<string, string>;
}

export interface Edit extends Worded {
  span: Span;
  replacement: string;
  rule: string;
}

export interface Candidate {
  formula: string;
  edits: Edit[];
  cost: number;
  confidence: number;
  /** It may be applied with nobody looking. Show the others to a person. */
  safe: boolean;
  /** What it gives among the context's cells. Empty if that is unknown. */
  value: string;
}

export interface Diagnostic extends Worded {
  span: Span;
  code: string;
}

export interface Finding extends Diagnostic {
  severity: "SEVERITY_ERROR" | "SEVERITY_WARNING";
  fixes: Candidate[];
}

export interface Language {
  id: string;
  displayName: string;
  version: string;
  locales: string[];
  rules: string[];
  forms: string[];
  types: string[];
  checks: string[];
  hasLocalizer: boolean;
  hasRanker: boolean;
}

export interface CalculateRequest {
  /** By cell, such as "B2" or "Data!B2": a value, or what one would type, which may be a formula. */
  inputs: Record<string, string | number | boolean | null>;
  /** Those whose values are wanted. Without it, all that formulas fill. */
  cells?: string[];
  /** A cell whose formula is to be shown part by part. */
  explain?: string;
  /** As "2026-01-31" or "2026-01-31T09:30". */
  now?: string;
  seed?: number;
  /** In seconds. */
  timeLimit?: number;
}

export interface CalculatedCell {
  place: string;
  type: "number" | "text" | "logical" | "error" | "unknown" | "empty";
  value: number | string | boolean | null;
  /** The cell in which an error or an unknown began. */
  origin?: string;
  cause?: string;
}

export interface Calculation {
  formulas: number;
  spilled: number;
  cells: CalculatedCell[];
  errors: { error: string; place: string; part: string; cells: number }[];
  unknowns: { cause: string; place: string; part: string; cells: number }[];
  explanation: { text: string; depth: number; value: string; times: number }[];
}

export interface CheckedFile {
  /** Its ending tells the format, and its folders tell which files are one app or model. */
  name: string;
  /** In base64. */
  content: string;
}

/** The settings are those of `lastmile check`, by the same names. */
export interface CheckFilesRequest {
  files: CheckedFile[];
  /** Apply the safe fixes, and return the files that changed. */
  fix?: boolean;
  unsafeFixes?: boolean;
  dataFixes?: boolean;
  minConfidence?: number;
  select?: string[];
  ignore?: string[];
  noValues?: boolean;
  allowFunctions?: string[];
  /** Of the formulas in CSV files. */
  language?: string;
  locale?: string;
  messageLocale?: string;
  offsetUnit?: RepairRequest["offsetUnit"];
  /** Also return `sheets`, and each problem's `view`. */
  view?: boolean;
}

export interface CheckFilesResponse {
  problems: Problem[];
  fixed: CheckedFile[];
  /** The files that could not be checked, or fixed. */
  errors: { name: string; message: string; code: number }[];
  changes: { path: string; place: string; before: string; after: string; note: string }[];
  /** The problems that the files in `fixed` still have. */
  remaining: Problem[];
  truncated: boolean;
  sheets: SheetView[];
}

export interface Problem extends Finding {
  path: string;
  place: string;
  formula: string;
  fixes: (Candidate & { mends: number })[];
  count: number;
  cells: string[];
  spoils: number;
  value: string;
  dataFix?: { cells: { place: string; before: string; after: string }[]; value: string; mends: number };
  view?: ProblemView;
}

export interface ProblemView {
  /** The cell whose data is behind the problem, or "". */
  cause: string;
  cells: string[];
  spoiled: string[];
  steps: { source: string; target: string }[];
  note: string;
}

/** All of a small sheet, and of a large one what lies around its problems. */
export interface SheetView {
  path: string;
  name: string;
  rows: number[];
  columns: number[];
  cells: { row: number; column: number; value: string; formula: string }[];
}

/** A request that cannot succeed, or a file that did not load. `code` is a gRPC status. */
export class LastmileError extends Error {
  readonly code: number;
}

/** Loads the language if it is not loaded yet. The formula never leaves this process. */
export function repair(request: RepairRequest): Promise<RepairResponse>;

/** Calculates Excel formulas. Its first call downloads a module of its own. */
export function calculate(request: CalculateRequest): Promise<Calculation>;

/** Checks workbooks, apps, models and CSV files. Its first call downloads a module of its own. */
export function checkFiles(request: CheckFilesRequest): Promise<CheckFilesResponse>;

/** Downloads a language ahead of its first repair. */
export function loadLanguage(language: string): Promise<void>;

export function listLanguages(): Promise<{ languages: Language[] }>;
