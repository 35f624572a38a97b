// Takes docs/images/vscode.png.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { becomes, Workbench } from "./workbench.js";

const code = new Workbench();
try {
  await code.start(
    { "flag.liffig": readFileSync(new URL("../flag.liffig", import.meta.url), "utf8") },
    {
      viewport: { width: 1180, height: 640 },
      deviceScaleFactor: 1.5,
      settings: {
        "breadcrumbs.enabled": false,
        "editor.lightbulb.enabled": "off",
        "editor.occurrencesHighlight": "off",
        "editor.scrollbar.horizontal": "hidden",
        "editor.scrollBeyondLastLine": false,
        "liffig.inlayHints": false,
        "security.workspace.trust.enabled": false,
        "window.commandCenter": false,
        "window.title": "Liffig",
        "workbench.activityBar.location": "hidden",
        "workbench.colorTheme": "Dark Modern",
      },
    },
  );
  await code.open("flag.liffig");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await becomes(() => code.count(), "5/6 proved, 1 false");
  await code.editor.locator(".codelens-decoration").first().waitFor();
  await code.command("Liffig: Show Goal");
  await code.goTo(15, 18);
  await code.panel().locator("#view:not(.stale) h2", { hasText: "Known after a[s] = 2" }).waitFor();
  // Clicking has scrolled the workbench itself by a few pixels.
  await code.page.locator("body, body div").evaluateAll((all) => all.forEach((part) => part.scrollTo(0, 0)));
  await code.page.screenshot({ path: fileURLToPath(new URL("../../../docs/images/vscode.png", import.meta.url)) });
} finally {
  await code.stop();
}
