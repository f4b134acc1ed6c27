import type { Finding } from '../../../shared/findings';
import type { Rounds } from '../musig/rounds';
import type { Wallet } from '../wallet';
import type { Progress } from './progress';
import { cosignerNamed, shortList } from './words';

/** What MuSig2's rounds hide from the list of who has signed. */
export function roundsFindings(
  { path, signed, signaturesMissing }: Progress,
  rounds: Rounds,
  wallet: Wallet,
  names: readonly string[],
): Finding[] {
  if (signaturesMissing === 0) {
    const message =
      'The signers also signed by the script, so this can be sent now. That is larger than a MuSig2 signature, and so pays a lower fee rate. Finish both rounds first to pay the rate that was asked for.';
    return !path.musig2 && rounds.begun ? [{ code: 'signed-by-script', severity: 'info', message }] : [];
  }
  const earlier = [...new Set(rounds.earlier.flatMap(({ approvedBy }) => approvedBy))].filter(
    (at) => !signed.includes(at),
  );
  if (earlier.length === 0) return [];
  const who = shortList(
    earlier.map((keyIndex) => cosignerNamed(wallet, names, keyIndex)),
    'and',
  );
  const message = `${who} signed in an earlier attempt. That no longer counts here, but it is not taken back: the other signers may still be able to finish that attempt, and send this same payment.`;
  return [{ code: 'earlier-attempt', severity: 'info', message }];
}
