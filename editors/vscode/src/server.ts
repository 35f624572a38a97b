import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import { programSelector } from "./documents";
import { serverExecutable, whyUnusable } from "./launch";
import { reasonOf, showError } from "./messages";
import { statusNotification } from "./protocol";
import { serverPath, serverSettings } from "./settings";
import { exactSnippetEdits } from "./snippetEdits";
import type { Statuses } from "./statuses";

class Client extends lsp.LanguageClient {
  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    // Asks for the "Run" lens, whose command is ours.
    params.capabilities.experimental = { liffigCommands: true };
  }
}

/** The language server's process, from start to stop. */
export class Server {
  readonly log = vscode.window.createOutputChannel("Liffig", { log: true });
  private client: Client | undefined;
  private startedPath: string | undefined;
  /** Starts and stops take turns, so that two quick restarts leave one process. */
  private lastTurn = Promise.resolve();
  private readonly middleware: lsp.Middleware = {};

  constructor(
    private readonly bundled: string,
    private readonly statuses: Statuses,
  ) {}

  /** Takes effect at the next start. */
  use(middleware: lsp.Middleware): void {
    Object.assign(this.middleware, middleware);
  }

  runningClient(): lsp.LanguageClient | undefined {
    return this.client?.isRunning() ? this.client : undefined;
  }

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.stopClient();
      await this.startClient();
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.stopClient());
  }

  async applySettings(): Promise<void> {
    await this.lastTurn;
    if (serverPath() !== this.startedPath) {
      await this.restart();
    } else if (this.client?.isRunning()) {
      const settings = { liffig: serverSettings() };
      await this.client.sendNotification(lsp.DidChangeConfigurationNotification.type, { settings });
    }
  }

  async request<Params, Result>(
    type: lsp.RequestType<Params, Result, void>,
    params: lsp.RequestParam<Params>,
    token?: vscode.CancellationToken,
  ): Promise<Result> {
    await this.lastTurn;
    if (!this.client?.isRunning()) {
      throw new Error('The Liffig server is not running. Try "Liffig: Restart Server".');
    }
    return this.client.sendRequest(type, params, token);
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    this.lastTurn = this.lastTurn.then(step).catch((error: unknown) => {
      this.statuses.reset("stopped");
      void this.explainFailure(reasonOf(error));
    });
    return this.lastTurn;
  }

  private async startClient(): Promise<void> {
    this.statuses.reset("running");
    this.startedPath = serverPath();
    const executable = serverExecutable(this.bundled);
    const reason = await whyUnusable(executable);
    if (reason !== undefined) {
      throw new Error(reason);
    }
    this.log.info(`Starting ${executable.command}`);
    const client: Client = new Client("liffig", "Liffig", executable, {
      documentSelector: programSelector,
      outputChannel: this.log,
      initializationOptions: serverSettings,
      middleware: {
        ...this.middleware,
        ...exactSnippetEdits(() => client),
        workspace: { configuration: ({ items }) => items.map(serverSettings) },
      },
    });
    client.onNotification(statusNotification, (status) => {
      this.statuses.receive(status);
    });
    // The client itself restarts a server that dies, a few times.
    client.onDidChangeState(({ newState }) => {
      this.statuses.reset([lsp.State.Starting, lsp.State.Running].includes(newState) ? "running" : "stopped");
    });
    this.client = client;
    await client.start();
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // One that does not answer is killed all the same, and must not stand in the way of the next.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(reasonOf(error));
    });
  }

  private async explainFailure(reason: string): Promise<void> {
    const advice =
      serverPath() === undefined
        ? "Install the extension built for this platform, or set liffig.serverPath."
        : "Correct liffig.serverPath, or clear it to use the server inside the extension.";
    const message = `The Liffig server cannot start: ${reason}. ${advice}`;
    this.log.error(message);
    const choice = await showError(message, "Open Settings", "Try Again");
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "liffig.serverPath");
    } else if (choice === "Try Again") {
      await this.restart();
    }
  }
}
