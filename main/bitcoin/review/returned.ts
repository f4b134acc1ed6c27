import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { roundFaultWords } from '../musig/refusals';
import { isPsbt, parsePsbt } from '../psbt/parse';
import { FAULT_WORDS, type SignatureFault } from '../transaction/signature';
import { hasSameTxid, parseTransaction, unsignedOf } from '../transaction/transaction';
import type { Wallet } from '../wallet';
import { differences } from './difference';
import type { Gathering, Harvest, Rejection, Returned } from './gathering';
import { cosignerNamed, shortList } from './words';

const MAX_DIFFERENCES_SHOWN = 6;

const isSignatureFault = (fault: string): fault is SignatureFault => fault in FAULT_WORDS;

/** From a binary PSBT or raw transaction. */
export function parseReturned(bytes: Uint8Array): Exclude<Returned, { kind: 'signatures' }> {
  return isPsbt(bytes)
    ? { kind: 'psbt', psbt: parsePsbt(bytes) }
    : { kind: 'transaction', tx: parseTransaction(bytes) };
}

/** What is wrong, with the code and the advice for a reply that is refused for it. */
export function describeRejection(
  rejection: Rejection,
  wallet: Wallet,
  names: readonly string[],
): { code: string; what: string; next: string } {
  const input = `input ${rejection.inputIndex + 1}`;
  const bad = (what: string): ReturnType<typeof describeRejection> => ({
    code: 'bad-signature',
    what,
    next: 'Have it signed again.',
  });
  if (rejection.fault === 'stranger') return bad(`A signature on ${input} is by a key that has no part in it.`);
  if (rejection.fault === 'foreign')
    return bad(`The other party's ${input} is not validly signed: ${rejection.reason}.`);
  const { fault } = rejection;
  const owners = shortList(
    rejection.keyIndexes.map((keyIndex) => cosignerNamed(wallet, names, keyIndex)),
    'or',
  );
  const signature = `The signature${rejection.keyIndexes.length > 0 ? ` of ${owners}` : ''} on ${input}`;
  if (fault === 'unverifiable')
    return bad(`${signature} cannot be checked, because the amount of another input is not known.`);
  return isSignatureFault(fault) ? bad(`${signature} ${FAULT_WORDS[fault]}.`) : roundFaultWords(fault, owners, input);
}

function checkSameTransaction(gathering: Gathering, returned: Returned, wallet: Wallet): void {
  if (returned.kind === 'signatures') return;
  const approved = gathering.sighasher.tx;
  const other = returned.kind === 'psbt' ? returned.psbt.tx : unsignedOf(returned.tx);
  if (hasSameTxid(other, approved)) return;
  const all = differences(approved, other, wallet.network);
  const shown = all.slice(0, MAX_DIFFERENCES_SHOWN);
  if (all.length > shown.length) shown.push(`and ${all.length - shown.length} more differences`);
  throw new QuorateError(
    'wrong-transaction',
    `This is not the transaction that was sent out for signing: ${shown.join('; ')}. Nothing was taken from it. Check that it is the right file.`,
    { details: { differences: shown } },
  );
}

/** Takes a signer's reply, or refuses all of it. After a refusal, `gathering` must be thrown away. */
export async function takeReturned(
  gathering: Gathering,
  returned: Returned,
  wallet: Wallet,
  names: readonly string[],
): Promise<Harvest> {
  checkSameTransaction(gathering, returned, wallet);
  const harvest = await gathering.take(returned);
  const [rejection] = harvest.rejections;
  if (!rejection) return harvest;
  const keyIndexes = 'keyIndexes' in rejection ? rejection.keyIndexes : [];
  const { code, what, next } = describeRejection(rejection, wallet, names);
  throw new QuorateError(code, `${what} Nothing was taken from this reply. ${next}`, {
    details: { fault: rejection.fault, fingerprints: keyIndexes.flatMap((at) => wallet.keys[at]?.fingerprint ?? []) },
  });
}

/** Says why a reply that was not refused changed nothing. */
export function harvestFindings({ valid, added }: Pick<Harvest, 'valid' | 'added'>): Finding[] {
  if (added > 0) return [];
  const message =
    valid === 0
      ? 'What came back is unsigned: it holds no signatures. Sign it on the device, and load the file or code that the device gives back.'
      : 'What came back holds no new signatures: this payment already had them all.';
  return [{ code: 'no-new-signatures', severity: 'info', message }];
}
