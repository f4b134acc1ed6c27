import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { isPsbt, parsePsbt } from '../psbt/parse';
import { FAULT_WORDS } from '../transaction/signature';
import { parseTransaction, txidOf, unsignedOf } from '../transaction/transaction';
import type { Wallet } from '../wallet';
import { differences } from './difference';
import type { Gathering, Harvest, Rejection, Returned } from './gathering';
import { cosignerNamed, shortList } from './words';

const MAX_DIFFERENCES_SHOWN = 6;

/** From a binary PSBT or raw transaction. */
export function parseReturned(bytes: Uint8Array): Exclude<Returned, { kind: 'signatures' }> {
  return isPsbt(bytes)
    ? { kind: 'psbt', psbt: parsePsbt(bytes) }
    : { kind: 'transaction', tx: parseTransaction(bytes) };
}

export function describeRejection(rejection: Rejection, wallet: Wallet, names: readonly string[]): string {
  const input = `input ${rejection.inputIndex + 1}`;
  if (rejection.fault === 'stranger') return `A signature on ${input} is by a key that has no part in it.`;
  if (rejection.fault === 'foreign') return `The other party's ${input} is not validly signed: ${rejection.reason}.`;
  const owners = rejection.keyIndexes.map((keyIndex) => cosignerNamed(wallet, names, keyIndex));
  const fault =
    rejection.fault === 'unverifiable'
      ? 'cannot be checked, because the amount of another input is not known'
      : FAULT_WORDS[rejection.fault];
  return `The signature${owners.length > 0 ? ` of ${shortList(owners, 'or')}` : ''} on ${input} ${fault}.`;
}

function checkSameTransaction(gathering: Gathering, returned: Returned, wallet: Wallet): void {
  if (returned.kind === 'signatures') return;
  const approved = gathering.sighasher.tx;
  const other = returned.kind === 'psbt' ? returned.psbt.tx : unsignedOf(returned.tx);
  if (txidOf(other) === txidOf(approved)) return;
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
  throw new QuorateError(
    'bad-signature',
    `${describeRejection(rejection, wallet, names)} Nothing was taken from this reply. Have it signed again.`,
    {
      details: { fault: rejection.fault, fingerprints: keyIndexes.flatMap((at) => wallet.keys[at]?.fingerprint ?? []) },
    },
  );
}

/** Says why a reply that was not refused changed nothing. */
export function harvestFindings({ valid, added }: Harvest): Finding[] {
  if (added > 0) return [];
  const message =
    valid === 0
      ? 'What came back is unsigned: it holds no signatures. Sign it on the device, and load the file or code that the device gives back.'
      : 'What came back holds no new signatures: this payment already had them all.';
  return [{ code: 'no-new-signatures', severity: 'info', message }];
}
