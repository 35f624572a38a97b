import * as vscode from "vscode";
import { activeProgramEditor } from "./documents";
import type { Status } from "./protocol";
import type { Statuses } from "./statuses";
import type { Patience } from "./typing/patience";

interface Summary {
  text: string;
  tooltip: string;
  command: string;
}

const STOPPED: Summary = {
  text: "$(debug-disconnect) Liffig stopped",
  tooltip: "The Liffig server is not running. Click to start it.",
  command: "liffig.restartServer",
};

const CHECKING: Summary = {
  text: "$(sync~spin) Checking",
  tooltip: "Liffig is checking this program.",
  command: "liffig.showLog",
};

const SHOW_PROBLEMS = "workbench.actions.view.problems";

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function summarise({ state, verdict, terminates, axioms, triples, gaps }: Status): Summary {
  const proved = triples.filter(({ status }) => status === "proved").length;
  const falsified = triples.filter(({ status }) => status === "false").length;
  const parts = [`${proved}/${triples.length} proved`];
  if (falsified > 0) {
    parts.push(`${falsified} false`);
  }
  if (gaps.length > 0) {
    parts.push(counted(gaps.length, "gap"));
  }
  if (axioms > 0) {
    parts.push(`${counted(axioms, "axiom")} assumed`);
  }
  const count = parts.join(", ");
  if (state === "checking") {
    return { ...CHECKING, text: `$(sync~spin) ${count}` };
  }
  switch (verdict) {
    case "proved":
      return {
        text: `$(pass) ${count}`,
        tooltip: `The program is proved${terminates ? ", and it terminates" : ", but not shown to terminate"}.`,
        command: "liffig.showView",
      };
    case "failed":
      return { text: `$(error) ${count}`, tooltip: "The program has errors.", command: SHOW_PROBLEMS };
    case "partial":
      return {
        text: `$(circle-large-outline) ${count}`,
        tooltip: "The program is not proved yet.",
        command: gaps.length > 0 ? "liffig.nextGap" : SHOW_PROBLEMS,
      };
  }
}

/** Keeps a count of the active program's proved triples in the status bar. */
export function showStatusBar(statuses: Statuses, patience: Patience): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "Liffig";

  function draw(): void {
    const document = activeProgramEditor()?.document;
    if (!document) {
      item.hide();
      return;
    }
    const status = patience.isHoldingBack(document) ? undefined : statuses.current(document);
    Object.assign(item, statuses.server === "stopped" ? STOPPED : status ? summarise(status) : CHECKING);
    item.show();
  }

  return vscode.Disposable.from(
    item,
    statuses.onDidChange(draw),
    patience.onDidChange(draw),
    vscode.window.onDidChangeActiveTextEditor(draw),
    // A change of language closes the document and opens it again, in the same editor.
    vscode.workspace.onDidOpenTextDocument(draw),
  );
}
