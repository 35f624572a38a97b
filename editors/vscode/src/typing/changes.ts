// What a change to a document was, and where it leaves the places that were noted before it.

import type * as vscode from "vscode";

export type Change = vscode.TextDocumentContentChangeEvent;

/** Offsets into a document. */
export interface Span {
  start: number;
  end: number;
}

function isEnter({ text }: Change): boolean {
  return /^(\r?\n[ \t]*)+$/.test(text);
}

/** The change that a key made, if one did. VS Code may trim an empty line along with it. */
export function typedChange({ contentChanges, reason }: vscode.TextDocumentChangeEvent): Change | undefined {
  const insertions = contentChanges.filter(({ text }) => text !== "");
  const [change, another] = insertions.length > 0 ? insertions : contentChanges;
  const isKey = change && !another && reason === undefined && (isEnter(change) || !change.text.includes("\n"));
  return isKey ? change : undefined;
}

/** Where the text of one of the event's changes is now. */
export function insertedSpan(change: Change, { contentChanges }: vscode.TextDocumentChangeEvent): Span {
  const earlier = contentChanges.filter(({ rangeOffset }) => rangeOffset < change.rangeOffset);
  const start = earlier.reduce(
    (offset, { text, rangeLength }) => offset + text.length - rangeLength,
    change.rangeOffset,
  );
  return { start, end: start + change.text.length };
}

/** Where the character at `offset` is now, unless it is gone. */
export function follow(offset: number, changes: readonly Change[]): number | undefined {
  const isGone = changes.some(
    ({ rangeOffset, rangeLength }) => rangeOffset <= offset && offset < rangeOffset + rangeLength,
  );
  return isGone ? undefined : moved(offset, changes);
}

/** Where `offset` is now. One in replaced text goes to the start of that. */
export function moved(offset: number, changes: readonly Change[]): number {
  return changes.reduce((now, { rangeOffset, rangeLength, text }) => {
    if (offset < rangeOffset) {
      return now;
    }
    return offset < rangeOffset + rangeLength ? now - (offset - rangeOffset) : now + text.length - rangeLength;
  }, offset);
}
