// One visit to VS Code. Each test goes on from where the last one left off.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { becomes, eventually, SOON, stepsIn, Workbench } from "./workbench.js";

const read = (file) => fs.readFileSync(new URL(file, import.meta.url), "utf8");
const code = new Workbench();
const witness = path.join(code.workspace, "tools/was-run");
const PROVED = { 3: "proved", 6: "proved", 7: "proved", 10: "proved" };
const ALL_PROVED = { ...PROVED, 11: "proved" };
const step = stepsIn(code);

async function withServerHalted(action) {
  const [server] = code.languageServers();
  process.kill(server, "SIGSTOP");
  try {
    await action();
  } finally {
    process.kill(server, "SIGCONT");
  }
}

before(() =>
  code.start({
    "multiply.liffig": read("../multiply.liffig"),
    "needs-z3.liffig": "var x, y: real\nS: x*x + y*y <= 1\nH: 2*x*y <= 1\n{S} skip {H}\n",
    "triples.liffig": 'S: x >= 0\r\nA: x > 0\r\nH: "𝑥 is large"\r\n{S} x > 0 {A}\r\n{A} skip {H}\r\n',
    "early.liffig": "S: x > 1\n  goto H\nH: x > 0\n",
    "notes.md": "```liffig\nS: true\n  goto Done\n```\n",
    "tools/stand-in": `#!/bin/sh\ntouch "${witness}"\nexit 1\n`,
    ".vscode/settings.json": JSON.stringify({
      "liffig.serverPath": "tools/stand-in",
      "liffig.solver": "tools/stand-in",
    }),
  }),
);
after(() => code.stop());

step("the installed extension has a server, a Z3 that the server finds, and Z3's licence", () => {
  const report = execFileSync(path.join(code.installed, "bin/liffig"), ["doctor"], { encoding: "utf8", env: {} });
  assert(report.includes(path.join(code.installed, "bin/z3")), report);
  assert.match(read(path.join(code.installed, "licenses/z3.txt")), /Microsoft Corporation[^]*MIT License/);
  assert.match(read(path.join(code.installed, ".vsixmanifest")), /TargetPlatform="linux-/);
});

step("an untrusted workspace is proved with the bundled programs, not with those it names", async () => {
  await code.open("needs-z3.liffig");
  await code.page.locator(".statusbar").getByText("Restricted Mode").waitFor();
  await becomes(() => code.count(), "1/1 proved");
  assert(!fs.existsSync(witness));
});

step("once trusted its settings count, and a server that cannot start is explained", async () => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await code.page.locator(".notification-toast", { hasText: /server cannot start.*stand-in/ }).waitFor();
  assert(fs.existsSync(witness));
  await code.keyboard.press("Escape");
  await code.command("View: Close All Editors");
  await code.open("multiply.liffig");
  await becomes(() => code.count(), "Liffig stopped");
  code.configure({ "liffig.serverPath": "tools/missing" });
  await code.page.locator(".notification-toast", { hasText: /missing was not found/ }).waitFor();
  code.configure({});
  await becomes(() => code.count(), /proved/);
  await code.command("Notifications: Clear All Notifications");
});

step("an unfinished program shows highlighting, marks and its gap", async () => {
  await becomes(() => code.count(), "4/4 proved, 1 gap");
  await becomes(() => code.marks(), PROVED);
  await code.editor.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await becomes(
    async () => new Set(await Promise.all(["goto", "Step", "2", "z"].map((w) => code.colourOf(w)))).size,
    4,
  );
  await becomes(() => code.editor.locator(".codelens-decoration").count(), 4);
  await code.command("Liffig: Go to Next Gap");
  await becomes(() => code.cursor(), /^Ln 9,/);
});

