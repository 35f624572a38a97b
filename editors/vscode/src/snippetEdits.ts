// VS Code re-indents a snippet edit unless told not to, and the language client has no option to tell it.
// The server's edits are already laid out, so code actions are converted here.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

function asExactSnippet(client: lsp.LanguageClient, edit: lsp.TextEdit | lsp.SnippetTextEdit): vscode.SnippetTextEdit {
  const snippet =
    "snippet" in edit
      ? new vscode.SnippetString(edit.snippet.value)
      : new vscode.SnippetString().appendText(edit.newText);
  const exact = new vscode.SnippetTextEdit(client.protocol2CodeConverter.asRange(edit.range), snippet);
  exact.keepWhitespace = true;
  return exact;
}

async function asCodeAction(client: lsp.LanguageClient, action: lsp.CodeAction): Promise<vscode.CodeAction> {
  const converted = await client.protocol2CodeConverter.asCodeAction(action);
  const changes = action.edit?.documentChanges?.filter((change) => lsp.TextDocumentEdit.is(change)) ?? [];
  if (changes.some(({ edits }) => edits.some((edit) => "snippet" in edit))) {
    converted.edit = new vscode.WorkspaceEdit();
    for (const { textDocument, edits } of changes) {
      const snippets = edits.map((edit) => asExactSnippet(client, edit));
      converted.edit.set(client.protocol2CodeConverter.asUri(textDocument.uri), snippets);
    }
  }
  return converted;
}

export function exactSnippetEdits(currentClient: () => lsp.LanguageClient): lsp.Middleware {
  return {
    async provideCodeActions(document, range, context, token) {
      const client = currentClient();
      const toProtocol = client.code2ProtocolConverter;
      const params = {
        textDocument: toProtocol.asTextDocumentIdentifier(document),
        range: toProtocol.asRange(range),
        context: toProtocol.asCodeActionContextSync(context),
      };
      const items = await client
        .sendRequest(lsp.CodeActionRequest.type, params, token)
        .catch((error: unknown) => client.handleFailedRequest(lsp.CodeActionRequest.type, token, error, null));
      return Promise.all(
        (items ?? []).map(async (item) =>
          lsp.Command.is(item) ? client.protocol2CodeConverter.asCommand(item) : asCodeAction(client, item),
        ),
      );
    },
  };
}
