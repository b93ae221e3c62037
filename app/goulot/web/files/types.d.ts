// What the work keeps of the files that it came from.

/** Options of the import. Each has a list of values, since some can be repeated. */
export type Options = Record<string, string[]>;

export interface HeldFile {
  id: string;
  name: string;
  /** In Base64, or null if the file is too large to keep. */
  content: string | null;
}

/** Some files, and how they are to be read. */
export interface Attempt {
  fileIds: string[];
  name: string;
  options: Options;
  isExample: boolean;
  /** Whether the orders go onto the line that the planner had. Unset, the files decide. */
  keepsLine?: boolean;
  /** Whether the options began as the answers for the last such file. */
  isRemembered?: boolean;
}

/** What the tab File shows of an answer or a refusal. */
export type Findings = Pick<
  Api<"Imported">,
  "columns" | "excerpts" | "mapping" | "sheets" | "instances" | "doubts"
> & { notes: string[] };

/** What outlasts a week's orders. Its problems have no jobs. */
export interface Line {
  problem: Problem;
  idleMachines: Machine[];
  familyColumn: string | null;
  /** The line as files have described it, without what the planner typed. */
  described: Problem | null;
}

/** The attempt that the problem began as. */
export interface Reading extends Attempt {
  findings: Findings;
  /** The planner's line from before these files, if it has most of their machines. */
  earlier: Line | null;
  /** The problem before any edits. */
  asRead: Problem;
}

/** An attempt that was refused, and that the planner may still mend. */
export interface Refused extends Attempt {
  findings: Findings;
  message: string;
}

/** How the last export was read. Format 1 of the work had only the first two fields. */
export interface Answers {
  /** Those of its columns, as JSON. */
  headings: string;
  options: Options;
  mapping?: string | null;
  described?: Problem | null;
}
