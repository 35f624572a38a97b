// Real VS Code, with the packaged extension installed in a fresh profile, driven as a user would drive it.
// The environment names the parts: see .ci/steps.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "playwright-core";

const DEADLINE_MS = Number(process.env.DEADLINE_MS ?? 60_000);
const START_DEADLINE_MS = 2 * DEADLINE_MS;
const POLL_MS = 50;

/** For a wait inside `eventually`, which is to repeat a gesture that the workbench has lost. */
export const SOON = { timeout: 5000 };

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "window.autoDetectColorScheme": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

function required(variable) {
  assert(process.env[variable], `${variable} is not set. Run these tests through .ci/steps.`);
  return process.env[variable];
}

/** Repeats a check until it no longer throws. */
export async function eventually(check, patience = DEADLINE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(POLL_MS);
    }
  }
}

export function becomes(read, expected) {
  return eventually(async () =>
    expected instanceof RegExp ? assert.match(await read(), expected) : assert.deepEqual(await read(), expected),
  );
}

/** Declares tests that leave a screenshot if they fail. Later ones are then skipped. */
export function stepsIn(code) {
  let hasFailed = false;
  return (name, body) =>
    test(name, async (context) => {
      if (hasFailed) {
        context.skip();
        return;
      }
      try {
        await body();
      } catch (error) {
        hasFailed = true;
        await code.pictureFailure();
        throw error;
      }
    });
}

