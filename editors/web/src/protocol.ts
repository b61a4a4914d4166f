// The JSON that the library's `playground` module reads and writes. Exact numbers are strings.

/** A text with its options, each as it is typed. An empty one is left out. */
export interface Model {
  readonly name: string;
  readonly text: string;
  readonly definitions: string;
  readonly start: string;
  /** Its number, or its text. */
  readonly query: string;
  /** The text of a `.q` file. */
  readonly queries: string;
  readonly minimize: string;
  readonly precision: string;
  readonly threshold: string;
  readonly megabytes: number;
}

/** Counted from 1, in code points. */
export interface Place {
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export interface Fix {
  title: string;
  edits: (Place & { replacement: string })[];
}

export interface Problem {
  severity: "error" | "warning" | "note";
  /** None if the page found it. */
  code?: string;
  message: string;
  help: string | null;
  labels: (Place & { message: string })[];
  notes: string[];
  fixes: Fix[];
  play?: string[];
  /** The keys of the edges of its cycles. */
  witness?: string[];
}

export interface Highlights {
  language: "wtg" | "xta" | "xml";
  marks: [from: number, to: number, kind: string][];
}

export interface Check {
  problems: Problem[];
  class: string | null;
  /** None unless the model is UPPAAL's. */
  queries: string[] | null;
  asked: string | null;
  complete: boolean;
}

/** A node or an arrow. */
export interface Part {
  key: string;
  name: string;
  at: Place;
  owner?: "min" | "max" | "target";
}

/** Of one automaton. */
export interface Picture {
  /** For Graphviz: in the usual direction, and turned. */
  layouts: string[];
  nodes: Part[];
  arrows: Part[];
}

export interface Pictures {
  /** The names of all, whether or not they are drawn. */
  automata: string[];
  /** None if they would be too large. */
  pictures: Picture[];
  legend: string[];
}

export interface Standing {
  phase: string;
  value: { exact: boolean; lower: string; upper: string };
  rounded: string;
  facts: [name: string, text: string][];
}

export interface Solution {
  standing: Standing;
  answered: boolean;
  statistics: [name: string, figure: string][];
  problems: Problem[];
}

export interface Table {
  promise: string;
  rows: [when: string, action: string][];
  count: number;
  notes: string;
}

export interface Step {
  time: string;
  weight: string;
  who: string | null;
  text: string | null;
  edges: string[];
  locations: string[];
  valuation: string[];
}

export interface Offer {
  word: string;
  text: string;
  edges: string[];
  delays: { allowed: string; example: string } | null;
}

export interface Play {
  promise: string | null;
  guarantee: string | null;
  /** The start, and then one for each move. */
  steps: Step[];
  turn: string | null;
  rate: string | null;
  offers: Offer[];
  ending: string | null;
  problems: Problem[];
  timeline: string | null;
}

export type Side = "min" | "max";
export type Language = "json" | "c" | "python";

interface Exchange<Request, Reply, Progress = never> {
  request: Request;
  reply: Reply;
  progress: Progress;
}

export interface Exchanges {
  decode: Exchange<{ name: string; bytes: number[] }, { text: string; note: string | null }>;
  highlight: Exchange<{ text: string }, Highlights>;
  format: Exchange<{ model: Model }, string>;
  explain: Exchange<{ code: string }, string>;
  check: Exchange<{ model: Model }, Check, Check>;
  draw: Exchange<{ model: Model; automaton: string | null }, Pictures>;
  solve: Exchange<{ model: Model }, Solution, Standing>;
  values: Exchange<{ model: Model }, { states: string[]; coverage: "everywhere" | "reachable" }, Standing>;
  plots: Exchange<{ model: Model; states: number[] }, { svg: string | null; formulas: string }[], Standing>;
  table: Exchange<{ model: Model; side: Side }, Table, Standing>;
  export: Exchange<{ model: Model; side: Side; language: Language }, string, Standing>;
  play: Exchange<{ model: Model; opponent: Side | null; replies: string[]; width: number }, Play, Standing>;
}

/** What a worker posts. A crash leaves it unfit for more work. */
export type Message =
  { progress: unknown } | { reply: unknown } | { failure: Problem[] } | { crash: string; help: string | null };
