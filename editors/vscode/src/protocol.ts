// What the server adds to the Language Server Protocol.

import { NotificationType, type Range, RequestType } from "vscode-languageclient/node";

export type TripleStatus = "proved" | "false" | "unproved" | "unfinished" | "pending";

export interface Triple {
  range: Range;
  status: TripleStatus;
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

export interface Inputs {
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
}

export const statusNotification = new NotificationType<Status>("liffig/status");
export const inputsRequest = new RequestType<{ uri: string }, Inputs, void>("liffig/inputs");
export const runRequest = new RequestType<{ uri: string; inputs: string[] }, RunOutcome, void>("liffig/run");
export const viewRequest = new RequestType<{ uri: string; as: "panel" }, View, void>("liffig/view");
