import type { Device } from '../../../shared/devices';
import { must, QuorateError } from '../../../shared/errors';
import type { Place, SpendPath } from '../../../shared/policy';
import { textBytes } from '../../../shared/text';
import { buildPsbt } from '../psbt/build';
import { type Field, field, GLOBAL, INPUT, withoutFields } from '../psbt/psbt';
import { Gathering, type Harvest, type Returned } from '../review/gathering';
import { choosePath, keysOfPath } from '../review/progress';
import { takeReturned } from '../review/returned';
import { type Signable, vouchFor } from '../review/signable';
import { ByteWriter, toBase64 } from '../transaction/bytes';
import { hasLock, locksFor } from '../transaction/locks';
import { Sighasher } from '../transaction/sighash';
import { serializeTransaction, type Transaction, txidOf, writeWitness } from '../transaction/transaction';
import { isAggregate, type Satisfaction, type Wallet } from '../wallet';
import { plainCheck, plainParent, toSign, toSpend } from './message';

export type ProofForm = Device['healthCheck'];

/** All that defines a proof. Its transaction is always built from this, and never taken from a file. */
export interface Challenge {
  purpose: 'ownership' | 'health';
  place: Place;
  message: string;
  /** Only a health check can be plain. */
  form?: ProofForm;
}

export interface Proof extends Signable {
  /** Those who are asked to sign, and those who have, as key indexes. */
  asked: number[];
  signed: number[];
  complete: boolean;
  /** What each reply held. */
  harvests: Harvest[];
  /** As BIP-322 spells it. A health check has none: it is never meant to be shown to anyone. */
  signature: string | null;
}

/** Each cosigner answers a proof alone, so MuSig2's paths have no part in it. */
function provablePaths(wallet: Wallet): [SpendPath, ...SpendPath[]] {
  const [first, ...rest] = wallet.paths.filter(({ musig2 }) => !musig2);
  if (first) return [first, ...rest];
  throw new QuorateError(
    'musig-only',
    'This wallet spends only by MuSig2, with which Quorate makes no proof or health check. To try its keys, make a small payment to the wallet itself.',
  );
}

/** The transaction that is signed, and the parent that it spends. */
export function transactionsOf(wallet: Wallet, challenge: Challenge): { spend: Transaction; tx: Transaction } {
  const { purpose, place, message, form } = challenge;
  const [path] = provablePaths(wallet);
  const { sequence, minLocktime } = locksFor(path);
  const locks = hasLock(path) ? { sequence, locktime: minLocktime } : null;
  if (form === 'plain') {
    const spend = plainParent(wallet.scriptAt(place), message);
    return { spend, tx: plainCheck(spend, locks ?? {}) };
  }
  const spend = toSpend(wallet.scriptAt(place), message);
  // Version 0 gives the short form of signature; a health check needs none, and keeps to the version of payments.
  return { spend, tx: toSign(spend, { version: locks || purpose === 'health' ? 2 : 0, ...locks }) };
}

function encode(tx: Transaction, satisfaction: Satisfaction): string {
  if (tx.version === 0 && satisfaction.scriptSig.length === 0) {
    return `smp${toBase64(writeWitness(new ByteWriter(), satisfaction.witness).peek())}`;
  }
  const inputs = tx.inputs.map((input) => ({ ...input, ...satisfaction }));
  return `ful${toBase64(serializeTransaction({ ...tx, inputs }))}`;
}

/** Builds the proof, and adds the signatures in `returned`, refusing any that is not for it or does not verify. */
export async function assembleProof(
  wallet: Wallet,
  challenge: Challenge,
  returned: readonly Returned[],
  names: readonly string[],
): Promise<Proof> {
  const { purpose, place, message, form } = challenge;
  const output = wallet.outputAt(place);
  const { spend, tx } = transactionsOf(wallet, challenge);
  const sighasher = new Sighasher(tx, spend.outputs);
  const gathering = new Gathering(sighasher, [output]);
  const harvests: Harvest[] = [];
  for (const reply of returned) harvests.push(await takeReturned(gathering, reply, wallet, names));

  const signatures = must(gathering.own[0]);
  const { sats } = must(spend.outputs[0]);
  const inputs = [{ ...must(tx.inputs[0]), place, sats, previousTransaction: serializeTransaction(spend) }];
  const outputs = form === 'plain' ? tx.outputs.map((back) => ({ ...back, place })) : tx.outputs;
  const psbt = buildPsbt(wallet, { ...tx, inputs, outputs });
  if (form !== 'plain') psbt.global.push(field(GLOBAL.signedMessage, textBytes(message)));
  psbt.inputs = psbt.inputs.map((fields): Field[] =>
    withoutFields(fields, INPUT.musigParticipants).concat(signatures.fields()),
  );

  const paths = provablePaths(wallet);
  const progress = must(choosePath(wallet, gathering, paths[0].index));
  const health = purpose === 'health';
  const asked = [...new Set((health ? paths : [progress.path]).flatMap(keysOfPath))].sort((a, b) => a - b);
  const signed = asked.filter((at) =>
    signatures.slots.some((slot) => !isAggregate(slot.key) && slot.key.keyIndex === at && signatures.in(slot)),
  );
  const [satisfaction] = progress.satisfactions;
  return vouchFor({
    wallet,
    psbt,
    txid: txidOf(tx),
    pathIndex: progress.path.index,
    // An heir's key must be checked too, and with no coin at stake it may sign for a path that is not open.
    otherPaths: health ? paths.map(({ index }) => index) : [],
    own: [output],
    sighasher,
    rounds: gathering.rounds,
    harvests,
    asked,
    signed,
    complete: health ? signed.length === asked.length : Boolean(satisfaction),
    signature: satisfaction && !health ? encode(tx, satisfaction) : null,
  });
}
