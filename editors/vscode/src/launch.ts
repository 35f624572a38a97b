import { execFile } from "node:child_process";
import * as path from "node:path";
import { promisify } from "node:util";
import type { Executable } from "vscode-languageclient/node";
import { reasonOf } from "./messages";
import { serverPath } from "./settings";

const PROBE_DEADLINE_MS = 30_000;

/** How to start the server, given the folder of the programs that come with the extension. */
export function serverExecutable(bundled: string): Executable {
  // Windows spells it `Path`.
  const pathVariable = Object.keys(process.env).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const searchPath = [process.env[pathVariable], bundled].filter(Boolean).join(path.delimiter);
  return {
    command: serverPath() ?? path.join(bundled, process.platform === "win32" ? "liffig.exe" : "liffig"),
    args: ["lsp"],
    options: {
      // Not the workspace, where Windows would look first for a program named in the settings.
      cwd: path.dirname(bundled),
      // A server from elsewhere can still fall back on the bundled Z3.
      env: { ...process.env, [pathVariable]: searchPath },
    },
  };
}

/** Why this is not a working server, if it is not. The language client would say only that a connection closed. */
export async function whyUnusable({ command, options }: Executable): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(command, ["--version"], {
      cwd: options?.cwd,
      env: options?.env as NodeJS.ProcessEnv,
      timeout: PROBE_DEADLINE_MS,
    });
    return stdout.startsWith("liffig") ? undefined : `${command} is not the liffig program`;
  } catch (error) {
    switch ((error as NodeJS.ErrnoException).code) {
      case "ENOENT":
        return `${command} was not found`;
      case "EACCES":
        return `${command} is not executable`;
      default:
        return reasonOf(error).trim();
    }
  }
}
