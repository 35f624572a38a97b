// VS Code asks for completions in the same way whether a letter was typed or the user pressed Ctrl+Space. The server
// is told which, since a list that nobody asked for must not open after a finished word.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";
import type { Change } from "./changes";

export class Suggestions {
  /** Where the last key left the cursor, until completions have been asked for there. */
  private afterKey: { document: vscode.TextDocument; offset: number } | undefined;
  private lastAsked: { document: vscode.TextDocument; version: number } | undefined;

  readonly middleware: lsp.Middleware = {
    provideCompletionItem: async (document, position, context, token, next) => {
      this.lastAsked = { document, version: document.version };
      const isUnasked = this.afterKey?.document === document && this.afterKey.offset >= document.offsetAt(position);
      if (this.afterKey?.offset === document.offsetAt(position)) {
        this.afterKey = undefined;
      }
      const triggerKind =
        isUnasked && context.triggerKind === vscode.CompletionTriggerKind.Invoke
          ? vscode.CompletionTriggerKind.TriggerForIncompleteCompletions
          : context.triggerKind;
      const items = await next(document, position, { ...context, triggerKind }, token);
      // An incomplete list is asked for again at each letter, and so can close when the word is finished.
      return Array.isArray(items) ? new vscode.CompletionList(items, true) : items;
    },
  };

  /** The change that an item of the list may have made. */
  accepted({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): Change | undefined {
    const followsList = this.lastAsked?.document === document && this.lastAsked.version === document.version - 1;
    return followsList && reason === undefined && contentChanges.length === 1 ? contentChanges[0] : undefined;
  }

  typed(document: vscode.TextDocument, text: string, offset: number): void {
    const setting = vscode.workspace.getConfiguration("editor", document).get<unknown>("quickSuggestions");
    const inCode = typeof setting === "object" && setting && "other" in setting ? setting.other : setting;
    const opensList = inCode !== false && inCode !== "off" && /^[\p{L}\p{N}_]$/u.test(text);
    this.afterKey = opensList ? { document, offset } : undefined;
  }
}
