import { base32crockford } from '@scure/base';
import { Script } from '@scure/btc-signer/script.js';
import { must } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { Branch } from '../../../shared/policy';
import { scriptToAddress } from '../address';
import { taggedHash, toHex } from '../hash';
import { formatOrigin, type Origin } from '../keys/account';
import { syntheticXpub } from '../musig/aggregate';
import { EMPTY } from '../transaction/bytes';
import type { DerivedOutput, Satisfaction, TapLeaf, Wallet } from '../wallet';
import { accountsOf, networkOf } from './accounts';
import { joinBranches, spellAccount, withBothBranches } from './branches';
import { withChecksum } from './checksum';
import { aggregatorOf } from './derive';
import { formatSuffix, type KeyExpression, type Suffix, stepsOn } from './key-expression';
import { aggregatesAfresh, type MusigExpression } from './musig-expression';
import { BRANCH_NUMBERS, Outputs } from './outputs';
import { unsafe } from './refusals';
import { type Route, routesOf } from './routes';
import { parseShape, type Shape, spellMusig, writeShape, writeSorted } from './shape';

/** 80 bits, so that nobody can search for two wallets with one id and show each to a different cosigner. */
const ID_BYTES = 10;

function idOf(shape: Shape): string {
  const policy = writeSorted(shape, (key) => {
    return toHex(key.publicKey) + toHex(key.extended?.chainCode ?? EMPTY) + formatSuffix(key);
  });
  const digest = taggedHash('Quorate/wallet-id', Buffer.from(policy)).subarray(0, ID_BYTES);
  return base32crockford.encode(digest).replace(/.{4}(?=.)/g, '$&-');
}

function multisigOf({ scripts }: Shape): Wallet['multisig'] {
  const fragment = scripts[0]?.fragment;
  return fragment?.kind === 'multi' ? { threshold: fragment.threshold, sorted: fragment.sorted } : null;
}

function leafOn({ taproot }: DerivedOutput, { scriptIndex }: Route): TapLeaf | null {
  return taproot && scriptIndex !== null ? must(taproot.leaves[scriptIndex]) : null;
}

function unlock(
  { redeemScript, witnessScript }: DerivedOutput,
  leaf: TapLeaf | null,
  stack: Uint8Array[],
): Satisfaction {
  if (leaf) return { scriptSig: EMPTY, witness: [...stack, leaf.script, leaf.controlBlock] };
  if (witnessScript) {
    return { scriptSig: redeemScript ? Script.encode([redeemScript]) : EMPTY, witness: [...stack, witnessScript] };
  }
  if (redeemScript) return { scriptSig: Script.encode([...stack, redeemScript]), witness: [] };
  return { scriptSig: EMPTY, witness: stack };
}

/** `standInsFor` names the network of the xpubs that stand in for `musig()`, if they are wanted. */
function writeBranch(shape: Shape, branch: Branch, standInsFor: Network | null): string {
  const number = BRANCH_NUMBERS[branch];
  const suffixOf = (key: Suffix): string =>
    formatSuffix({ steps: stepsOn(key, number).map((step) => [step]), ranged: key.ranged });
  const spell = (key: KeyExpression): string => spellAccount(key, shape) + suffixOf(key);
  const musig = (key: MusigExpression): string =>
    standInsFor && !aggregatesAfresh(key)
      ? syntheticXpub(aggregatorOf(key, number)(0), standInsFor === 'mainnet') + suffixOf(key)
      : spellMusig(key, spell, suffixOf(key));
  return withChecksum(writeShape(shape, spell, musig));
}

/** With no network named, mainnet keys give mainnet and test keys give testnet. */
export function parseDescriptor(text: string, namedNetwork?: Network): Wallet {
  const shape = withBothBranches(parseShape(text.trim()));
  const network = networkOf(shape, namedNetwork);
  const accounts = accountsOf(shape, network);
  const routes = routesOf(shape, accounts);
  if (routes.length === 0) throw unsafe('nobody holds its key, and it has no script to spend by');
  const outputs = new Outputs(shape, accounts);
  const routeAt = (pathIndex: number): Route => must(routes[pathIndex], 'a spending path');

  return {
    descriptor: withChecksum(writeShape(shape, (key) => spellAccount(key, shape) + formatSuffix(key))),
    network,
    id: idOf(shape),
    scriptType: shape.scriptType,
    multisig: multisigOf(shape),
    keys: accounts.keys,
    paths: routes.map(({ path }) => path),
    branchDescriptor: (branch) => writeBranch(shape, branch, null),
    watchDescriptor: (branch) => writeBranch(shape, branch, network),
    scriptAt: (place) => outputs.scriptAt(place),
    addressAt: (place) => must(scriptToAddress(outputs.scriptAt(place), network)),
    outputAt: (place) => outputs.outputOf(place, outputs.publicKeysAt(place)),
    publicKeysAt: (place) => outputs.publicKeysAt(place),
    outputOf: (place, publicKeys) => outputs.outputOf(place, publicKeys),
    inputWeight: (pathIndex) => routeAt(pathIndex).inputWeight,
    signersOf(output, pathIndex) {
      const route = routeAt(pathIndex);
      const leaf = leafOn(output, route);
      return route.way.quorums.flatMap(({ keys }) => keys.map((key) => ({ key: outputs.keyIn(output, key), leaf })));
    },
    satisfy(output, pathIndex, signatureOf) {
      const route = routeAt(pathIndex);
      const leaf = leafOn(output, route);
      const stack = route.way.stack({
        scriptKey: (key) => outputs.keyIn(output, key).publicKey.slice(output.taproot ? 1 : 0),
        signature: (key) => signatureOf(outputs.keyIn(output, key), leaf),
      });
      return stack && unlock(output, leaf, stack);
    },
  };
}

/** For exports that list the receiving and change descriptors apart. */
export function joinDescriptors(receive: string, change: string, network?: Network): Wallet {
  return parseDescriptor(joinBranches(parseShape(receive.trim()), parseShape(change.trim())), network);
}

/** The same addresses, with one key's fingerprint and path put right. */
export function withOrigin(wallet: Wallet, keyIndex: number, origin: Origin): Wallet {
  const { xpub } = must(wallet.keys[keyIndex]);
  const shape = parseShape(wallet.descriptor);
  const repaired = writeShape(shape, (key) => {
    return (key.extended?.xpub === xpub ? formatOrigin(origin) + xpub : spellAccount(key, shape)) + formatSuffix(key);
  });
  return parseDescriptor(repaired, wallet.network);
}
