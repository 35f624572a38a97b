// A person at the keyboard of the workbench: only keys are pressed, one at a time.

import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { becomes, eventually } from "./workbench.js";

const PAUSE_MS = 600;

export class Typist {
  /** How many closers were stepped over. */
  skipped = 0;

  /**
   * `pauses` between keys, and for longer before each Enter; `indents` each line; `skipsClosers` with the arrow key,
   * where the editor has put the right one.
   */
  constructor(code, habits = {}) {
    this.code = code;
    this.habits = habits;
  }

  async write(text) {
    const { pauses, indents, skipsClosers } = this.habits;
    let typed = "";
    for (const key of indents ? text : text.replaceAll(/\n +/g, "\n")) {
      if (pauses) {
        await pause(key === "\n" ? PAUSE_MS : 10);
      }
      if (skipsClosers && ")]}".includes(key) && (await this.#nextAfter(typed)) === key) {
        this.skipped += 1;
        await this.press("ArrowRight");
      } else {
        await this.code.keyboard.type(key);
      }
      typed += key;
    }
  }

  /** Looks at what follows the cursor, once no stray bracket does. VS Code closes none while it is busy. */
  #nextAfter(typed) {
    const count = (text, pattern) => text.match(pattern)?.length ?? 0;
    return eventually(async () => {
      const text = (await this.text()).replaceAll(/\s/g, "");
      assert(count(text, /[)\]]/g) <= count(text, /[([]/g), text);
      return text[typed.replaceAll(/\s/g, "").length];
    });
  }

  async press(key, times = 1) {
    for (let count = 0; count < times; count += 1) {
      await this.code.keyboard.press(key);
    }
  }

  /** What the editor shows, without its hints. */
  async text() {
    return (await this.code.lines({ hints: false })).join("\n");
  }

  /** Puts the cursor before the first `part`. */
  async goTo(part) {
    const text = await this.text();
    assert(text.includes(part), `no ${part} in\n${text}`);
    const before = text.slice(0, text.indexOf(part)).split("\n");
    await this.press("Control+Home");
    await this.press("ArrowDown", before.length - 1);
    await this.press("ArrowRight", before.at(-1).length);
  }

  async replace(old, text) {
    const expected = (await this.text()).replace(old, () => text);
    await this.goTo(old);
    await this.press("Shift+ArrowRight", old.length);
    await this.write(text);
    await becomes(() => this.text(), expected);
  }

  /** Picks the quick fix whose title starts so. */
  async choose(title) {
    const before = await this.text();
    await this.code.quickFix(title);
    const focused = this.code.page.locator(".action-widget .monaco-list-row.focused");
    await eventually(async () => {
      if (!(await focused.innerText()).trim().startsWith(title)) {
        await this.press("ArrowDown");
        assert.fail(`${title} was not reached`);
      }
    });
    await this.press("Enter");
    await eventually(async () => assert.notEqual(await this.text(), before));
  }

  /** Types the page's first program and carries out its steps. Each program that it shows must result. */
  async followTutorial(page) {
    const steps =
      /^```liffig.*\n(?<shown>[^`]*)```|^- Replace `(?<old>.*)` by `(?<text>.*)`|^- At `(?<place>.*)`, choose \*\*(?<title>.*)\*\*/gm;
    let programs = 0;
    for (const { groups } of page.matchAll(steps)) {
      if (groups.shown) {
        if (programs === 0) {
          await this.write(groups.shown);
        }
        await becomes(() => this.text(), groups.shown);
        programs += 1;
      } else if (groups.old) {
        await this.replace(groups.old, groups.text);
      } else {
        await this.goTo(groups.place);
        await this.choose(groups.title);
      }
    }
    assert(programs > 1);
  }
}