export class Workbench {
  home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "liffig-vscode-")));
  workspace = path.join(this.home, "programs");

  /** Opens a workspace of these files, which is not trusted yet, with these user settings. */
  async start(files, { settings = {}, viewport = { width: 1300, height: 800 }, deviceScaleFactor } = {}) {
    for (const [name, text] of Object.entries(files)) {
      this.write(name, text);
    }
    fs.mkdirSync(path.join(this.home, "User"));
    fs.writeFileSync(path.join(this.home, "User/settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    const extensions = path.join(this.home, "extensions");
    const node = required("CODE_SERVER_NODE");
    const common = [required("CODE_SERVER"), "--user-data-dir", this.home, "--extensions-dir", extensions];
    const env = { ...process.env, XDG_CONFIG_HOME: this.home, XDG_DATA_HOME: this.home, EXTENSIONS_GALLERY: "{}" };
    delete env.LIFFIG_SOLVER;
    execFileSync(node, [...common, "--install-extension", required("LIFFIG_VSIX")], { env, stdio: "pipe" });
    this.installed = path.join(
      extensions,
      fs.readdirSync(extensions).find((name) => name.startsWith("liffig")),
    );

    const serve = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
    ];
    this.server = spawn(node, [...common, ...serve], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    let log = "";
    this.server.stdout.on("data", (chunk) => (log += chunk));
    const announced = () => log.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0] ?? assert.fail(log);
    const address = await eventually(announced, START_DEADLINE_MS);

    this.browser = await chromium.launch({
      executablePath: required("CHROMIUM"),
      args: ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({ viewport, deviceScaleFactor, locale: "en-US" });
    this.page.setDefaultTimeout(DEADLINE_MS);
    this.keyboard = this.page.keyboard;
    this.editor = this.page.locator(".editor-instance .monaco-editor").first();
    const patiently = { timeout: START_DEADLINE_MS };
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.workspace)}`, patiently);
    await this.page.getByRole("treeitem").first().waitFor(patiently);
  }

  /** Never throws, since that would hide the failure itself. */
  async pictureFailure() {
    const file = path.join(path.dirname(required("LIFFIG_VSIX")), "failure.png");
    await this.page?.screenshot({ path: file }).catch((error) => console.error(`No screenshot: ${error.message}`));
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      // The whole group, so that the extension host and the language server end too.
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  write(name, text) {
    const file = path.join(this.workspace, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }

  /** Replaces the workspace's settings. */
  configure(settings) {
    this.write(".vscode/settings.json", JSON.stringify(settings));
  }

  open(name) {
    return eventually(async () => {
      await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
      await this.page.locator(`.editor-instance .monaco-editor.focused[data-uri$="/${name}"]`).waitFor(SOON);
    });
  }

  /** The palette closes if anything takes the focus, and lists only the commands that there were when it opened. */
  async command(title) {
    const row = this.page.locator(".quick-input-list .label-name").getByText(title, { exact: true }).first();
    const input = this.page.locator(".quick-input-box input");
    await eventually(async () => {
      if (await input.isVisible()) {
        await this.keyboard.press("Escape");
      }
      await this.keyboard.press("F1");
      await input.fill(`>${title}`, SOON);
      await row.waitFor(SOON);
    });
    await row.click();
  }

  /** Tries again if need be: a panel that was just clicked in can take the focus back a moment later. */
  goTo(line, column) {
    return eventually(async () => {
      await this.keyboard.press("Escape");
      await this.editor
        .locator(".view-line")
        .first()
        .click({ position: { x: 1, y: 5 }, ...SOON });
      await this.keyboard.press("Control+g");
      await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`, SOON);
      await this.page
        .locator(".quick-input-list")
        .getByText(new RegExp(`line ${line}`))
        .waitFor(SOON);
      await this.keyboard.press("Enter");
      await this.page.locator(".statusbar").getByText(`Ln ${line}, Col ${column}`, { exact: true }).waitFor(SOON);
      await this.page.locator(".editor-instance .monaco-editor.focused").waitFor(SOON);
    });
  }

  /** Clicks on a link in a panel until the cursor is at `place`: a click is lost if the panel is redrawn under it. */
  follow(link, place) {
    return eventually(async () => {
      await link.click(SOON);
      await this.page.locator(".statusbar").getByText(place, { exact: true }).waitFor(SOON);
    });
  }

  /** Opens the quick fixes at the cursor, and returns the row of the one whose title matches. */
  async quickFix(title) {
    const row = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    await eventually(async () => {
      await this.keyboard.press("Escape");
      await this.keyboard.press("Control+.");
      await row.waitFor(SOON);
    });
    return row;
  }

  /** Takes the quick fix whose title matches. `whenFocused` is called before that. */
  async choose(title, whenFocused = () => {}) {
    const row = await this.quickFix(title);
    await eventually(async () => {
      if (!(await row.getAttribute("class", SOON)).includes("focused")) {
        await this.keyboard.press("ArrowDown");
        assert.fail(`"${title}" never got the focus`);
      }
    });
    await whenFocused();
    await this.keyboard.press("Enter");
  }

  async #statusItem(id) {
    return (await this.page.locator(`.statusbar-item[id="${id}"]`).innerText()).trim();
  }

  cursor() {
    return this.#statusItem("status.editor.selection");
  }

  count() {
    return this.#statusItem("liffig.liffig.status");
  }

  /** The editor's visible lines, once it has drawn the keys so far. */
  lines({ hints = true } = {}) {
    return this.editor.evaluate(async (editor, hints) => {
      await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
      const pieces = (line) => [...line.querySelectorAll(":scope > span > span")];
      const isWanted = (piece) => hints || !piece.className.includes("dyn-rule-");
      return [...editor.querySelectorAll(".view-lines > .view-line")]
        .sort((a, b) => parseFloat(a.style.top) - parseFloat(b.style.top))
        .map((line) => pieces(line).filter(isWanted))
        .map((line) => line.map((piece) => piece.textContent.replaceAll("\u00a0", " ")).join(""));
    }, hints);
  }

  /** The name of the picture in the gutter, by line number. */
  marks() {
    return this.editor.evaluate((editor) => {
      const top = (element) => Math.round(element.getBoundingClientRect().top);
      const lineAt = new Map([...editor.querySelectorAll(".line-numbers")].map((n) => [top(n), n.textContent]));
      return Object.fromEntries(
        [...editor.querySelectorAll(".glyph-margin-widgets > *")].flatMap((glyph) => {
          const picture = getComputedStyle(glyph).backgroundImage.match(/base64,([^"]+)/)?.[1];
          return picture ? [[lineAt.get(top(glyph)), atob(decodeURIComponent(picture)).match(/id="(.*?)"/)[1]]] : [];
        }),
      );
    });
  }

  colourOf(word) {
    const token = this.editor.locator(".view-line span span").getByText(word, { exact: true }).first();
    return token.evaluate((element) => getComputedStyle(element).color);
  }

  /** The page inside the one panel that is open. */
  panel() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** The ids of the language servers that this workbench has running. */
  languageServers() {
    const processes = execFileSync("ps", ["-ww", "-eo", "pid=,args="], { encoding: "utf8" }).split("\n");
    return processes.filter((line) => line.endsWith(`${this.installed}/bin/liffig lsp`)).map((line) => parseInt(line));
  }
}
