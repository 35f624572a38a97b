// A line is wrong most of the time that it is being typed. So until the user pauses or leaves it, it gets no
// diagnostics or hints, and other lines get no new diagnostics.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";

const PAUSE_MS = 1000;

interface Spell {
  document: vscode.TextDocument;
  line: number;
  /** The line that Enter has just left. */
  left: number | undefined;
  /** The diagnostics that were there when it began. */
  known: Set<string>;
}

function identify({ code, range }: vscode.Diagnostic, document: vscode.TextDocument): string {
  return JSON.stringify([code, document.lineAt(document.validatePosition(range.start)).text.trim()]);
}

/** The line that was left waits for a word on the next, which may be the `fi` or the operand that it lacks. */
function isDue(diagnostic: vscode.Diagnostic, { document, line, left, known }: Spell): boolean {
  const { start, end } = diagnostic.range;
  if (start.line <= line && line <= end.line) {
    return false;
  }
  const hasWord = line < document.lineCount && !document.lineAt(line).isEmptyOrWhitespace;
  return known.has(identify(diagnostic, document)) || (start.line === left && hasWord);
}

export class Patience implements vscode.Disposable {
  private spell: Spell | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Shows all of the last diagnostics, if some were held back. */
  private showAll: (() => void) | undefined;
  private readonly changed = new vscode.EventEmitter<vscode.TextDocument>();
  /** Comes when something is first held back, and when the typing is over. */
  readonly onDidChange = this.changed.event;

  readonly middleware: lsp.Middleware = {
    handleDiagnostics: (uri, diagnostics, show) => {
      const { spell } = this;
      if (spell?.document.uri.toString() !== uri.toString()) {
        show(uri, diagnostics);
        return;
      }
      const shown = diagnostics.filter((diagnostic) => isDue(diagnostic, spell));
      const showAll = () => {
        show(uri, diagnostics);
      };
      this.showAll = shown.length < diagnostics.length ? showAll : undefined;
      show(uri, shown);
      this.changed.fire(spell.document);
    },
    provideInlayHints: async (document, range, token, next) => {
      const hints = await next(document, range, token);
      return hints?.filter(({ position }) => this.spell?.document !== document || position.line !== this.spell.line);
    },
  };

  /** While this is so, nothing may look like a verdict. */
  isHoldingBack(document: vscode.TextDocument): boolean {
    return this.spell?.document === document && this.showAll !== undefined;
  }

  isTyping(document: vscode.TextDocument): boolean {
    return this.spell?.document === document;
  }

  typedOn(document: vscode.TextDocument, line: number): void {
    if (this.spell?.document !== document) {
      this.end();
    }
    if (this.spell?.line !== line) {
      const known = vscode.languages.getDiagnostics(document.uri).map((diagnostic) => identify(diagnostic, document));
      this.spell = { document, line, left: this.spell?.line, known: new Set(known) };
    }
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.end();
    }, PAUSE_MS);
  }

  cursorIsIn(editor: vscode.TextEditor | undefined): void {
    if (editor?.document !== this.spell?.document || editor?.selection.active.line !== this.spell?.line) {
      this.end();
    }
  }

  end(): void {
    const { spell, showAll } = this;
    clearTimeout(this.timer);
    this.spell = this.showAll = undefined;
    if (spell && !spell.document.isClosed) {
      showAll?.();
      this.changed.fire(spell.document);
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.changed.dispose();
  }
}
