import { deviceById } from '../../../../shared/devices';
import { hasCode } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import { canSignWithout, isDelayed } from '../../../../shared/policy-words';
import { plainText } from '../../../../shared/text';
import { utcMinute } from '../../../../shared/words';
import { payjoinVersionOf, readMailbox } from '../../../bitcoin/payjoin/v2/mailbox';
import { MAX_ORIGINAL_BYTES, signedBytes } from '../../../bitcoin/payjoin/v2/sizes';
import type { Plan } from '../../../bitcoin/spend/plan';
import type { StoredWallet } from '../../wallets/record';

const OFFERED =
  'The recipient offers payjoin, which is optional. It takes two rounds of signing: this payment first, then their proposal. Once offered this one, they may broadcast it at any time.';
const AS_USUAL = 'The payment can still be broadcast in the ordinary way.';

/** A payjoin holds someone else's coins, and some devices refuse to sign beside those. It is a warning if they are needed. */
export function foreignInputFindings({ record, wallet }: StoredWallet): Finding[] {
  const refusing = record.cosigners.filter(({ device }) => !deviceById(device).foreignInputs);
  const keyIndexes = refusing.map(({ keyIndex }) => keyIndex);
  const possible = wallet.paths.some((path) => !isDelayed(path) && canSignWithout(path, ...keyIndexes));
  return refusing.map(({ name, device }) => ({
    code: 'payjoin-device',
    severity: possible ? 'info' : 'warn',
    message: `${plainText(name)} is a ${deviceById(device).title}, which refuses to sign a payjoin. A payjoin needs enough of the other cosigners; an ordinary payment is not affected.`,
  }));
}

function mailboxFindings({ wallet }: StoredWallet, plan: Plan, endpoint: string): Finding[] {
  const unusable = (code: string, why: string): Finding[] => [
    { code, severity: 'warn', message: `${why} ${AS_USUAL}` },
  ];
  let expiresAt: number | null;
  try {
    ({ expiresAt } = readMailbox(endpoint));
  } catch (error) {
    if (!hasCode(error, 'bad-payjoin-endpoint')) throw error;
    return unusable(error.code, error.message);
  }
  if (expiresAt !== null && expiresAt * 1000 <= Date.now()) {
    return unusable(
      'payjoin-expired',
      `The request expired at ${utcMinute(expiresAt * 1000)}, so there can be no payjoin. Check that it is still owed.`,
    );
  }
  const change = plan.changeSats > 0 ? [wallet.scriptAt({ branch: 'change', index: 0 })] : [];
  const scripts = [
    ...plan.payments.map(({ script }) => script),
    ...change,
    ...(plan.dataScript ? [plan.dataScript] : []),
  ];
  if (
    signedBytes(
      plan.coins.map(() => wallet.inputWeight(plan.path.index)),
      scripts,
    ) > MAX_ORIGINAL_BYTES
  ) {
    return unusable(
      'payjoin-too-large',
      'Once signed, this payment will not fit in a payjoin message. For a payjoin, choose fewer coins.',
    );
  }
  const message =
    expiresAt === null ? null : `The receiver's payjoin request expires at ${utcMinute(expiresAt * 1000)}.`;
  return message ? [{ code: 'payjoin-expires', severity: 'info', message }] : [];
}

/** What the quorum must know of a payjoin before it signs the original. */
export function payjoinFindings(stored: StoredWallet, plan: Plan, endpoint: string): Finding[] {
  const ofMailbox = payjoinVersionOf(endpoint) === 2 ? mailboxFindings(stored, plan, endpoint) : [];
  return [
    { code: 'payjoin-offered', severity: 'info', message: OFFERED },
    ...ofMailbox,
    ...foreignInputFindings(stored),
  ];
}
