// Tokenises with VS Code's own TextMate engine.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { PHRASES, TOKENS } from "../../../tree-sitter-liffig/words.js";

const repository = new URL("../../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, repository), "utf8");

await oniguruma.loadWASM(readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))));
const { grammars } = JSON.parse(read("editors/vscode/package.json")).contributes;
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  getInjections: (scope) => grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map((g) => g.scopeName),
  async loadGrammar(scope) {
    const ours = grammars.find(({ scopeName }) => scopeName === scope);
    return ours ? JSON.parse(read(`editors/vscode/${ours.path}`)) : { scopeName: scope, patterns: [] };
  },
});
const liffig = await registry.loadGrammar("source.liffig");
const markdown = await registry.loadGrammar("text.html.markdown");

function tokenise(grammar, text) {
  let state = textmate.INITIAL;
  const tokens = text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map((token) => ({
      text: line.slice(token.startIndex, token.endIndex),
      scope: token.scopes.at(-1),
    }));
  });
  return { tokens, depth: state.depth };
}

function textsWith(scope, text, grammar = liffig) {
  return tokenise(grammar, text)
    .tokens.filter((token) => token.scope.startsWith(scope))
    .map((token) => token.text.trim());
}

const LABEL = "entity.name.type.label";
const CASES = [
  [
    "labels where they are declared and used",
    LABEL,
    "Loop: n > 0\n  goto Ωμέγα\n{S} skip { H }",
    ["Loop", "Ωμέγα", "S", "H"],
  ],
  ["no label in an assignment, quantifier or note", LABEL, "x := 1\ny:=2\n  forall k: k = k\n{ n > 0 }", []],
  [
    "control words",
    "keyword.control",
    "if a[] = b -> skip\n | p | q -> goto H\n [] r -> return fi",
    ["if", "->", "skip", "|", "->", "goto", "[]", "->", "return", "fi"],
  ],
  ["no keyword inside a name", "keyword", "iffy first gotox modulo within", []],
  ["holes apart from ranges", "keyword.other.hole", "{B} a[0..n] = 0; ... {...}", ["...", "..."]],
  ["numbers beside ranges", "constant.numeric", "a[1..20] x0 2.5", ["1", "20", "2.5"]],
  ["comments", "comment", "x // if\n/* goto\nA */ P i.e. or so", ["// if", "/*", "goto", "A", "*/", "i.e. or so"]],
  [
    "phrases",
    "keyword.other.phrase",
    "a is perm. of b & a[m..n] is allocated, with z has been printed",
    ["is perm. of", "is allocated", "with", "has been printed"],
  ],
  ["quoted prose", "string", 'A: "if all goes well" & x', ['"if all goes well"']],
  ["definitions and calls", "entity.name.function", "def sorted(a) = f(a) & even(n) & a(i..j]", ["sorted", "f"]],
  ["types", "support.type", "var a, z: real\nconst b: int[]", ["real", "int"]],
  [
    "the brackets of segments",
    "punctuation.section.segment",
    "a[b[0]..min(i, j)) <= a(j..n] & a[k]",
    ["[", ")", "(", "]"],
  ],
  ["pasted symbols", "keyword", "∀ k ≤ n ∧ ¬p", ["∀", "≤", "∧", "¬"]],
  ["headings", "markup.heading", "Label declarations\n-----\nTriples\n--n", ["Label declarations", "-----", "Triples"]],
];

for (const [name, scope, text, expected] of CASES) {
  test(`the grammar: ${name}`, () => assert.deepEqual(textsWith(scope, text), expected));
}

test("the grammar: every spelling is one token, with the scope of the plain one", () => {
  const isUncoloured = (role) => ["opener", "closer", "punctuation", "builtin", "type", "heading"].includes(role);
  const rows = [...TOKENS, ...PHRASES].filter(([, role]) => !isUncoloured(role));
  // Elsewhere these are names.
  const places = { item: (word) => `${word} x`, aggregate: (word) => `${word} k in 0..1: p` };
  // One that is in two rows is coloured as in the first.
  const seen = new Set();
  for (const [spellings, role] of rows) {
    const scopes = spellings.flatMap((spelling) => {
      if (seen.has(spelling)) return [];
      seen.add(spelling);
      const written = spelling.replaceAll("\n", " ");
      const { tokens } = tokenise(liffig, places[role]?.(written) ?? `1 ${written} (2)`);
      return [tokens.find(({ text }) => text === written)?.scope];
    });
    assert.match(scopes[0] ?? "none", /^(keyword|storage|constant|support)\./, spellings[0]);
    assert.deepEqual([...new Set(scopes)], [scopes[0]], spellings[0]);
  }
});

test("the grammar: a half-typed line leaves the next alone", () => {
  assert.deepEqual(textsWith(LABEL, 'A: a[0..(n\nB: "some\nC: true'), ["A", "B", "C"]);
});

test("the grammar: Markdown fences, and only Liffig's", () => {
  const page = "A: text\n```liffig\nB: x /* open\n```\nC: text\n```c\nD: ;\n```\n~~~~ Liffig\nE: true\n~~~~";
  assert.deepEqual(textsWith(LABEL, page, markdown), ["B", "E"]);
});

test("the grammar: every word of every example has a scope", () => {
  const examples = readdirSync(new URL("examples", repository)).filter((name) => name.endsWith(".liffig"));
  assert.notEqual(examples.length, 0);
  for (const name of examples) {
    const { tokens, depth } = tokenise(liffig, read(`examples/${name}`));
    const plain = tokens.filter(({ scope, text }) => scope === "source.liffig" && /\w/.test(text));
    assert.deepEqual({ name, plain, depth }, { name, plain: [], depth: 1 });
  }
});
