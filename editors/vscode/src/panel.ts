import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { activeProgramEditor, shortName } from "./documents";
import { reasonOf } from "./messages";
import type { FromPage, ToPage } from "./panelMessages";
import { type Status, viewRequest } from "./protocol";
import type { Server } from "./server";
import type { Statuses } from "./statuses";

function emptyPage(script: vscode.Uri): string {
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy"
    content="default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
  <style nonce="${nonce}">
    body { padding: 0; }
    #view > p { margin: 20px; }
    #view.stale { filter: grayscale(1); opacity: 0.5; }
    [data-line] { cursor: pointer; }
  </style>
</head>
<body>
  <div id="view"></div>
  <script nonce="${nonce}" src="${script.toString()}"></script>
</body>
</html>`;
}

/** The matrix and graph beside the editor. One panel follows whichever program is being edited. */
export class Panel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private document: vscode.TextDocument | undefined;
  /** The status that the page was last drawn for. */
  private drawn: Status | undefined;
  private drawing = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly scripts: vscode.Uri,
    private readonly server: Server,
    private readonly statuses: Statuses,
  ) {
    this.subscriptions = vscode.Disposable.from(
      statuses.onDidChange(() => void this.draw()),
      vscode.window.onDidChangeActiveTextEditor(() => {
        const editor = activeProgramEditor();
        if (editor) {
          this.follow(editor.document);
        }
      }),
    );
  }

  show(document: vscode.TextDocument): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      this.panel = this.create();
    }
    this.follow(document);
  }

  dispose(): void {
    this.subscriptions.dispose();
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "liffig.view",
      "Liffig",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [this.scripts] },
    );
    panel.webview.html = emptyPage(panel.webview.asWebviewUri(vscode.Uri.joinPath(this.scripts, "panel.js")));
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.kind === "ready") {
        // Sent again whenever the panel comes back into sight, empty.
        this.drawn = undefined;
        void this.draw();
      } else {
        void this.reveal(message.line - 1);
      }
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
    return panel;
  }

  private follow(document: vscode.TextDocument): void {
    if (!this.panel) {
      return;
    }
    if (document !== this.document) {
      this.post({ kind: "stale" });
      this.drawn = undefined;
    }
    this.document = document;
    this.panel.title = `Matrix of ${shortName(document)}`;
    void this.draw();
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async draw(): Promise<void> {
    const document = this.document;
    if (!document || !this.panel?.visible) {
      return;
    }
    const status = this.statuses.current(document);
    if (!status) {
      this.drawn = undefined;
      this.post(this.withoutStatus(document));
      return;
    }
    if (status === this.drawn || this.drawing) {
      return;
    }
    this.drawing = true;
    this.drawn = status;
    const message = await this.server.request(viewRequest, { uri: document.uri.toString(), as: "panel" }).then(
      ({ content }): ToPage => ({ kind: "view", html: content }),
      (error: unknown): ToPage => ({ kind: "notice", text: reasonOf(error) }),
    );
    this.drawing = false;
    if (document === this.document && document.version === status.version) {
      this.post(message);
    }
    await this.draw();
  }

  private withoutStatus(document: vscode.TextDocument): ToPage {
    if (document.isClosed) {
      return { kind: "notice", text: "Open a Liffig program to see its matrix and graph." };
    }
    return this.statuses.server === "stopped"
      ? { kind: "notice", text: "The Liffig server is not running." }
      : { kind: "stale" };
  }

  private async reveal(line: number): Promise<void> {
    const document = this.document;
    if (!document || !Number.isInteger(line) || line < 0 || line >= document.lineCount) {
      return;
    }
    const start = new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex);
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    await vscode.window.showTextDocument(document, {
      viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(start, start),
    });
  }
}
