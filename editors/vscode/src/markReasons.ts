// Why a mark in the gutter is what it is. VS Code lets no extension give the gutter a hover, so the reason is in the
// hover of the indentation beside it, and in the gutter's menu.

import * as vscode from "vscode";
import { commandTarget, programSelector } from "./documents";
import type { GoalPanel } from "./goalPanel";
import type { Triple } from "./protocol";
import type { Statuses } from "./statuses";

function triplesOn(line: number, document: vscode.TextDocument, statuses: Statuses): Triple[] {
  return statuses.current(document)?.triples.filter(({ range }) => range.start.line === line) ?? [];
}

/** Messages quote the program between backticks; all else in them is plain text. */
function asMarkdown(message: string): vscode.MarkdownString {
  const markdown = new vscode.MarkdownString();
  for (const [index, part] of message.split(/`([^`\n]+)`/).entries()) {
    if (index % 2 === 1) {
      markdown.appendMarkdown(`\`${part}\``);
    } else {
      markdown.appendText(part);
    }
  }
  return markdown;
}

export function explainMarks(statuses: Statuses, goal: GoalPanel): vscode.Disposable {
  function provideHover(document: vscode.TextDocument, { line, character }: vscode.Position): vscode.Hover | undefined {
    const triples = triplesOn(line, document, statuses);
    const indentation = triples[0]?.range.start.character ?? 0;
    const reasons = triples.flatMap(({ reason }) => (reason === undefined ? [] : [asMarkdown(reason)]));
    // A triple at the margin starts with a brace or a command, which the server's hover and the diagnostic explain.
    return character < indentation && reasons.length > 0
      ? new vscode.Hover(reasons, new vscode.Range(line, 0, line, indentation))
      : undefined;
  }

  async function explainLine({ uri, lineNumber }: { uri: vscode.Uri; lineNumber: number }): Promise<void> {
    const document = commandTarget(uri);
    const triples = triplesOn(lineNumber - 1, document, statuses);
    const worst = triples.find(({ status }) => status === "false") ?? triples[0];
    const start = new vscode.Position(lineNumber - 1, worst?.range.start.character ?? 0);
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
    goal.show(document);
  }

  return vscode.Disposable.from(
    vscode.languages.registerHoverProvider(programSelector, { provideHover }),
    vscode.commands.registerCommand("liffig.explainMark", explainLine),
  );
}
