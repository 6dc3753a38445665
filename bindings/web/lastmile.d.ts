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

/** A request that cannot succeed, or a file that did not load. `code` is a gRPC status. */
export class LastmileError extends Error {
  readonly code: number;
}

/** Loads the language if it is not loaded yet. The formula never leaves this process. */
export function repair(request: RepairRequest): Promise<RepairResponse>;

/** Calculates Excel formulas. Its first call downloads a module of its own. */
export function calculate(request: CalculateRequest): Promise<Calculation>;

/** Downloads a language ahead of its first repair. */
export function loadLanguage(language: string): Promise<void>;

export function listLanguages(): Promise<{ languages: Language[] }>;
