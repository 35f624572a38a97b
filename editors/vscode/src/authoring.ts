// The commands that start a program and lead through what it still lacks.

import * as vscode from "vscode";
import { commandTarget } from "./documents";
import type { Statuses } from "./statuses";

const PROBLEM_STATEMENT = `// S says what is given, H what is wanted.
S: \${1:...}
  \${3:...}
H: \${2:...}
  return
`;

export async function newProgram(): Promise<void> {
  const document = await vscode.workspace.openTextDocument({ language: "liffig" });
  const editor = await vscode.window.showTextDocument(document);
  await editor.insertSnippet(new vscode.SnippetString(PROBLEM_STATEMENT));
}

/** Selects the first gap after the cursor, starting again from the top after the last. */
export async function nextGap(statuses: Statuses): Promise<void> {
  const document = commandTarget();
  const status = await statuses.awaitCurrent(document);
  const editor = vscode.window.activeTextEditor;
  if (!status || editor?.document !== document) {
    return;
  }
  const gaps = status.gaps.map(
    ({ start, end }) => new vscode.Selection(start.line, start.character, end.line, end.character),
  );
  const gap = gaps.find(({ start }) => start.isAfter(editor.selection.start)) ?? gaps[0];
  if (gap) {
    editor.selection = gap;
    editor.revealRange(gap, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  } else {
    void vscode.window.showInformationMessage("This program has no gaps.");
  }
}
