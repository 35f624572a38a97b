// Laying out generated text.

// @ts-check

export const NOTICE = 'Generated from tree-sitter-liffig/words.js. Do not edit.';

const WIDTH = 110;

/** @param {string} text @returns {string} a string literal, in each of the languages that are generated */
export const quoted = (text) => JSON.stringify(text);

/** @param {string[]} items @param {string} indent @returns {string} the items, as many on a line as fit */
export function filled(items, indent) {
  /** @type {string[]} */
  const lines = [];
  for (const item of items) {
    const last = lines.pop();
    if (last !== undefined && last.length + item.length < WIDTH) lines.push(`${last} ${item}`);
    else lines.push(...(last === undefined ? [] : [last]), indent + item);
  }
  return lines.join('\n');
}

/** @param {string[]} spellings @returns {string[]} each before those that it starts with */
export const longestFirst = (spellings) => [...spellings].sort((a, b) => b.length - a.length);
