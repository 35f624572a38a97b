// What the server adds to the Language Server Protocol.

import { NotificationType, type Position, type Range, RequestType, type TextEdit } from "vscode-languageclient/node";

export type TripleStatus = "proved" | "false" | "unproved" | "unfinished" | "pending";

export interface Triple {
  range: Range;
  status: TripleStatus;
  /** The messages on it, if there are any. */
  reason?: string;
}

export interface Status {
  uri: string;
  version: number;
  state: "checking" | "done";
  verdict: "proved" | "partial" | "failed";
  terminates: boolean | null;
  axioms: number;
  triples: Triple[];
  /** Uncovered labels and holes, in text order. */
  gaps: Range[];
}

/** Which program of a file is meant. With neither, it is the first. */
export interface Choice {
  proc?: string | undefined;
  position?: Position | undefined;
}

export interface Inputs {
  /** The procedure that they are of, unless it is the unnamed program. */
  proc?: string;
  inputs: { name: string; type: string }[];
  /** The start assertion. */
  assertion: string | null;
}

export interface RunOutcome {
  ok: boolean;
  text: string;
}

export interface View {
  version: number;
  content: string;
  /** How many syntax and type errors the text has. */
  unread: number;
  /** The text of the program that is drawn, if the file has several. */
  range?: Range;
}

export interface GoalParams {
  uri: string;
  position: Position;
  as: "html";
  useSolver: boolean;
}

export interface Goal {
  version: number;
  content: string;
  /** The solver, or the proofs that are still running, may decide more. */
  pending: boolean;
}

export interface LaidOut {
  version: number;
  edits: TextEdit[];
}

export const statusNotification = new NotificationType<Status>("liffig/status");
export const goalRequest = new RequestType<GoalParams, Goal, void>("liffig/goal");
export const typedRequest = new RequestType<{ uri: string; ranges: Range[] }, LaidOut, void>("liffig/typed");
export const inputsRequest = new RequestType<Choice & { uri: string }, Inputs, void>("liffig/inputs");
export const runRequest = new RequestType<Choice & { uri: string; inputs: string[] }, RunOutcome, void>("liffig/run");
export const viewRequest = new RequestType<Choice & { uri: string; as: "panel" }, View, void>("liffig/view");
