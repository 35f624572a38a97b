import * as vscode from "vscode";
import { shortName } from "./documents";
import { withoutLinks } from "./messages";
import { type Choice, type Inputs, inputsRequest, runRequest } from "./protocol";
import type { Server } from "./server";

const EXAMPLES: Partial<Record<string, string>> = {
  int: "42",
  real: "2.5",
  bool: "true",
  "int[]": "[3, 1, 2]",
  "real[]": "[0.5, 2]",
  "bool[]": "[true, false]",
};

/** Asks for a program's inputs, runs it and shows the trace. */
export class Runner implements vscode.Disposable {
  private readonly output = vscode.window.createOutputChannel("Liffig Run", "plaintext");
  private readonly lastAnswers = new WeakMap<vscode.TextDocument, Map<string, string>>();

  constructor(private readonly server: Server) {}

  async run(document: vscode.TextDocument, choice: Choice): Promise<void> {
    const uri = document.uri.toString();
    const wanted = await this.server.request(inputsRequest, { uri, ...choice });
    const { proc } = wanted;
    const inputs = await this.askForInputs(document, wanted);
    if (!inputs) {
      return;
    }
    const title = [shortName(document), ...(proc ? ["--proc", proc] : []), ...inputs].join(" ");
    const { text } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: `Running ${shortName(document)}` },
      () => this.server.request(runRequest, { uri, proc, inputs }),
    );
    this.output.replace(`${title}\n\n${text.trimEnd()}\n`);
    this.output.show(true);
  }

  dispose(): void {
    this.output.dispose();
  }

  /** `NAME=VALUE` for each input that was not left empty, or nothing if the user gave up. */
  private async askForInputs(document: vscode.TextDocument, wanted: Inputs): Promise<string[] | undefined> {
    const { proc, inputs, assertion } = wanted;
    const answers = this.lastAnswers.get(document) ?? new Map<string, string>();
    this.lastAnswers.set(document, answers);
    const given: string[] = [];
    for (const [index, { name, type }] of inputs.entries()) {
      const example = EXAMPLES[type];
      const answer = await vscode.window.showInputBox({
        title: `Run ${proc ?? shortName(document)}: value of ${name} (${index + 1}/${inputs.length})`,
        prompt: assertion ? withoutLinks(`The start assertion is ${assertion}`) : undefined,
        placeHolder: example ? `${type}, such as ${example}` : type,
        value: answers.get(name),
        ignoreFocusOut: true,
      });
      if (answer === undefined) {
        return undefined;
      }
      answers.set(name, answer);
      if (answer.trim() !== "") {
        given.push(`${name}=${answer.trim()}`);
      }
    }
    return given;
  }
}
