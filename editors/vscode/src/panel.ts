import * as vscode from "vscode";
import { cursorIn } from "./documents";
import { reasonOf } from "./messages";
import { ProgramPanel } from "./programPanel";
import { type Status, type View, viewRequest } from "./protocol";

/** A half-typed triple has another shape at each key, so the picture waits this long after the last. */
const PAUSE_MS = 600;

/** The matrix and graph of the program that the cursor is in. */
export class Panel extends ProgramPanel {
  protected readonly viewType = "liffig.view";
  protected readonly noun = "Matrix";
  /** The status that the page was last drawn for. */
  private drawn: Status | undefined;
  private drawing = false;
  private cursor: vscode.Position | undefined;
  /** The text of the program that was last drawn, if the file has several. */
  private range: View["range"];
  /** How many places could not be read in the text that the page shows. */
  private shownUnread = Infinity;
  private typing: NodeJS.Timeout | undefined;

  constructor(...parts: ConstructorParameters<typeof ProgramPanel>) {
    super(...parts);
    this.subscriptions.push(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.document && contentChanges.length > 0) {
          clearTimeout(this.typing);
          this.typing = setTimeout(() => {
            this.typing = undefined;
            this.update();
          }, PAUSE_MS);
        }
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === this.document && this.hasLeftProgram(textEditor.selection.active)) {
          this.update();
        }
      }),
    );
  }

  protected startAfresh(): void {
    this.drawn = undefined;
    this.cursor = undefined;
    this.range = undefined;
    this.shownUnread = Infinity;
  }

  protected async draw(document: vscode.TextDocument, status: Status): Promise<void> {
    const position = cursorIn(document) ?? this.cursor;
    if ((status === this.drawn && !this.hasLeftProgram(position)) || this.drawing || this.typing) {
      return;
    }
    this.drawing = true;
    this.drawn = status;
    this.cursor = position;
    const uri = document.uri.toString();
    const answer = await this.server.request(viewRequest, { uri, as: "panel", position }).catch(reasonOf);
    this.range = typeof answer === "string" ? undefined : answer.range;
    this.drawing = false;
    if (document === this.document && document.version === status.version) {
      this.present(answer);
    }
    this.update();
  }

  private hasLeftProgram(cursor: vscode.Position | undefined): boolean {
    if (!cursor || !this.range || this.cursor?.line === cursor.line) {
      return false;
    }
    return cursor.line < this.range.start.line || cursor.line >= this.range.end.line;
  }

  private present(answer: View | string): void {
    if (typeof answer === "string") {
      this.shownUnread = Infinity;
      this.post({ kind: "notice", text: answer });
    } else if (answer.unread > this.shownUnread) {
      this.post({ kind: "stale", why: "This is the program before your edit, which cannot be read yet." });
    } else {
      this.shownUnread = answer.unread;
      this.post({ kind: "view", html: answer.content });
    }
  }
}
