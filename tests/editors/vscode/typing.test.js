// Programs are typed key by key, each into an empty file, with VS Code's settings as they come.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, test } from "node:test";
import { Typist } from "./typist.js";
import { becomes, eventually, SOON, Workbench } from "./workbench.js";

const FAST = { name: "fast" };
const SLOW = { name: "with pauses", pauses: true };
const INDENTING = { name: "with the typist's own indentation", indents: true };
const SKIPPING = { name: "with the editor's closing brackets", skipsClosers: true };

const code = new Workbench();
const files = [];
let started;
const read = (file) => fs.readFileSync(path.resolve(import.meta.dirname, file), "utf8");
const saved = (file) => read(path.join(code.workspace, file));
const suggestions = () => code.page.locator(".suggest-widget.visible .monaco-list-row");
const errors = () => code.editor.locator(".squiggly-error");

/** A test with a file of its own, which leaves a screenshot if it fails. */
function typing(name, habits, body, text = "") {
  const file = `${String(files.length).padStart(2, "0")}.liffig`;
  files.push([file, text]);
  test(name, async () => {
    // By now every test has named its file.
    await (started ??= code.start(Object.fromEntries(files)));
    try {
      await code.open(file);
      await becomes(() => code.count(), /proved/);
      await body(new Typist(code, habits), file);
    } catch (error) {
      await code.pictureFailure();
      throw error;
    }
  });
}

async function isProved() {
  await code.page.locator('.statusbar-item[id="liffig.liffig.status"] .codicon-pass').waitFor();
  await becomes(() => errors().count(), 0);
}

function typeProgram(source, typists) {
  for (const habits of typists) {
    typing(`${path.basename(source)} is typed ${habits.name}`, habits, async (typist, file) => {
      const input = read(source);
      const formatted = execFileSync(path.join(code.installed, "bin/liffig"), ["fmt", "-"], {
        input,
        encoding: "utf8",
      });
      await typist.write(input);
      await becomes(() => typist.text(), formatted);
      assert.equal(typist.skipped > 0, Boolean(habits.skipsClosers));
      await isProved();
      await typist.press("Control+s");
      await becomes(() => saved(file), formatted);
    });
  }
}

after(() => code.stop());

for (const habits of [FAST, SLOW]) {
  typing(`the tutorial is typed ${habits.name}`, habits, async (typist) => {
    const [firstPart] = read("../../../docs/tutorial.md").split("\n# Second part");
    await typist.followTutorial(firstPart);
    await isProved();
  });
}

if (process.env.LIFFIG_PAPER) {
  typeProgram(path.join(process.env.LIFFIG_PAPER, "listings/egyptian.liffig"), [FAST, SLOW]);
}
typeProgram("../typed/segments.liffig", [FAST, SLOW, INDENTING, SKIPPING]);
typeProgram("../typed/triples.liffig", [INDENTING, SKIPPING]);

typing("a line is in its column before it is ended", FAST, async (typist) => {
  for (const [keys, line] of [
    ["S: true\nif", "  if"],
    [" x > 0 -> goto H\n", "   "],
    ["|", "   |"],
    [" x <= 0 -> ...\nfi", "  fi"],
    ["\nA: true\nH:", "H:"],
    [" true\nreturn", "  return"],
  ]) {
    await typist.write(keys);
    await becomes(async () => (await typist.text()).split("\n").at(-1), line);
  }
});

typing(
  "the list finishes a word with Tab, closes when a word is whole, and never takes Enter",
  FAST,
  async (typist) => {
    // VS Code opens no list for a key that comes while an empty answer is on its way, and closes it when a line is laid
    // out. So the last key waits for the layout, and is typed again if need be.
    const openList = async (keys, label) => {
      await typist.write(keys);
      await eventually(async () => {
        await typist.press("Backspace");
        await typist.press("Escape");
        await becomes(() => code.count(), /proved/);
        await typist.write(keys.at(-1));
        await suggestions().filter({ hasText: label }).waitFor(SOON);
      });
    };
    await openList("S: total > 0 & total2 > 0 & tot", "total2");
    await typist.write("al");
    await becomes(() => suggestions().count(), 0);
    await typist.press("Control+Space");
    await suggestions().filter({ hasText: "total2" }).waitFor();
    await typist.press("Escape");
    await openList(" < 9\nret", "return");
    await typist.press("Tab");
    await openList("\nH: tot", "total2");
    await openList("\nblo", "block");
    await typist.press("Tab");
    const block = "A: ...\n  if true -> ...\n  fi";
    await becomes(() => typist.text(), `S: total > 0 & total2 > 0 & total < 9\n  return\nH: tot\n${block}`);
    await becomes(() => code.cursor(), "Ln 4, Col 2 (1 selected)");
  },
);

typing("a closer that is typed again takes no other with it, and undo is not fought", FAST, async (typist) => {
  await typist.write("S: odd(a[i]");
  await typist.press("Backspace");
  await typist.write("]+1");
  await typist.press("End");
  await typist.write("\nH:");
  await becomes(() => typist.text(), "S: odd(a[i]+1)\nH:");
  await typist.press("Control+z");
  await becomes(() => typist.text(), "S: odd(a[i]+1)");
});

typing(
  "the line being typed is not scolded until the typist pauses, and nothing looks proved meanwhile",
  FAST,
  async (typist) => {
    await isProved();
    await typist.goTo("goto H");
    await typist.write("x := x-1; ");
    let isTyping = true;
    const keys = (async () => {
      while (isTyping) {
        await typist.write(" ");
        await typist.press("Backspace");
      }
    })();
    try {
      const shown = async () => [await code.marks(), await errors().count(), await code.count()];
      await becomes(shown, [{ 2: "stale-false" }, 0, "Checking"]);
    } finally {
      isTyping = false;
      await keys;
    }
    await errors().first().waitFor({ state: "attached" });
    await becomes(() => code.marks(), { 2: "false" });
    await becomes(async () => (await code.lines())[1], /goto H\s+◂ x = 1 gives x = 0, so x > 0 fails$/);
  },
  "S: x > 0\n  goto H\nH: x > 0\n",
);

typing(
  "no lens comes or goes while the user types; they take their rows when the file is saved",
  FAST,
  async (typist) => {
    const rows = code.editor.locator(".codelens-decoration");
    const summaries = () =>
      code.editor
        .locator(".view-line span span")
        .evaluateAll((spans) => spans.map((span) => getComputedStyle(span, "::after").content).join());
    await becomes(() => rows.count(), 2);
    await typist.press("Control+End");
    await typist.write("B: true\n...\n");
    await becomes(summaries, /still to be written/);
    assert.equal(await rows.count(), 2);

    await typist.goTo(": x > 1");
    await typist.press("Delete");
    await becomes(async () => (await rows.allInnerTexts()).map((text) => text.trim() === "").sort(), [false, true]);
    await typist.write(":");
    await typist.press("Control+s");
    await becomes(() => rows.count(), 3);
    await becomes(async () => /still/.test(await summaries()), false);
  },
  "S: x > 2\n  goto H\nH: x > 1\n  return\n",
);
