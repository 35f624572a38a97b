// Opens the page of `liffig view --as html` in Chromium. With SCREENSHOTS=FOLDER it also saves pictures of it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(path.resolve("tests/editors/vscode/package.json"))("playwright-core");

const PROGRAMS = [
  { file: "examples/unfinished/division.liffig", labels: 3, marks: ["gap", "proved"], verdict: "partial" },
  {
    file: "tests/page/twenty.liffig",
    labels: 20,
    marks: ["false", "gap", "proved", "unfinished", "unproved"],
    verdict: "failed",
  },
];

const scratch = mkdtempSync(path.join(tmpdir(), "liffig-page-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu"] });
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** The address of a file that holds this view of the program. */
function view(file, form) {
  const saved = path.join(scratch, `${path.basename(file)}.${form}`);
  writeFileSync(saved, execFileSync("target/debug/liffig", ["view", file, "--as", form, "--solver", "none"]));
  return pathToFileURL(saved).href;
}

async function open(address, options) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true, ...options });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  assert.deepEqual(requests, [address], "the page needs nothing else");
  return page;
}

/** Runs in the browser: the texts of the graph that leave their box. */
function overflowing() {
  return [...document.querySelectorAll(".graph text")]
    .filter((text) => {
      const [inner, outer] = [text.getBBox(), text.parentNode.querySelector("rect").getBBox()];
      return inner.x < outer.x || inner.x + inner.width > outer.x + outer.width;
    })
    .map((text) => text.textContent);
}

/** The relative luminance of `rgb(r, g, b)`, as WCAG defines it. */
function luminance(colour) {
  const linear = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
  const [red, green, blue] = colour.match(/\d+/g).map((byte) => linear(byte / 255));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

for (const { file, labels, marks, verdict } of PROGRAMS) {
  const address = view(file, "html");

  for (const colorScheme of ["light", "dark"]) {
    test(`${labels} labels are all shown and legible in ${colorScheme}`, async () => {
      const page = await open(address, { colorScheme });
      if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${labels}-${colorScheme}.png`, fullPage: true });
      }
      assert.equal(await page.textContent(".verdict"), verdict);
      assert.equal(await page.locator(".place:not(.loose)").count(), labels);
      assert.equal(await page.locator(".matrix .entry").count(), await page.locator(".arrow").count());
      assert.deepEqual(await page.evaluate(overflowing), []);

      const looks = await page.$$eval(".arrow", (arrows) =>
        arrows.map((arrow) => [arrow.classList[1], getComputedStyle(arrow.querySelector("path")).stroke]),
      );
      const colours = new Map(looks);
      assert.deepEqual([...colours.keys()].sort(), marks);
      assert.equal(new Set(colours.values()).size, marks.length);

      const paper = luminance(await page.$eval("body", (body) => getComputedStyle(body).backgroundColor));
      assert.equal(paper < 0.5, colorScheme === "dark");
      const ink = await page.$eval(".place text", (text) => getComputedStyle(text).fill);
      for (const colour of [ink, ...colours.values()]) {
        const [darker, lighter] = [paper, luminance(colour)].sort((a, b) => a - b);
        assert.ok((lighter + 0.05) / (darker + 0.05) >= 4.5, `${colour} is too faint`);
      }
    });
  }

  test(`${labels} labels: the source is shown as written, and a click leads to its line`, async () => {
    const page = await open(address, { javaScriptEnabled: false });
    const lines = await page.locator(".listing code").allTextContents();
    assert.deepEqual(lines, readFileSync(file, "utf8").trimEnd().split("\n"));
    await page.locator(".arrow.proved .sign").last().click();
    assert.match(await page.textContent(".listing :target"), /goto/);
    await page.locator(".matrix th a", { hasText: /^H$/ }).click();
    assert.match(await page.textContent(".listing :target code"), /^H:/);
  });

  test(`${labels} labels: the page opens on the graph and the matrix, and shows assertions when asked`, async () => {
    for (const width of [600, 1400]) {
      const page = await open(address, { viewport: { width, height: 800 }, javaScriptEnabled: false });
      for (const part of [".place", ".matrix .entry"]) {
        const { y, height } = await page.locator(part).first().boundingBox();
        assert.ok(y + height < 800, `${part} is out of sight`);
      }
      assert.equal(await page.locator(".assertion:visible").count(), 0);
      await page.getByLabel("show assertions").check();
      assert.equal(await page.locator(".full-place:has(.assertion):visible").count(), labels);
      assert.equal(await page.locator(".place:visible").count(), 0);
    }
    const page = await open(address);
    await page.getByLabel("show assertions").check();
    assert.deepEqual(await page.evaluate(overflowing), []);
  });

  test(`${labels} labels fit a narrow window, and the picture stands alone`, async () => {
    const page = await open(address, { viewport: { width: 420, height: 800 } });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 420);
    const picture = await open(view(file, "svg"));
    assert.equal(await picture.locator("parsererror").count(), 0);
    assert.equal(await picture.locator(".place:not(.loose)").count(), labels);
  });
}
