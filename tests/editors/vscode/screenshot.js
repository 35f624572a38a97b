// Takes docs/images/vscode.png.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { becomes, Workbench } from "./workbench.js";

const program = readFileSync(new URL("../multiply.liffig", import.meta.url), "utf8");
const code = new Workbench();
try {
  await code.start(
    { "multiply.liffig": program.replace("n, a, z := x, y, 0", "n, a, z := x, y, 1") },
    {
      viewport: { width: 1080, height: 490 },
      deviceScaleFactor: 1.5,
      settings: {
        "breadcrumbs.enabled": false,
        "editor.inlayHints.fontSize": 12,
        "editor.occurrencesHighlight": "off",
        "editor.scrollbar.horizontal": "hidden",
        "editor.renderLineHighlight": "none",
        "editor.scrollBeyondLastLine": false,
        "security.workspace.trust.enabled": false,
        "window.commandCenter": false,
        "window.title": "Liffig",
        "workbench.activityBar.location": "hidden",
        "workbench.colorTheme": "Dark Modern",
      },
    },
  );
  await code.open("multiply.liffig");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await becomes(() => code.count(), "3/4 proved, 1 false, 1 gap");
  await code.editor.locator(".codelens-decoration").first().waitFor();
  await code.goTo(10, 46);
  await code.quickFix("odd(n)");
  await code.page.screenshot({ path: fileURLToPath(new URL("../../../docs/images/vscode.png", import.meta.url)) });
} finally {
  await code.stop();
}
