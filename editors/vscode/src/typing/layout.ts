// Lays out what is typed. VS Code's own formatting on type drops its edits when another key comes first, so a fast
// typist would get none. Here what was typed is remembered until its edits have been made.

import { setImmediate as nextTurn } from "node:timers/promises";
import * as vscode from "vscode";
import { typedRequest } from "../protocol";
import type { Server } from "../server";
import { type Change, insertedSpan, moved, type Span } from "./changes";
import { Closers } from "./closers";

interface Typed extends Span {
  /** The document's version just after the key. */
  version: number;
}

export class Layout {
  private readonly closers = new Closers();
  private typed: Typed[] = [];
  private isAtWork = false;
  /** The edits that VS Code has been asked to make, and has not answered about. */
  private underWay: vscode.TextEdit[] = [];

  constructor(
    private readonly document: vscode.TextDocument,
    private readonly server: Server,
  ) {}

  isOwn({ contentChanges }: vscode.TextDocumentChangeEvent): boolean {
    return contentChanges.every(({ range, text }) =>
      this.underWay.some((edit) => edit.range.isEqual(range) && edit.newText === text),
    );
  }

  take(event: vscode.TextDocumentChangeEvent, typed: Change | undefined): void {
    this.closers.take(event, typed);
    const changes = event.contentChanges;
    const earlier = event.reason === undefined ? this.typed : [];
    this.typed = earlier
      .map(({ start, end, version }) => ({ start: moved(start, changes), end: moved(end, changes), version }))
      .filter(({ start, end }) => start < end);
    if (typed?.text && vscode.workspace.getConfiguration("editor", this.document).get("formatOnType")) {
      this.typed.push({ ...insertedSpan(typed, event), version: this.document.version });
    }
    if (!this.isAtWork) {
      void this.catchUp();
    }
  }

  private async catchUp(): Promise<void> {
    this.isAtWork = true;
    try {
      do {
        // The language client must hear of the change first.
        await nextTurn();
      } while (await this.step());
    } catch {
      // There is no server, which the status bar says.
      this.typed = [];
    } finally {
      this.isAtWork = false;
    }
  }

  /** Returns whether there may be more to do. */
  private async step(): Promise<boolean> {
    const { document } = this;
    const { version } = document;
    const range = ({ start, end }: Span) => new vscode.Range(document.positionAt(start), document.positionAt(end));
    const strays = this.closers.strays().map((span) => vscode.TextEdit.delete(range(span)));
    if (strays.length > 0) {
      return (await this.apply(strays)) || document.version !== version;
    }
    if (this.typed.length === 0 || document.isClosed) {
      return false;
    }
    const ranges = this.typed.map(range).map(({ start, end }) => ({ start, end }));
    const answer = await this.server.request(typedRequest, { uri: document.uri.toString(), ranges });
    if (document.version !== version || answer.version < version) {
      return true;
    }
    const edits = answer.edits.map(({ range: { start, end }, newText }) =>
      vscode.TextEdit.replace(new vscode.Range(start.line, start.character, end.line, end.character), newText),
    );
    if (edits.length > 0 && !(await this.apply(edits))) {
      return document.version !== version;
    }
    // More keys may have been heard of by the time that the edits are confirmed.
    this.typed = this.typed.filter((typed) => typed.version > version);
    return true;
  }

  /** VS Code refuses the edits if a key has come since. They are undone together with the typing. */
  private async apply(edits: vscode.TextEdit[]): Promise<boolean> {
    const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
      (visible) => visible?.document === this.document,
    );
    this.underWay = edits;
    try {
      const make = (builder: vscode.TextEditorEdit) => {
        for (const { range, newText } of edits) {
          if (range.isEmpty) {
            // Unlike `replace`, this takes the cursor along and selects nothing.
            builder.insert(range.start, newText);
          } else {
            builder.replace(range, newText);
          }
        }
      };
      return (await editor?.edit(make, { undoStopBefore: false, undoStopAfter: false })) ?? false;
    } finally {
      this.underWay = [];
    }
  }
}