step("the stub is added as the server laid it out, with its hole selected", async () => {
  await code.quickFix("odd(n)");
  await code.keyboard.press("Enter");
  await becomes(async () => (await code.lines()).slice(10, 12), ["   | odd(n) -> ...", "  fi"]);
  await becomes(() => code.cursor(), "Ln 11, Col 19 (3 selected)");
  await becomes(() => code.marks(), { ...PROVED, 11: "unfinished" });
});

step("a wrong command is marked false, and the right one proved", async () => {
  await code.keyboard.insertText("z := z-a; --n; goto Loop");
  await becomes(() => code.marks(), { ...PROVED, 11: "false" });
  await becomes(() => code.count(), "4/5 proved, 1 false");
  await code.goTo(11, 22);
  await code.keyboard.press("Delete");
  await code.keyboard.type("+");
  await becomes(() => code.marks(), ALL_PROVED);
  await becomes(() => code.count(), "5/5 proved");
  await becomes(() => code.editor.locator(".codelens-decoration", { hasText: /2.of.2.proved/ }).count(), 2);
});

step("marks dim at an edit, move with it, and stay dim until the server answers", async () => {
  await code.goTo(1, 1);
  await withServerHalted(async () => {
    await code.keyboard.press("Enter");
    const moved = Object.keys(ALL_PROVED).map((line) => [Number(line) + 1, "stale-proved"]);
    await becomes(() => code.marks(), Object.fromEntries(moved));
    await becomes(() => code.count(), "Checking");
    await code.keyboard.press("Backspace");
  });
  await becomes(() => code.marks(), ALL_PROVED);
});

step("a label is gone to and renamed", async () => {
  await code.goTo(7, 21);
  await code.keyboard.press("F12");
  await becomes(() => code.cursor(), /^Ln 9, Col 1\b/);
  await code.keyboard.press("F2");
  await code.page.locator(".rename-box input:focus").fill("Halve");
  await code.keyboard.press("Enter");
  const renamed = async () => (await code.lines()).filter((line) => /Halve|Step/.test(line));
  await becomes(renamed, ["   | n > 0 -> goto Halve", "Halve: Loop & n > 0"]);
  await becomes(() => code.count(), "5/5 proved");
});

step("the Run lens asks for the inputs and shows the trace", async () => {
  // A lens that is being replaced takes no click.
  await eventually(async () => {
    await code.editor.locator(".codelens-decoration a", { hasText: "Run" }).click();
    await code.page.locator(".quick-input-title", { hasText: "value of" }).waitFor(SOON);
  });
  for (const [name, value] of Object.entries({ x: "6", y: "7" })) {
    await code.page.locator(".quick-input-title", { hasText: `value of ${name}` }).waitFor();
    await code.page.locator(".quick-input-box input").fill(value);
    await code.keyboard.press("Enter");
  }
  await becomes(() => code.page.locator(".output-view .view-lines").innerText(), /\b42\b/);
  await code.command("View: Toggle Panel Visibility");
});

step("the panel shows the matrix and graph, and a click goes to the source", async () => {
  await code.goTo(1, 1);
  await code.command("Liffig: Show Matrix and Graph");
  await code.panel().locator("table", { hasText: "odd(n)" }).first().waitFor();
  await code.follow(code.panel().locator('svg [data-line="9"]').first(), "Ln 9, Col 1");
});

step("the panel follows edits and the theme", async () => {
  await code.goTo(6, 11);
  await code.keyboard.insertText(" & 7 < 8");
  await code.panel().locator("#view:not(.stale) table", { hasText: "7 < 8" }).first().waitFor();
  const text = code.panel().locator("svg text", { hasText: "Halve" }).first();
  for (const [theme, light] of [
    ["Dark Modern", true],
    ["Light Modern", false],
  ]) {
    code.configure({ "workbench.colorTheme": theme });
    await becomes(() => text.evaluate((label) => getComputedStyle(label).fill.match(/\d+/)[0] > 128), light);
  }
});

