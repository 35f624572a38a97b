// All that happens because a key was pressed in a program.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { isProgram } from "../documents";
import type { Server } from "../server";
import { insertedSpan, typedChange } from "./changes";
import { Layout } from "./layout";
import { besideDecoration, SteadyLenses } from "./lenses";
import { Patience } from "./patience";
import { Suggestions } from "./suggestions";

export class Typing implements vscode.Disposable {
  readonly patience = new Patience();
  private readonly suggestions = new Suggestions();
  private readonly beside = besideDecoration();
  private readonly programs = new Map<vscode.TextDocument, { layout: Layout; lenses: SteadyLenses }>();
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    server.use({
      ...this.patience.middleware,
      ...this.suggestions.middleware,
      provideOnTypeFormattingEdits: () => [],
      provideCodeLenses: async (document, token, next) => {
        const { version } = document;
        const lenses = await next(document, token);
        if (token.isCancellationRequested || document.isClosed) {
          throw new vscode.CancellationError();
        }
        const steady = this.program(document).lenses;
        return lenses && document.version === version ? steady.place(lenses) : steady.emptyRows();
      },
    });
    this.subscriptions = vscode.Disposable.from(
      this.patience,
      this.beside,
      vscode.workspace.onDidChangeTextDocument((event) => {
        if (isProgram(event.document) && event.contentChanges.length > 0) {
          this.take(event);
        }
      }),
      vscode.workspace.onDidCloseTextDocument((document) => this.programs.delete(document)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === vscode.window.activeTextEditor) {
          this.patience.cursorIsIn(textEditor);
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.patience.cursorIsIn(editor);
      }),
      this.patience.onDidChange((document) => {
        if (!this.patience.isTyping(document)) {
          server
            .runningClient()
            ?.getFeature(lsp.InlayHintRequest.method)
            .getProvider(document)
            ?.onDidChangeInlayHints.fire();
          // VS Code does not ask about the last keys if the focus left the editor just after them.
          this.refreshLenses(document);
        }
      }),
      vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
        if (reason === vscode.TextDocumentSaveReason.Manual) {
          this.settleLenses([document]);
        }
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => {
        this.settleLenses(this.programs.keys());
      }),
      vscode.workspace.onDidChangeConfiguration(() => {
        this.settleLenses(this.programs.keys());
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private program(document: vscode.TextDocument): { layout: Layout; lenses: SteadyLenses } {
    const program = this.programs.get(document) ?? {
      layout: new Layout(document, this.server),
      lenses: new SteadyLenses(document, this.beside),
    };
    this.programs.set(document, program);
    return program;
  }

  private take(event: vscode.TextDocumentChangeEvent): void {
    const { document, contentChanges } = event;
    const { layout, lenses } = this.program(document);
    const isOwn = layout.isOwn(event);
    const isActive = vscode.window.activeTextEditor?.document === document;
    const typed = isActive && !isOwn ? typedChange(event) : undefined;
    layout.take(event, typed ?? (isOwn ? undefined : this.suggestions.accepted(event)));
    lenses.take(contentChanges, isOwn ? undefined : typed !== undefined);
    if (typed) {
      const { end } = insertedSpan(typed, event);
      this.suggestions.typed(document, typed.text, end);
      this.patience.typedOn(document, document.positionAt(end).line);
    } else if (!isOwn && this.patience.isTyping(document)) {
      this.patience.end();
    }
  }

  private settleLenses(documents: Iterable<vscode.TextDocument>): void {
    for (const document of documents) {
      if (this.programs.get(document)?.lenses.thaw()) {
        this.refreshLenses(document);
      }
    }
  }

  private refreshLenses(document: vscode.TextDocument): void {
    const feature = this.server.runningClient()?.getFeature(lsp.CodeLensRequest.method);
    feature?.getProvider(document)?.onDidChangeCodeLensEmitter.fire();
  }
}
