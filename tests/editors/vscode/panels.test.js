// The goal and the matrix in VS Code. Each test goes on from where the last one left off.
// With SCREENSHOTS=FOLDER it also saves pictures of them, light and dark.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before } from "node:test";
import { becomes, eventually, SOON, stepsIn, Workbench } from "./workbench.js";

const code = new Workbench();
const step = stepsIn(code);
const fresh = () => code.panel().locator("#view:not(.stale)");

/** The items of one kind of section, each as its sign and its text. */
function items(kind) {
  return fresh()
    .locator(`[data-kind="${kind}"] li`)
    .evaluateAll((all) =>
      all.map((item) => `${item.querySelector(".sign")?.textContent ?? ""} ${item.querySelector("code").textContent}`.trim()),
    );
}

/** Where each label of the graph is in the window. */
function places() {
  return code
    .panel()
    .locator(".place")
    .evaluateAll((all) => all.map((place) => place.getBoundingClientRect()).map(({ x, y }) => [x, y].map(Math.round)));
}

async function inBothThemes(name, text) {
  for (const [theme, isDark] of [
    ["Light Modern", false],
    ["Dark Modern", true],
  ]) {
    code.configure({ "workbench.colorTheme": theme });
    await becomes(() => text.evaluate((element) => getComputedStyle(element).color.match(/\d+/)[0] > 128), isDark);
    if (process.env.SCREENSHOTS) {
      await code.page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${isDark ? "dark" : "light"}.png` });
    }
  }
}

before(() =>
  code.start(
    {
      "flag.liffig": readFileSync(new URL("../flag.liffig", import.meta.url), "utf8"),
      "procedures.liffig": readFileSync(new URL("../typed/procedures.liffig", import.meta.url), "utf8"),
      "circle.liffig": "var x, y: real\nS: x*x + y*y <= 1\nH: x > 5 & 2*x*y <= 1\n{S} skip {H}\n",
    },
    {
      settings: {
        "editor.scrollBeyondLastLine": false,
        "liffig.inlayHints": false,
        "security.workspace.trust.enabled": false,
      },
      viewport: { width: 1500, height: 850 },
    },
  ),
);
after(() => code.stop());

step("a cross in the gutter says why, by hover and by its menu", async () => {
  await code.open("flag.liffig");
  await becomes(() => code.count(), "5/6 proved, 1 false");
  const line = code.editor.locator(".view-line", { hasText: /--t;/ });
  await eventually(async () => {
    await code.page.mouse.move(0, 0);
    await line.hover({ position: { x: 12, y: 8 } });
    await code.page.locator(".monaco-hover", { hasText: /does\snot\sestablish/ }).waitFor(SOON);
  });
  await eventually(async () => {
    await code.editor.locator(".line-numbers", { hasText: /^15$/ }).click({ button: "right" });
    await code.page.getByRole("menuitem", { name: "Explain This Mark" }).click({ delay: 200, ...SOON });
    await code.page.locator(".tab", { hasText: "Goal of flag.liffig" }).waitFor(SOON);
  });
  await becomes(() => fresh().locator("h1").textContent(), "✗{B} a[s] = 2; --t {A}");
});

step("each conjunct has its mark, and the false one its state in cells", async () => {
  await eventually(async () => {
    const target = await items("target");
    assert(target.includes("✓ a[0..f) = 0") && target.includes("✗ a[t..n) = 2"), target.join("\n"));
  });
  const failing = fresh().locator("li.false").first();
  assert.match(await failing.locator(".sign").getAttribute("title"), /does not establish a\[t\.\.n\) = 2/);
  const [before, after] = [0, 1].map((nth) => failing.locator(".cells").nth(nth));
  assert.equal(await before.locator(".values td").first().textContent(), "2");
  await becomes(() => before.locator(".pointers td").allTextContents(), ["fs", "", "nt"]);
  await becomes(() => after.locator(".pointers td").allTextContents(), ["fs", "t", "n"]);
  await inBothThemes("goal", failing.locator("code").first());
});

step("the goal follows the cursor, and a click goes to the source", async () => {
  await code.goTo(9, 15);
  await becomes(() => fresh().locator("h1").textContent(), "✓{A} s = t {H}");
  await eventually(async () => assert((await items("known")).includes("s = t")));
  await code.follow(fresh().locator('[data-kind="target"] a').first(), "Ln 17, Col 1");
  await becomes(() => items("incoming"), ["✓ {A} s = t {H}"]);
});

step("at a hole it shows what is still to be established, and then follows the typing", async () => {
  await code.goTo(15, 22);
  await code.keyboard.type(" ...;");
  await becomes(() => items("open"), ["? a[t..n) = 2"]);
  await inBothThemes("hole", fresh().locator("h1 code"));
  for (let key = 0; key < 4; key++) {
    await code.keyboard.press("Backspace");
  }
  await code.keyboard.insertText("swap(a, s, t);");
  await becomes(async () => new Set((await items("target")).map((item) => item[0])), new Set("✓"));
});

step("it follows into another program, in triple form, and waits for the solver", async () => {
  await code.open("circle.liffig");
  await code.goTo(4, 1);
  await becomes(() => items("target"), ["✗ x > 5", "✓ 2*x*y <= 1"]);
  await code.page.locator(".tab", { hasText: "Goal of circle.liffig" }).click({ button: "middle" });
});

step("the matrix panel opens on the graph and the matrix, though there are diagnostics", async () => {
  await code.open("flag.liffig");
  await code.goTo(14, 21);
  await code.keyboard.insertText("; ++f");
  await becomes(() => code.count(), "5/6 proved, 1 false");
  await code.command("Liffig: Show Matrix and Graph");
  await fresh().locator(".remarks").waitFor();
  for (const part of [".outline svg", ".matrix tr:nth-child(2)"]) {
    const isInSight = (element) => element.getBoundingClientRect().bottom < innerHeight;
    await eventually(async () => assert(await fresh().locator(part).evaluate(isInSight), part));
  }
  assert.match(await fresh().locator(".arrow.false title").textContent(), /does not establish/);
  assert.match(await fresh().locator(".entry.false b").getAttribute("title"), /does not establish/);
  await inBothThemes("panel", fresh().locator("h1"));
});

step("the graph stays where it is at every key, and while the text cannot be read", async () => {
  const first = await places();
  await code.goTo(10, 11);
  for (const key of " & f < t - ") {
    await code.keyboard.type(key);
    assert.deepEqual(await places(), first);
  }
  await code.panel().locator("#why-stale", { hasText: "cannot be read" }).waitFor();
  assert.deepEqual(await places(), first);
  await code.keyboard.type("1");
  await fresh().locator(".arrow.gap").waitFor();
  assert.deepEqual(await places(), first);
});

step("assertions can be shown at the nodes, and stay shown", async () => {
  const assertion = (text) => fresh().locator("svg .assertion", { hasText: text });
  assert(await assertion("A & s < t").isHidden());
  await eventually(() => fresh().getByLabel("show assertions").check(SOON));
  await assertion("A & s < t").waitFor();
  await code.goTo(12, 13);
  await code.keyboard.insertText(" & t > 0");
  await assertion("A & s < t & t > 0").waitFor();
  await inBothThemes("assertions", fresh().locator("h1"));
});

step("the panel and the run are of the procedure at the cursor", async () => {
  await code.open("procedures.liffig");
  for (const [line, name] of [
    [3, "down"],
    [10, "up"],
  ]) {
    await code.goTo(line, 1);
    await becomes(async () => (await fresh().locator("h2.procedure").allInnerTexts()).join(), `proc ${name}(n, *r)`);
  }
  await inBothThemes("procedure", fresh().locator("h1"));
  await code.command("Liffig: Run Program");
  await code.page.locator(".quick-input-title", { hasText: "Run up: value of n" }).waitFor();
  await code.keyboard.press("Escape");
});
