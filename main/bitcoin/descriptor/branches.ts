/** Finds a wallet's receiving and change branches in the many ways that exports write them. */
import { must, QuorateError } from '../../../shared/errors';
import { formatOrigin } from '../keys/account';
import { branchCount, formatSuffix, type KeyExpression, type Suffix } from './key-expression';
import { hasSuffix, isMusig, keysIn, type MusigExpression, type PlacedKey } from './musig-expression';
import { badDescriptor, unsupported } from './refusals';
import { type Shape, spellMusig, writeShape, writeSorted } from './shape';

/** Everything that has steps of its own. */
const suffixesIn = (keys: readonly PlacedKey[]): Suffix[] => [...keys.filter(isMusig), ...keys.flatMap(keysIn)];

function withChange<Key extends Suffix>(key: Key): Key {
  if (!key.ranged) return key;
  if (key.steps.at(-1)?.[0] === 0) return { ...key, steps: [...key.steps.slice(0, -1), [0, 1]] };
  if (key.steps.length === 0) {
    throw unsupported(
      'a key ends in /* with no branch before it, so it does not say where change goes. If /* stands for the usual ' +
        'branches, write /<0;1>/* and compare the first address with the program that made it',
    );
  }
  throw unsupported('it does not say where change goes. Export it with both branches, such as /<0;1>/*');
}

/**
 * By convention an export with bare xpubs, or with `/0/*` alone, means `/<0;1>/*`. A bare `musig()` has no such
 * convention: the steps could go inside it or after it.
 */
function impliedBranches(keys: PlacedKey[]): PlacedKey[] {
  if (!keys.some((key) => isMusig(key) || hasSuffix(key))) {
    return keys.flatMap(keysIn).map((key) => (key.extended ? { ...key, steps: [[0, 1]], ranged: true } : key));
  }
  return keys.map((key) => withChange(isMusig(key) ? { ...key, participants: key.participants.map(withChange) } : key));
}

/** The same shape, with exactly two branches. */
export function withBothBranches(shape: Shape): Shape {
  const counts = new Set(
    suffixesIn(shape.keys)
      .map(branchCount)
      .filter((count) => count > 1),
  );
  if (counts.size > 1) throw badDescriptor('its <a;b> steps differ in length');
  if (counts.size === 1 && !counts.has(2)) throw unsupported('it has more branches than receiving and change');
  const keys = counts.size === 0 ? impliedBranches(shape.keys) : shape.keys;
  if (!suffixesIn(keys).some(({ ranged }) => ranged))
    throw unsupported('it gives one address, and a wallet needs a range (/*)');
  return { ...shape, keys };
}

/** A key and its origin as Bitcoin Core takes them, without the steps. */
export function spellAccount(key: KeyExpression, { body }: Shape): string {
  return key.extended ? formatOrigin(key.origin) + key.extended.xpub : body.slice(key.start, key.end);
}

function mismatch(): QuorateError {
  return new QuorateError(
    'descriptor-mismatch',
    'The receiving and change descriptors are not two branches of one wallet. Export the wallet again from its source.',
  );
}

function joinKeys(receive: Suffix, change: Suffix): string {
  if (receive.ranged !== change.ranged || receive.steps.length !== change.steps.length) throw mismatch();
  const steps = receive.steps.map((step, at) => [...new Set([...step, ...must(change.steps[at])])]);
  return formatSuffix({ steps, ranged: receive.ranged });
}

/** One multipath descriptor for two single-path ones. */
export function joinBranches(receive: Shape, change: Shape): string {
  const skeleton = (shape: Shape): string =>
    writeSorted(
      shape,
      (key) => spellAccount(key, shape),
      () => '',
    );
  const singlePath = suffixesIn([...receive.keys, ...change.keys]).every((key) => branchCount(key) === 1);
  if (!singlePath || skeleton(receive) !== skeleton(change)) throw mismatch();
  const nameOf = (key: PlacedKey, shape: Shape): string =>
    `${isMusig(key)}${keysIn(key)
      .map((each) => spellAccount(each, shape))
      .sort()}`;
  const unpaired = change.keys.map((key) => ({ key, name: nameOf(key, change) }));
  const partnerOf = (key: PlacedKey): PlacedKey => {
    const wanted = nameOf(key, receive);
    return must(
      unpaired.splice(
        unpaired.findIndex(({ name }) => name === wanted),
        1,
      )[0],
    ).key;
  };
  const join = (key: KeyExpression, partner: Suffix): string => spellAccount(key, receive) + joinKeys(key, partner);
  const joinMusig = (key: MusigExpression): string => {
    const partner = partnerOf(key);
    const twinOf = (own: KeyExpression): KeyExpression =>
      must(keysIn(partner).find((other) => nameOf(other, change) === nameOf(own, receive)));
    return spellMusig(key, (own) => join(own, twinOf(own)), joinKeys(key, partner));
  };
  const joined = writeShape(receive, (key) => join(key, partnerOf(key)), joinMusig);
  if (!joined.includes(';')) throw mismatch();
  return joined;
}