step("the panel's policy lets no inline script run", async () => {
  const ran = await code
    .panel()
    .locator("body")
    .evaluate((body) => {
      body.append(
        Object.assign(document.createElement("script"), { textContent: "document.body.dataset.ran = 'yes'" }),
      );
      return body.dataset.ran;
    });
  assert.equal(ran, undefined);
  await code.page.locator(".tab", { hasText: "Matrix of" }).click({ button: "middle" });
});

step("a restart, or a crash, leaves one new server", async () => {
  for (const end of [() => code.command("Liffig: Restart Server"), (server) => process.kill(server, "SIGKILL")]) {
    const [old] = code.languageServers();
    await end(old);
    await eventually(() =>
      assert.deepEqual(
        code.languageServers().map((server) => server === old),
        [false],
      ),
    );
    await becomes(() => code.count(), "5/5 proved");
  }
});

step("settings change without a restart", async () => {
  const servers = code.languageServers();
  await code.open("needs-z3.liffig");
  code.configure({ "liffig.solver": "none", "liffig.codeLens": false });
  await becomes(() => code.editor.locator(".codelens-decoration").count(), 0);
  await becomes(() => code.marks(), { 4: "unproved" });
  code.configure({});
  await code.editor.locator(".codelens-decoration").first().waitFor();
  await becomes(() => code.count(), "1/1 proved");
  assert.deepEqual(code.languageServers(), servers);
});

step("in triple form, with CRLF, prose is marked unproved and the stub's hole is selected", async () => {
  await code.open("triples.liffig");
  await becomes(() => code.marks(), { 4: "proved", 5: "unproved" });
  await code.quickFix("x = 0");
  await code.keyboard.press("Enter");
  await becomes(() => code.cursor(), /3 selected/);
  await code.keyboard.insertText("++x");
  await becomes(async () => (await code.lines()).filter((line) => line.includes("++x")), ["{S} x = 0; ++x {...}"]);
});

step("lenses take their rows though a key came before them, and keep them when a key overtakes an answer", async () => {
  const rows = code.editor.locator(".codelens-decoration");
  await withServerHalted(async () => {
    await code.open("early.liffig");
    await code.goTo(3, 9);
    await code.keyboard.type("+");
    await code.keyboard.press("Backspace");
  });
  await rows.filter({ hasText: /1.of.1.proved/ }).waitFor();
  const first = await rows.first().elementHandle();
  await withServerHalted(async () => {
    await code.keyboard.type("+");
    // Nothing shows that VS Code has asked for lenses, which it does a moment after a key.
    await pause(2000);
    await code.keyboard.type("1");
  });
  await becomes(() => code.marks(), { 2: "proved" });
  await code.keyboard.type("0");
  await rows.filter({ hasText: /false/ }).waitFor();
  assert(await first.evaluate((row) => row.isConnected));
});

step("a new program is checked before it has a file", async () => {
  await code.command("Liffig: New Program");
  await becomes(() => code.cursor(), "Ln 2, Col 7 (3 selected)");
  for (const part of ["x > 0", "x > 1", "++x; goto H"]) {
    await code.keyboard.insertText(part);
    await code.keyboard.press("Tab");
  }
  await becomes(() => code.marks(), { 3: "proved" });
  await becomes(() => code.count(), "1/1 proved");
});

step("a body is indented as it is typed", async () => {
  await code.keyboard.press("Control+End");
  await code.keyboard.insertText("Next: x > 0 ");
  await code.keyboard.press("Enter");
  await becomes(() => code.cursor(), "Ln 7, Col 3");
  await code.keyboard.insertText("return ");
  await code.keyboard.press("Enter");
  await becomes(() => code.cursor(), "Ln 8, Col 1");
});

step("a Markdown fence is highlighted", async () => {
  await code.open("notes.md");
  await becomes(async () => new Set(await Promise.all(["goto", "Done", "true"].map((w) => code.colourOf(w)))).size, 3);
});
