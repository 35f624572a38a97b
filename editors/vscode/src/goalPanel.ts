import * as vscode from "vscode";
import { cursorIn } from "./documents";
import { reasonOf } from "./messages";
import { ProgramPanel } from "./programPanel";
import { goalRequest, type Status } from "./protocol";

/** The goal at the cursor. */
export class GoalPanel extends ProgramPanel {
  protected readonly viewType = "liffig.goal";
  protected readonly noun = "Goal";
  private drawn: { status: Status; cursor: vscode.Position } | undefined;
  private drawing = false;
  private askingSolver: vscode.CancellationTokenSource | undefined;

  constructor(...parts: ConstructorParameters<typeof ProgramPanel>) {
    super(...parts);
    this.subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === this.document) {
          this.update();
        }
      }),
    );
  }

  protected startAfresh(): void {
    this.drawn = undefined;
  }

  protected async draw(document: vscode.TextDocument, status: Status): Promise<void> {
    const cursor = cursorIn(document) ?? this.drawn?.cursor;
    if (!cursor || this.drawing || (status === this.drawn?.status && cursor.isEqual(this.drawn.cursor))) {
      return;
    }
    this.askingSolver?.cancel();
    this.drawn = { status, cursor };
    this.drawing = true;
    const isPending = await this.ask(document, status, cursor);
    this.drawing = false;
    if (isPending && status.state === "done") {
      this.askingSolver = new vscode.CancellationTokenSource();
      void this.ask(document, status, cursor, this.askingSolver.token);
    }
    this.update();
  }

  /** Shows the answer, and says whether it leaves something pending. With a `token` it waits for the solver. */
  private async ask(
    document: vscode.TextDocument,
    status: Status,
    { line, character }: vscode.Position,
    token?: vscode.CancellationToken,
  ): Promise<boolean> {
    const where = { uri: document.uri.toString(), position: { line, character } };
    const answer = await this.server
      .request(goalRequest, { ...where, as: "html", useSolver: token !== undefined }, token)
      .catch(reasonOf);
    if (!this.isCurrent(status) || token?.isCancellationRequested) {
      return false;
    }
    this.post(typeof answer === "string" ? { kind: "notice", text: answer } : { kind: "view", html: answer.content });
    return typeof answer !== "string" && answer.pending;
  }
}
