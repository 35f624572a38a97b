// A person at the keyboard of the workbench: only keys are pressed, one at a time.

import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { becomes, eventually } from "./workbench.js";

const PAUSE_MS = 600;
const CLOSERS = { "(": ")", "[": "]", "{": "}" };

const withoutSpaces = (text) => text.replaceAll(/\s/g, "");

export class Typist {
  /** How many closers were stepped over. */
  skipped = 0;
  /** For each bracket that is open, the closer that the editor has put after the cursor, or nothing. */
  #added = [];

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
      if (skipsClosers && key in CLOSERS) {
        await this.#openBracket(typed, key);
      } else if (skipsClosers && Object.values(CLOSERS).includes(key)) {
        await this.#closeBracket(typed, key);
      } else {
        await this.code.keyboard.type(key);
      }
      typed += key;
    }
  }

  /** Waits until the editor has what was typed and the closers that are still wanted, and so no stray one. */
  async #sees(typed) {
    const closers = this.#added.toReversed().join("");
    await becomes(async () => withoutSpaces(await this.text()), withoutSpaces(typed) + closers);
  }

  /** VS Code adds no closer while it is busy, so the typist looks whether it has. */
  async #openBracket(typed, key) {
    await this.#sees(typed);
    const before = withoutSpaces(await this.text()).length;
    await this.code.keyboard.type(key);
    const growth = async () => withoutSpaces(await this.text()).length - before;
    await eventually(async () => assert((await growth()) > 0));
    this.#added.push((await growth()) > 1 ? CLOSERS[key] : "");
  }

  async #closeBracket(typed, key) {
    await this.#sees(typed);
    const next = this.#added.findLastIndex((closer) => closer !== "");
    if (this.#added[next] === key) {
      this.#added[next] = "";
      this.skipped += 1;
      await this.press("ArrowRight");
    } else {
      await this.code.keyboard.type(key);
    }
    this.#added.pop();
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
