/** The app runs MuSig2's first round for a PSBT with no nonce at all, and the second for any other. */
import { must, QuorateError } from '../../../shared/errors';
import { nonceLost, waitingForNonces } from '../../bitcoin/musig/refusals';
import { lacking, openSessions } from '../../bitcoin/musig/turn';
import { INPUT, type Psbt } from '../../bitcoin/psbt/psbt';
import type { Offered, Signable } from '../signer';
import type { BitcoinApp } from './bitcoin-app';
import type { RegisteredPolicy } from './policy';

/** `psbt` is what the device reads of `request`, without nonces. Null if the device has no part in any round. */
export async function signRoundOnLedger(
  ledger: BitcoinApp,
  policy: RegisteredPolicy,
  { request, psbt, pathIndex, keyIndexes }: { request: Signable; psbt: Psbt; pathIndex: number; keyIndexes: number[] },
): Promise<Offered[] | null> {
  const isHeld = (keyIndex: number): boolean => keyIndexes.includes(keyIndex);
  const heldIn = ({ key }: { key: { participants: { keyIndex: number }[] } }): number =>
    key.participants.filter(({ keyIndex }) => isHeld(keyIndex)).length;
  const sessions = openSessions(request, pathIndex).filter((session) => heldIn(session) > 0);
  if (sessions.length === 0) return null;
  if (sessions.some((session) => heldIn(session) > 1)) {
    throw new QuorateError(
      'ledger-unsupported',
      'This Ledger holds two of the keys that sign together, and its app gives a MuSig2 share for one alone. Make the payment again by another way of spending.',
    );
  }
  const unready = lacking(sessions, 'nonces');
  if (unready.some(isHeld)) return ledger.signPsbt(policy, psbt, true);
  // Asking again for a nonce would make the device forget the one that the others are using.
  if (unready.length > 0) throw waitingForNonces();
  const fields = sessions.flatMap((session) =>
    session.fields().map((field) => ({ inputIndex: session.inputIndex, field })),
  );
  if (!lacking(sessions, 'shares').some(isHeld)) return fields;

  const inputs = psbt.inputs.map((own) => [...own]);
  for (const { inputIndex, field } of fields) if (field.type === INPUT.musigNonce) must(inputs[inputIndex]).push(field);
  return ledger.signPsbt(policy, { ...psbt, inputs }).catch((error: unknown) => {
    if (!isBadState(error)) throw error;
    throw nonceLost(
      'The Ledger no longer has the nonce that it gave in the first round: it keeps a few, and uses each once.',
    );
  });
}

function isBadState(error: unknown): boolean {
  return error instanceof QuorateError && error.details?.status === 'b007';
}
