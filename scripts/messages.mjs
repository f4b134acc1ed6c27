// Finds the English texts that the catalogues in renderer/language translate. Run alone, it drops the entries that no
// source has any more, and prints those that are missing as JSON.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from '@babel/parser';

const ROOT = join(fileURLToPath(import.meta.url), '..', '..');
export const LANGUAGES = ['de', 'es'];

/** Their words never reach the window, or name the faults of a damaged file byte by byte. */
const NOT_SHOWN = /^main\/(shells|formats\/(kit|calendar|wallets\/write)|bitcoin\/(psbt|miniscript|payjoin\/v2))/;
/** These give phrases that stand inside the sentences of other files. */
const PHRASE_BOOKS = /^shared\/(policy-words|words)|payments\/(duplicates|build\/(funds|batch|create|migrate))/;
/** Main makes these by joining lists, so they stand nowhere in its source. */
const JOINS = [
  '{0} and {1}',
  '{0} or {1}',
  '{0}, and {1}',
  '{0}, or {1}',
  '{0}, with {1}',
  '{0}, later {1}',
  '{0}; {1}',
];
/** And these from a value and a phrase, or they stand inside a sentence as well as alone. */
const VALUES = [
  'Show the wallet’s code',
  'input {0}',
  'inputs {0}',
  '{0} frozen',
  '{0} held by pending payments',
  '{0} newly mined',
  '{0} waiting for confirmation',
  'block {0}',
  'transaction {0}',
  'unconfirmed transaction {0}',
  'pending payment {0}',
  '{0} is not an amount.',
  '{0} is not in a known unit.',
  '{0} has a misplaced separator.',
  '{0} holds a fraction of a satoshi.',
  '{0} is more than 21 million BTC.',
];
const FOR_DEVELOPERS = ['must', 'note', 'Error', 'collection', 'RegExp', 'run', 'query', 'regex'];
/** As in renderer/language/from-main.ts. */
const SENTENCE_END = /(?<=[.?!][”"]?) +(?=[\p{Lu}\d"“{])|\n+/u;
const MAX_WORDINGS = 16;

function* nodesOf(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (child?.type) yield* nodesOf(child);
}

function* sources(folder) {
  for (const name of readdirSync(join(ROOT, folder), { recursive: true }).sort()) {
    const path = `${folder}/${name.replaceAll('\\', '/')}`;
    if (!/\.tsx?$/.test(path) || NOT_SHOWN.test(path)) continue;
    const plugins = path.endsWith('x') ? ['typescript', 'jsx'] : ['typescript'];
    const tree = parse(readFileSync(join(ROOT, path), 'utf8'), { sourceType: 'module', plugins, attachComment: false });
    yield { path, nodes: [...nodesOf(tree.program)] };
  }
}

/** The ICU messages given to `t` and `rich`. */
export function windowMessages() {
  const calls = [...sources('renderer')].flatMap(({ nodes }) =>
    nodes.filter(({ callee }) => ['t', 'rich'].includes(callee?.name)),
  );
  return [...new Set(calls.flatMap((call) => call.arguments[0].value ?? []))];
}

const isJoin = (node) =>
  node.type === 'BinaryExpression' && node.operator === '+' && [node.left, node.right].some(isText);
const isText = (node) => node.type === 'StringLiteral' || node.type === 'TemplateLiteral' || isJoin(node);

/** Every wording that an expression can have, with `{}` where a value stands. `used` gathers the texts that went into it. */
function wordings(node, constants, used) {
  const of = (part) => {
    used.add(part);
    return wordings(part, constants, used);
  };
  const product = (parts) =>
    parts.reduce(
      (all, next) =>
        all.flatMap((head) => (all.length * next.length > MAX_WORDINGS ? ['{}'] : next).map((tail) => head + tail)),
      [''],
    );
  if (node.type === 'StringLiteral') return [node.value];
  if (isJoin(node)) return product([of(node.left), of(node.right)]);
  if (node.type === 'ConditionalExpression') return [...new Set([node.consequent, node.alternate].flatMap(of))];
  if (node.type === 'TemplateLiteral') {
    const values = node.expressions.map(of);
    return product(node.quasis.flatMap(({ value }, at) => [[value.cooked], values[at] ?? ['']]));
  }
  const constant = constants.findLast(({ id, end }) => id.name === node.name && end < node.start);
  if (node.type !== 'Identifier' || !constant) return ['{}'];
  const inner = wordings(constant.init, constants, /^[A-Z_]+$/.test(node.name) ? new Set() : used);
  if (inner.every((text) => !/^[A-Z].*[.?!]$/.test(text))) used.add(constant.init);
  return inner;
}

function sentencesOf(wording, withPhrases) {
  const isWords = (text) =>
    /[A-Za-z][a-z]/.test(text) && text.includes(' ') && !/[{}<$]|^[A-Z]{3,} /.test(text.replaceAll('{}', ''));
  return wording
    .replace(/([.?!])\{\}/g, '$1 {}')
    .split(SENTENCE_END)
    .map((text) => text.trim().replace(/^(\{\} ?)+(?=[A-Z][a-z ])/, ''))
    .filter(
      (text) =>
        isWords(text) && !/^(The \{\} \{\}|,)/.test(text) && (withPhrases || /^[A-Z]|^[{"\d].*[.?!]$/.test(text)),
    )
    .map((text) => text.split('{}').reduce((numbered, piece, at) => `${numbered}{${at - 1}}${piece}`));
}

function sentencesIn({ path, nodes }) {
  const constants = nodes.filter(
    ({ type, init }) =>
      type === 'VariableDeclarator' && init && (isText(init) || init.type === 'ConditionalExpression'),
  );
  const used = new Set();
  const counted = [];
  for (const node of nodes) {
    const callee = node.callee?.name ?? node.callee?.property?.name;
    if (FOR_DEVELOPERS.includes(callee) || node.type === 'TSLiteralType')
      for (const part of nodesOf(node)) used.add(part);
    const [one, many = `${one}s`] = callee === 'count' ? node.arguments.slice(1).map(({ value }) => value) : [];
    if (one) counted.push(`{0} ${one}`, `{0} ${many}`);
    if (callee === 'about' && node.arguments[0]?.value)
      counted.push(`{0} ${node.arguments[0].value}`, `{0} ${node.arguments[0].value}s`);
  }
  const texts = nodes.filter(isText).map((node) => [node, wordings(node, constants, used)]);
  const whole = texts.flatMap(([node, all]) => (used.has(node) ? [] : all));
  return [...whole.flatMap((wording) => sentencesOf(wording, PHRASE_BOOKS.test(path))), ...counted];
}

/** The sentences and phrases that main builds its warnings, advice and errors from. Values are numbered from `{0}`. */
export function mainSentences() {
  return [...new Set([...JOINS, ...VALUES, ...[...sources('shared'), ...sources('main')].flatMap(sentencesIn)])];
}

export const cataloguePath = (language) => join(ROOT, 'renderer', 'language', `${language}.json`);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const wanted = { window: windowMessages(), main: mainSentences() };
  const missing = {};
  for (const language of LANGUAGES) {
    const catalogue = JSON.parse(readFileSync(cataloguePath(language), 'utf8'));
    missing[language] = {};
    for (const [part, texts] of Object.entries(wanted)) {
      const known = new Map(Object.entries(catalogue[part]));
      missing[language][part] = texts.filter((text) => !known.has(text));
      catalogue[part] = Object.fromEntries(
        texts.filter((text) => known.has(text)).map((text) => [text, known.get(text)]),
      );
    }
    writeFileSync(cataloguePath(language), `${JSON.stringify(catalogue, null, 2)}\n`);
  }
  console.log(JSON.stringify(missing, null, 2));
}
