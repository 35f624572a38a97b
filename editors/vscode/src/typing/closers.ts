// VS Code closes each bracket as it is opened, and steps over the closer only if the same one is typed. A segment
// such as `a[0..n)` ends in the other kind, which would leave the `]` behind. So would a comment its ` */`.

import type * as vscode from "vscode";
import { type Change, follow, insertedSpan, type Span } from "./changes";

/** What one key inserts, and how much of that is the closer. */
const CLOSER_LENGTHS = new Map([
  ["()", 1],
  ["[]", 1],
  ["* */", 3],
]);

interface Pair {
  opener: number;
  closer: number;
  length: number;
  /** The user has closed the opener, so the closer is to go. */
  isStray: boolean;
}

function isClosed(text: string): boolean {
  if (text.startsWith("*")) {
    return text.length > 2 && text.endsWith("*/");
  }
  return /[)\]]$/.test(text) && text.match(/[([]/g)?.length === text.match(/[)\]]/g)?.length;
}

/** The closers that VS Code has added to one document. */
export class Closers {
  private pairs: Pair[] = [];

  take(event: vscode.TextDocumentChangeEvent, typed: Change | undefined): void {
    this.pairs = this.pairs.flatMap((pair) => {
      const [opener, closer] = [pair.opener, pair.closer].map((offset) => follow(offset, event.contentChanges));
      return opener === undefined || closer === undefined ? [] : [{ ...pair, opener, closer }];
    });
    if (!typed) {
      return;
    }
    const { start, end } = insertedSpan(typed, event);
    const length = CLOSER_LENGTHS.get(typed.text);
    if (length !== undefined) {
      this.pairs.push({ opener: start, closer: end - length, length, isStray: false });
    } else if ([")", "]", "/"].includes(typed.text)) {
      const pair = this.nextAt(end);
      if (pair) {
        pair.isStray = isClosed(event.document.getText().slice(pair.opener, end));
      }
    }
  }

  strays(): Span[] {
    return this.pairs
      .filter(({ isStray }) => isStray)
      .map(({ closer, length }) => ({ start: closer, end: closer + length }));
  }

  /** The pair whose closer would be at `offset` if the strays were gone already. */
  private nextAt(offset: number): Pair | undefined {
    const pair = this.pairs.find(({ closer }) => closer === offset);
    return pair?.isStray ? this.nextAt(offset + pair.length) : pair;
  }
}
