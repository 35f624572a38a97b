import * as vscode from "vscode";
import { openProgram } from "./documents";
import type { Status, TripleStatus } from "./protocol";

export interface Mark {
  position: vscode.Position;
  status: TripleStatus;
}

export type ServerState = "running" | "stopped";

/** Where a position is after an edit. One inside the replaced text goes to its start. */
function afterEdit(position: vscode.Position, { range, text }: vscode.TextDocumentContentChangeEvent): vscode.Position {
  if (position.isBefore(range.end)) {
    return position.isBefore(range.start) ? position : range.start;
  }
  const lines = text.split("\n");
  const line = position.line - range.end.line + range.start.line + lines.length - 1;
  if (position.line > range.end.line) {
    return position.with({ line });
  }
  const insertedUpTo = (lines.length === 1 ? range.start.character : 0) + (lines.at(-1)?.length ?? 0);
  return new vscode.Position(line, insertedUpTo + position.character - range.end.character);
}

/** The last status of each open program, and the one judge of whether it still describes the text. */
export class Statuses implements vscode.Disposable {
  private readonly latest = new Map<vscode.TextDocument, { status: Status; marks: Mark[] }>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.workspace.onDidChangeTextDocument((event) => {
      this.follow(event);
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (this.latest.delete(document)) {
        this.changed.fire();
      }
    }),
  );
  readonly onDidChange = this.changed.event;
  server: ServerState = "running";

  /** The status of the text as it is now, if that has come. */
  current(document: vscode.TextDocument): Status | undefined {
    const status = this.latest.get(document)?.status;
    return status?.version === document.version ? status : undefined;
  }

  /** Like `current`, but waits for as long as a status can still come. */
  async awaitCurrent(document: vscode.TextDocument): Promise<Status | undefined> {
    while (!this.current(document) && this.server === "running" && !document.isClosed) {
      await new Promise<void>((resolve) => {
        const listener = this.onDidChange(() => {
          listener.dispose();
          resolve();
        });
      });
    }
    return this.current(document);
  }

  /** The triples of the last status, moved along with the edits since. */
  marks(document: vscode.TextDocument): Mark[] {
    return this.latest.get(document)?.marks ?? [];
  }

  receive(status: Status): void {
    const document = openProgram(status.uri);
    if (document?.version !== status.version) {
      return;
    }
    const marks = status.triples.map(({ range: { start }, status }) => ({
      position: new vscode.Position(start.line, start.character),
      status,
    }));
    this.latest.set(document, { status, marks });
    this.changed.fire();
  }

  /** Forgets everything: no result outlives the server that gave it. */
  reset(server: ServerState): void {
    this.server = server;
    this.latest.clear();
    this.changed.fire();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!this.latest.has(document) || contentChanges.length === 0) {
      return;
    }
    for (const mark of this.marks(document)) {
      mark.position = contentChanges.reduce(afterEdit, mark.position);
    }
    this.changed.fire();
  }
}
