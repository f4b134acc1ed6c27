import fc from 'fast-check';

const wrap = (letter, inner) => (/^[a-z]+:/.test(inner) ? letter + inner : `${letter}:${inner}`);
const call = (name, ...parts) => fc.tuple(...parts).map((values) => `${name}(${values.join(',')})`);
const wrapped = (letters, inner) =>
  fc.tuple(fc.constantFrom(...letters), inner).map(([letter, text]) => wrap(letter, text));
const often = (weight, arbitrary) => ({ weight, arbitrary });

/** Every one has passed once a coin is three blocks and 512 seconds old, on a chain of over 100 blocks. */
const lock = fc.oneof(
  often(6, fc.constantFrom('older(1)', 'older(2)', 'older(3)', 'after(17)', 'after(100)')),
  often(1, fc.constantFrom('older(4194305)', 'after(500000001)')),
);

const quorum = (name) =>
  fc.tuple(fc.integer({ min: 1, max: 4 }), fc.nat(3)).map(([n, k]) => `${name}(${(k % n) + 1}${',@'.repeat(n)})`);

/** Miniscript of the right basic types. Many still break a finer rule, or are unsafe. */
function miniscript(taproot, depth) {
  const keys = fc.oneof(fc.constantFrom('pk(@)', 'pkh(@)'), quorum(taproot ? 'multi_a' : 'multi'));
  if (depth === 0) {
    const B = fc.oneof(often(12, keys), often(4, lock), often(1, fc.constantFrom('0', '1')));
    return { B, V: wrapped('v', B), K: fc.constantFrom('pk_k(@)', 'pk_h(@)') };
  }
  const { B, V, K } = miniscript(taproot, depth - 1);
  const optionalLock = fc
    .tuple(fc.constantFrom('ln', 'ndv', 'dv', 'un'), lock)
    .map(([letters, text]) => `${letters}:${text}`);
  const W = fc.oneof(
    often(4, wrapped('a', B)),
    often(2, fc.constant('s:pk(@)')),
    often(1, wrapped('as', optionalLock)),
  );
  const thresh = fc
    .tuple(fc.nat(4), B, fc.array(W, { maxLength: 4 }))
    .map(([k, first, rest]) => `thresh(${(k % (rest.length + 1)) + 1},${[first, ...rest].join(',')})`);
  const pairs = [call('and_v', V, B), call('and_b', B, W), call('or_b', B, W), call('or_d', B, B), call('or_i', B, B)];
  const unary = [wrapped('c', K), wrapped('t', V), wrapped('lunj', B)];
  return {
    B: fc.oneof(often(3, B), often(2, thresh), ...pairs, ...unary, call('andor', B, B, B), call('and_n', B, B)),
    V: fc.oneof(
      often(4, wrapped('v', B)),
      call('or_c', B, V),
      call('and_v', V, V),
      call('or_i', V, V),
      call('andor', B, V, V),
    ),
    K: fc.oneof(K, call('and_v', V, K), call('or_i', K, K), call('andor', B, K, K)),
  };
}

const leaf = fc.oneof(often(4, miniscript(true, 2).B), often(1, quorum('sortedmulti_a')));
const branch = (side) => fc.tuple(side, side).map(([left, right]) => `{${left},${right}}`);
const tree = fc.oneof(often(3, leaf), often(1, branch(fc.oneof(leaf, branch(leaf)))));
const script = fc.oneof(miniscript(false, 2).B, miniscript(false, 3).B);

/** Templates with keys `@0`, `@1` and so on, each used once. */
export const randomPolicy = fc
  .oneof(
    often(
      8,
      script.map((text) => `wsh(${text})`),
    ),
    often(
      1,
      script.map((text) => `sh(wsh(${text}))`),
    ),
    often(
      8,
      tree.map((text) => `tr(@,${text})`),
    ),
    often(1, call('sh', fc.oneof(quorum('multi'), quorum('sortedmulti')))),
    often(1, call('wsh', quorum('sortedmulti'))),
  )
  .map((template) => {
    let next = 0;
    return template.replaceAll('@', () => `@${next++}`);
  })
  .filter((template) => !template.includes('@24'));

const SUFFIXES = [
  '<0;1>/*',
  '<0;1>/*',
  '<2;3>/*',
  '<1;2>/*',
  '<1;0>/*',
  '<0;2>/*',
  '<4;5>/*',
  '0/*',
  '<0;1>',
  '0/1',
  '7',
  '',
];
const place = fc.tuple(fc.nat(3), fc.constantFrom(...SUFFIXES)).map(([key, suffix]) => `@${key}/${suffix}`);
const filled = (template) =>
  template.chain((text) =>
    fc
      .tuple(...(text.match(/@/g) ?? []).map(() => place))
      .map((places) => text.split('@').reduce((done, piece, at) => done + places[at - 1] + piece)),
  );
const groups = (name) => call('and_v', wrapped('v', quorum(name)), fc.oneof(quorum(name), fc.constant('pk(@)')));
const smallLeaf = filled(
  fc.oneof(miniscript(true, 0).B, groups('multi_a'), call('and_v', fc.constant('v:pk(@)'), lock)),
);
const repeating = fc
  .tuple(place, smallLeaf, smallLeaf, fc.constantFrom('{a,a}', '{a,b}', '{a,{a,b}}', '{{a,b},{a,b}}', '{{a,a},b}'))
  .map(([key, a, b, shape]) => `tr(${key},${shape.replace(/[ab]/g, (name) => (name === 'a' ? a : b))})`);

/** Four cosigners, each on any branches or with no steps (`@0/`), in trees that may repeat a leaf. */
export const tangledPolicy = fc.oneof(
  repeating,
  filled(call('wsh', fc.oneof(groups('multi'), miniscript(false, 2).B))),
);
