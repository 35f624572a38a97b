// Grows the Dutch flag from its start and its goal, by choosing actions alone.

import { readFileSync } from "node:fs";
import { after, before } from "node:test";
import { becomes, stepsIn, Workbench } from "./workbench.js";

const code = new Workbench();
const step = stepsIn(code);
const flag = readFileSync(new URL("../../specifications/given/flag.liffig", import.meta.url), "utf8");

before(() => code.start({ "flag.liffig": flag }, { settings: { "security.workspace.trust.enabled": false } }));
after(() => code.stop());

/** By the long search, since an unoptimised server finds little in the second that the menu waits. */
async function searchAt(line, column) {
  await code.goTo(line, column);
  await code.choose("Search further for a step");
}

const text = async () => (await code.lines({ hints: false })).join("\n");

step("an invariant is chosen by its reason, and leaves only the step open", async () => {
  await code.open("flag.liffig");
  await becomes(() => code.count(), /^0\/1 proved/);
  await searchAt(3, 15);
  await code.page.locator(".notification-list-item .monaco-button", { hasText: "Open a gap before `t`" }).click();
  await becomes(text, /A: 0 <= f <= i <= t <= n/);
  await becomes(() => code.marks(), { 3: "proved", 5: "proved", 6: "unfinished" });
});

step("the hole is filled, and the program is proved", async () => {
  await searchAt(6, 30);
  const offer = code.page.locator(".notification-list-item .monaco-button", { hasText: "Fill the hole" }).first();
  await becomes(async () => {
    // A lone finding is applied at once.
    if (await offer.isVisible()) {
      await offer.click();
    }
    return code.count();
  }, "5/5 proved");
  await becomes(text, /a\[i\] < x -> swap\(a, f, i\)/);
});
