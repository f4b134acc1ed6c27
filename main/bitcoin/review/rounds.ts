import type { Finding } from '../../../shared/findings';
import { isAggregate, type Wallet } from '../wallet';
import type { Gathering } from './gathering';
import type { Progress } from './progress';
import { cosignerNamed, shortList } from './words';

/** What MuSig2's rounds hide from the list of who has signed. */
export function roundsFindings(
  { path, signed, signaturesMissing }: Progress,
  { rounds, own }: Gathering,
  wallet: Wallet,
  names: readonly string[],
): Finding[] {
  if (signaturesMissing === 0) {
    const message =
      'The signers also signed by the script, so this can be sent now. That is larger than a MuSig2 signature, and so pays a lower fee rate. To pay the rate that was asked for, first save it as a file, have the usual signers finish round 2, and import their replies.';
    return !path.musig2 && rounds.begun ? [{ code: 'signed-by-script', severity: 'info', message }] : [];
  }
  const note = (code: string, keyIndexes: number[], words: string): Finding[] => {
    const who = [...new Set(keyIndexes)]
      .filter((at) => !signed.includes(at))
      .map((at) => cosignerNamed(wallet, names, at));
    return who.length > 0 ? [{ code, severity: 'info', message: `${shortList(who, 'and')} ${words}` }] : [];
  };
  const alone = own.flatMap((input) =>
    path.musig2 && input
      ? input.slots.flatMap((slot) => (!isAggregate(slot.key) && input.in(slot) ? slot.key.keyIndex : []))
      : [],
  );
  return [
    ...note(
      'signed-by-script',
      alone,
      'also signed by a script, as Bitcoin Core does when it is asked for a nonce. That is a real approval, and counts if enough others sign the same way.',
    ),
    ...note(
      'earlier-attempt',
      rounds.earlier.flatMap(({ approvedBy }) => approvedBy),
      'signed in an earlier attempt. That no longer counts here, but it is not taken back: the other signers may still be able to finish that attempt, and send this same payment.',
    ),
  ];
}
