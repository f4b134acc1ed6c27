/** Finds a wallet's receiving and change branches in the many ways that exports write them. */
import { must, QuorateError } from '../../../shared/errors';
import { formatOrigin } from '../keys/account';
import { branchCount, formatSuffix, type KeyExpression } from './key-expression';
import { badDescriptor, unsupported } from './refusals';
import { type Shape, writeShape, writeSorted } from './shape';

/** By convention an export with bare xpubs, or with `/0/*` alone, means `/<0;1>/*`. */
function impliedBranches(keys: KeyExpression[]): KeyExpression[] {
  if (keys.every(({ steps, ranged }) => steps.length === 0 && !ranged)) {
    return keys.map((key) => (key.extended ? { ...key, steps: [[0, 1]], ranged: true } : key));
  }
  return keys.map((key) => {
    if (!key.ranged) return key;
    if (key.steps.at(-1)?.[0] === 0) return { ...key, steps: [...key.steps.slice(0, -1), [0, 1]] };
    if (key.steps.length === 0) {
      throw unsupported(
        'a key ends in /* with no branch before it, so it does not say where change goes. If /* stands for the usual ' +
          'branches, write /<0;1>/* and compare the first address with the program that made it',
      );
    }
    throw unsupported('it does not say where change goes. Export it with both branches, such as /<0;1>/*');
  });
}

/** The same shape, with exactly two branches. */
export function withBothBranches(shape: Shape): Shape {
  const counts = new Set(shape.keys.map(branchCount).filter((count) => count > 1));
  if (counts.size > 1) throw badDescriptor('its <a;b> steps differ in length');
  if (counts.size === 1 && !counts.has(2)) throw unsupported('it has more branches than receiving and change');
  const keys = counts.size === 0 ? impliedBranches(shape.keys) : shape.keys;
  if (!keys.some(({ ranged }) => ranged)) throw unsupported('it gives one address, and a wallet needs a range (/*)');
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

function joinKeys(receive: KeyExpression, change: KeyExpression): string {
  if (receive.ranged !== change.ranged || receive.steps.length !== change.steps.length) throw mismatch();
  const steps = receive.steps.map((step, at) => [...new Set([...step, ...must(change.steps[at])])]);
  return formatSuffix({ steps, ranged: receive.ranged });
}

/** One multipath descriptor for two single-path ones. */
export function joinBranches(receive: Shape, change: Shape): string {
  const skeleton = (shape: Shape): string => writeSorted(shape, (key) => spellAccount(key, shape));
  const singlePath = [...receive.keys, ...change.keys].every((key) => branchCount(key) === 1);
  if (!singlePath || skeleton(receive) !== skeleton(change)) throw mismatch();
  const unpaired = change.keys.map((key) => ({ key, account: spellAccount(key, change) }));
  const joined = writeShape(receive, (key) => {
    const account = spellAccount(key, receive);
    const at = unpaired.findIndex((other) => other.account === account);
    return account + joinKeys(key, must(unpaired.splice(at, 1)[0]).key);
  });
  if (!joined.includes(';')) throw mismatch();
  return joined;
}
