import * as vscode from "vscode";
import type { TripleStatus } from "./protocol";
import { showsGutterMarks } from "./settings";
import type { Mark, Statuses } from "./statuses";
import type { Patience } from "./typing/patience";

interface Look {
  status: TripleStatus;
  /** An SVG path in a box of 16 by 16. */
  shape: string;
  light: string;
  dark: string;
}

const GREY = "#8b8b8b";
const STALE_OPACITY = 0.4;

/** Worst first: a line with several triples shows the worst. */
const LOOKS: Look[] = [
  { status: "false", shape: "M4.5 4.5l7 7m0-7l-7 7", light: "#cf222e", dark: "#f85149" },
  {
    status: "unproved",
    shape: "M5.5 5.5a2.5 2.5 0 1 1 3.7 2.2q-1.2.6-1.2 1.8M8 13v.1",
    light: "#9a6700",
    dark: "#d9a521",
  },
  { status: "unfinished", shape: "M3 8h.6M7.7 8h.6M12.4 8h.6", light: "#0969da", dark: "#58a6ff" },
  { status: "pending", shape: "M8 8h.1", light: GREY, dark: GREY },
  { status: "proved", shape: "M3.5 8.5l3 3l6-7", light: "#1a7f37", dark: "#3fb950" },
];

function decorationType({ status, shape, light, dark }: Look, stale: boolean): vscode.TextEditorDecorationType {
  const icon = (colour: string): vscode.ThemableDecorationRenderOptions => {
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" id="${stale ? "stale-" : ""}${status}" viewBox="0 0 16 16">
      <path d="${shape}" stroke="${stale ? GREY : colour}" opacity="${stale ? STALE_OPACITY : 1}"
        fill="none" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>`;
    const base64 = Buffer.from(svg).toString("base64");
    return { gutterIconPath: vscode.Uri.parse(`data:image/svg+xml;base64,${base64}`), gutterIconSize: "80%" };
  };
  return vscode.window.createTextEditorDecorationType({
    light: icon(light),
    dark: icon(dark),
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}

/** Keeps a mark beside each triple in every visible editor. */
export function showGutterMarks(statuses: Statuses, patience: Patience): vscode.Disposable {
  const styles = [false, true].flatMap((stale) =>
    LOOKS.map((look) => ({ status: look.status, stale, type: decorationType(look, stale) })),
  );

  function drawIn(editor: vscode.TextEditor, marks: Mark[]): void {
    const stale = !statuses.current(editor.document) || patience.isHoldingBack(editor.document);
    const markedLines = new Set<number>();
    for (const style of styles) {
      const ranges: vscode.Range[] = [];
      for (const { position, status } of marks) {
        if (style.stale === stale && style.status === status && !markedLines.has(position.line)) {
          markedLines.add(position.line);
          ranges.push(new vscode.Range(position, position));
        }
      }
      editor.setDecorations(style.type, ranges);
    }
  }

  function draw(): void {
    const shown = showsGutterMarks();
    for (const editor of vscode.window.visibleTextEditors) {
      drawIn(editor, shown ? statuses.marks(editor.document) : []);
    }
  }

  return vscode.Disposable.from(
    ...styles.map(({ type }) => type),
    statuses.onDidChange(draw),
    patience.onDidChange(draw),
    vscode.window.onDidChangeVisibleTextEditors(draw),
    vscode.workspace.onDidChangeConfiguration(draw),
  );
}
