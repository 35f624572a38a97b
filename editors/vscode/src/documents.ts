import * as path from "node:path";
import * as vscode from "vscode";

/** Not `git:` and its like: an old revision in a diff is not to be checked. */
export const programSelector = [
  { language: "liffig", scheme: "file" },
  { language: "liffig", scheme: "untitled" },
];

export function isProgram(document: vscode.TextDocument): boolean {
  return vscode.languages.match(programSelector, document) > 0;
}

export function activeProgramEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && isProgram(editor.document) ? editor : undefined;
}

export function openProgram(uri: vscode.Uri | string): vscode.TextDocument | undefined {
  const wanted = (typeof uri === "string" ? vscode.Uri.parse(uri) : uri).toString();
  return vscode.workspace.textDocuments.find((document) => isProgram(document) && document.uri.toString() === wanted);
}

/** The program that a command is about: lenses and menus name it, the palette and keys do not. */
export function commandTarget(uri?: vscode.Uri | string): vscode.TextDocument {
  const document = uri === undefined ? activeProgramEditor()?.document : openProgram(uri);
  if (!document) {
    throw new Error("Open a Liffig program first.");
  }
  return document;
}

/** Where the cursor is, or was when the focus left the program's editor. */
export function cursorIn(document: vscode.TextDocument): vscode.Position | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor?.document === document)?.selection.active;
}

export function shortName(document: vscode.TextDocument): string {
  return path.posix.basename(document.uri.path);
}
