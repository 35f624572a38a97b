// What a panel's two halves say to each other.

export type ToPage =
  | { kind: "view"; html: string }
  | { kind: "stale"; why?: string }
  | { kind: "notice"; text: string };

/** Lines count from 1. */
export type FromPage = { kind: "ready" } | { kind: "reveal"; line: number };
