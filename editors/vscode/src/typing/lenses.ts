// A lens takes a row of its own, so each one that comes or goes moves the text below it. While the user types, the
// rows stay as they are: a new label has its summary beside it, and a row whose label is broken stays empty.

import * as vscode from "vscode";
import { type Change, moved } from "./changes";

const NOTHING: vscode.Command = { title: "\u00a0", command: "" };

export class SteadyLenses {
  /** An offset into each line that has a row above it. */
  private rows: number[] = [];
  private isFrozen = false;
  /** The first lenses take their rows even if a key came before them. */
  private hasHadLenses = false;

  constructor(
    private readonly document: vscode.TextDocument,
    private readonly beside: vscode.TextEditorDecorationType,
  ) {}

  /** `isTyping` is false for an edit that moves the text anyway. The layout of what was typed does not say. */
  take(changes: readonly Change[], isTyping = this.isFrozen): void {
    const losesLine = (row: number) =>
      changes.some(
        ({ range, rangeOffset, rangeLength }) =>
          !range.isSingleLine && rangeOffset <= row && row < rangeOffset + rangeLength,
      );
    this.rows = this.rows.filter((row) => !losesLine(row)).map((row) => moved(row, changes));
    this.isFrozen = isTyping;
    // An old summary may say "proved".
    this.drawBeside([]);
  }

  /** Returns whether the lenses must be asked for again. */
  thaw(): boolean {
    const wasFrozen = this.isFrozen;
    this.isFrozen = false;
    return wasFrozen;
  }

  /** Returns those of the server's lenses that are to have rows. */
  place(lenses: vscode.CodeLens[]): vscode.CodeLens[] {
    if (!this.isFrozen || !this.hasHadLenses) {
      this.rows = lenses.map(({ range }) => this.document.offsetAt(range.start));
    }
    this.hasHadLenses = true;
    return this.inRows(lenses);
  }

  /** Stands in for an answer that an edit has overtaken. Given no lenses, VS Code would take the rows away. */
  emptyRows(): vscode.CodeLens[] {
    return this.inRows([]);
  }

  private inRows(lenses: vscode.CodeLens[]): vscode.CodeLens[] {
    const lines = new Set(this.rows.map((row) => this.document.positionAt(row).line));
    const filled = new Set(lenses.map(({ range }) => range.start.line));
    const empty = [...lines].filter((line) => !filled.has(line));
    this.drawBeside(lenses.filter(({ range, command }) => !lines.has(range.start.line) && !command?.command));
    return [
      ...lenses.filter(({ range }) => lines.has(range.start.line)),
      ...empty.map((line) => new vscode.CodeLens(this.document.lineAt(line).range, NOTHING)),
    ];
  }

  private drawBeside(lenses: vscode.CodeLens[]): void {
    const summaries = lenses.map(({ range, command }) => {
      const { end } = this.document.lineAt(range.start).range;
      return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: command?.title } } };
    });
    for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => document === this.document)) {
      editor.setDecorations(this.beside, summaries);
    }
  }
}

export function besideDecoration(): vscode.TextEditorDecorationType {
  const color = new vscode.ThemeColor("editorCodeLens.foreground");
  return vscode.window.createTextEditorDecorationType({ after: { color, margin: "0 0 0 4ch", fontStyle: "italic" } });
}
