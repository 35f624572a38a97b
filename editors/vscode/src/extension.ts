import * as vscode from "vscode";
import { newProgram, nextGap } from "./authoring";
import { commandTarget, cursorIn } from "./documents";
import { GoalPanel } from "./goalPanel";
import { showGutterMarks } from "./gutter";
import { explainMarks } from "./markReasons";
import { reasonOf, showError } from "./messages";
import { Panel } from "./panel";
import { Runner } from "./run";
import { Server } from "./server";
import { showStatusBar } from "./statusBar";
import { Statuses } from "./statuses";
import { Typing } from "./typing";

let running: Server | undefined;

type Action = (uri?: vscode.Uri | string, proc?: string) => Promise<void> | void;

function command(name: string, action: Action): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (uri?: unknown, proc?: unknown) => {
    try {
      await action(
        typeof uri === "string" || uri instanceof vscode.Uri ? uri : undefined,
        typeof proc === "string" ? proc : undefined,
      );
    } catch (error) {
      void showError(reasonOf(error));
    }
  });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const statuses = new Statuses();
  const server = new Server(context.asAbsolutePath("bin"), statuses);
  const typing = new Typing(server);
  const runner = new Runner(server);
  const scripts = vscode.Uri.joinPath(context.extensionUri, "dist");
  const panel = new Panel(scripts, server, statuses);
  const goal = new GoalPanel(scripts, server, statuses);
  context.subscriptions.push(
    statuses,
    runner,
    panel,
    goal,
    explainMarks(statuses, goal),
    typing,
    showGutterMarks(statuses, typing.patience),
    showStatusBar(statuses, typing.patience),
    command("liffig.newProgram", newProgram),
    command("liffig.nextGap", () => nextGap(statuses)),
    command("liffig.run", (uri, proc) => {
      const document = commandTarget(uri);
      // Only a lens gives the URI as a string, and it means its own program wherever the cursor is.
      return runner.run(document, typeof uri === "string" ? { proc } : { proc, position: cursorIn(document) });
    }),
    command("liffig.showGoal", (uri) => {
      goal.show(commandTarget(uri));
    }),
    command("liffig.showView", (uri) => {
      panel.show(commandTarget(uri));
    }),
    command("liffig.restartServer", () => server.restart()),
    command("liffig.showLog", () => {
      server.log.show();
    }),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("liffig")) {
        await server.applySettings();
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.applySettings()),
  );
  running = server;
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
