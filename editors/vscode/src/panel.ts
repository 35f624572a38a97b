import * as vscode from "vscode";
import { reasonOf } from "./messages";
import { ProgramPanel } from "./programPanel";
import { type Status, type View, viewRequest } from "./protocol";

/** A half-typed triple has another shape at each key, so the picture waits this long after the last. */
const PAUSE_MS = 600;

/** The matrix and graph. */
export class Panel extends ProgramPanel {
  protected readonly viewType = "liffig.view";
  protected readonly noun = "Matrix";
  /** The status that the page was last drawn for. */
  private drawn: Status | undefined;
  private drawing = false;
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
    );
  }

  protected startAfresh(): void {
    this.drawn = undefined;
    this.shownUnread = Infinity;
  }

  protected async draw(document: vscode.TextDocument, status: Status): Promise<void> {
    if (status === this.drawn || this.drawing || this.typing) {
      return;
    }
    this.drawing = true;
    this.drawn = status;
    const answer = await this.server.request(viewRequest, { uri: document.uri.toString(), as: "panel" }).catch(reasonOf);
    this.drawing = false;
    if (document === this.document && document.version === status.version) {
      this.present(answer);
    }
    this.update();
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
