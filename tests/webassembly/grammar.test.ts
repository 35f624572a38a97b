// The grammar as WebAssembly, in web-tree-sitter. Run from the repository root, by .ci/steps/11-webassembly.sh.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { Language, type Node, Parser, Query } from "web-tree-sitter";

const binary = readFileSync(path.join(import.meta.dirname, "tree-sitter-liffig.wasm"));
await Parser.init();
const language = await Language.load(binary);
const parser = new Parser().setLanguage(language);

function texts(folder: string, extension: string): string[] {
  const names = readdirSync(folder).filter((name) => name.endsWith(extension));
  assert.notEqual(names.length, 0, folder);
  return names.map((name) => readFileSync(path.join(folder, name), "utf8"));
}

function parse(text: string): Node {
  const tree = parser.parse(text);
  assert.ok(tree);
  return tree.rootNode;
}

// A function that the runtime lacks fails only when it is called, which no test text may bring about.
await test("the grammar needs only functions that the runtime has", async () => {
  const imports = WebAssembly.Module.imports(await WebAssembly.compile(binary));
  const functions = imports.filter((entry) => entry.kind === "function").map((entry) => entry.name);
  // The compiler calls these to clear and copy structures.
  assert.deepEqual(
    functions.filter((name) => !["memset", "memcpy"].includes(name)),
    [],
  );
});

await test("the corpus has the same trees as natively", () => {
  const withoutFields = (tree: string) => tree.split(/\s+/).filter((word) => word !== "" && !word.endsWith(":"));
  for (const file of texts("tree-sitter-liffig/test/corpus", ".txt")) {
    const cases = [...file.matchAll(/^={80}\n(.*)\n={80}\n([^]*?)\n-{80}\n([^]*?)(?=^={80}|(?![^]))/gm)];
    assert.equal(2 * cases.length, file.match(/^={80}$/gm)?.length);
    for (const [, title, text = "", tree = ""] of cases) {
      assert.deepEqual(withoutFields(parse(text).toString()), withoutFields(tree), title);
    }
  }
});

await test("the examples parse and are highlighted", () => {
  const highlights = new Query(language, readFileSync("tree-sitter-liffig/queries/highlights.scm", "utf8"));
  for (const text of [...texts("examples", ".liffig"), ...texts("tests/programs", ".liffig")]) {
    const root = parse(text);
    assert.ok(!root.hasError, text);
    assert.ok(highlights.captures(root).some((capture) => capture.name === "label"), text);
  }
});
