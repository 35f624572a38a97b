import * as vscode from "vscode";

/** Notifications and prompts make a link, even to a command, of `[text](target)`. A zero-width space keeps it text. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function showError(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showErrorMessage(withoutLinks(message), ...buttons);
}
