import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { activeProgramEditor, shortName } from "./documents";
import type { FromPage, ToPage } from "./panelMessages";
import type { Status } from "./protocol";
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
    #why-stale:not(:empty) {
      position: fixed; inset: auto 0 0; padding: 6px 16px; border-top: 1px solid var(--vscode-editorWidget-border);
      color: var(--vscode-editorWidget-foreground); background: var(--vscode-editorWidget-background);
    }
    [data-line] { cursor: pointer; }
  </style>
</head>
<body>
  <div id="view"></div>
  <div id="why-stale" role="status"></div>
  <script nonce="${nonce}" src="${script.toString()}"></script>
</body>
</html>`;
}

/** A page that the server draws, beside the editor. One of each kind follows whichever program is being edited. */
export abstract class ProgramPanel implements vscode.Disposable {
  protected abstract readonly viewType: string;
  /** The first word of its title. */
  protected abstract readonly noun: string;
  protected document: vscode.TextDocument | undefined;
  protected readonly subscriptions: vscode.Disposable[];
  private panel: vscode.WebviewPanel | undefined;

  constructor(
    private readonly scripts: vscode.Uri,
    protected readonly server: Server,
    protected readonly statuses: Statuses,
  ) {
    this.subscriptions = [
      statuses.onDidChange(() => {
        this.update();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        const editor = activeProgramEditor();
        if (editor) {
          this.follow(editor.document);
        }
      }),
    ];
  }

  /** Brings the page up to date with `status`, which is that of the text as it is now. */
  protected abstract draw(document: vscode.TextDocument, status: Status): Promise<void>;

  /** Forgets what the page shows: it is empty, or of another program. */
  protected abstract startAfresh(): void;

  show(document: vscode.TextDocument): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      this.panel = this.create();
    }
    this.follow(document);
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
    this.panel?.dispose();
  }

  protected post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  protected update(): void {
    const document = this.document;
    if (!document || !this.panel?.visible) {
      return;
    }
    const status = this.statuses.current(document);
    if (status) {
      void this.draw(document, status);
    } else if (document.isClosed) {
      this.postNotice("Open a Liffig program to see it here.");
    } else if (this.statuses.server === "stopped") {
      this.postNotice("The Liffig server is not running.");
    } else {
      this.post({ kind: "stale" });
    }
  }

  /** Whether an answer that was asked for under `status` may still be shown. */
  protected isCurrent(status: Status): boolean {
    return this.document !== undefined && this.statuses.current(this.document) === status;
  }

  private postNotice(text: string): void {
    this.startAfresh();
    this.post({ kind: "notice", text });
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      this.viewType,
      "Liffig",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableFindWidget: true, localResourceRoots: [this.scripts] },
    );
    panel.webview.html = emptyPage(panel.webview.asWebviewUri(vscode.Uri.joinPath(this.scripts, "panel.js")));
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.kind === "ready") {
        // Sent again whenever the panel comes back into sight, empty.
        this.startAfresh();
        this.update();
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
      this.startAfresh();
    }
    this.document = document;
    this.panel.title = `${this.noun} of ${shortName(document)}`;
    this.update();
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
