// VS Code leaves an untrusted workspace's paths out of what is read here: see `restrictedConfigurations`.

import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export interface ServerSettings {
  solver: string | undefined;
  codeLens: boolean;
  inlayHints: boolean;
}

function section(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("liffig");
}

/** A bare name is left for PATH. A relative path starts at the workspace, if that is trusted, else at home. */
function programSetting(name: string): string | undefined {
  const value = section().get<unknown>(name);
  if (typeof value !== "string" || value.trim() === "") {
    return undefined;
  }
  const program = value
    .trim()
    .replace(/^~(?=[/\\])/, () => os.homedir())
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.basename(program) === program) {
    return program;
  }
  const workspace = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return path.resolve(workspace ?? os.homedir(), program);
}

export function serverPath(): string | undefined {
  return programSetting("serverPath");
}

export function serverSettings(): ServerSettings {
  return {
    solver: programSetting("solver"),
    codeLens: section().get("codeLens", true),
    inlayHints: section().get("inlayHints", true),
  };
}

export function showsGutterMarks(): boolean {
  return section().get("gutterMarks", true);
}
