import type { MusigTurn } from '../../../shared/api/payments';
import type { Signable } from '../review/signable';
import type { MusigSession } from './session';

type Signing = Pick<Signable, 'wallet' | 'own' | 'rounds'>;

/** The MuSig2 signatures that this path still needs. */
export function openSessions({ wallet, own, rounds }: Signing, pathIndex: number): MusigSession[] {
  if (!wallet.paths[pathIndex]?.musig2) return [];
  const slots = own.map((output) => (output ? wallet.signersOf(output, pathIndex) : []));
  const sessions = slots.flatMap((onInput, index) => onInput.flatMap((slot) => rounds.sessionFor(index, slot) ?? []));
  return [...new Set(sessions)].filter((session) => !rounds.isFinished(session));
}

/** The key indexes of those who lack a nonce, or a share, in any of these. */
export function lacking(sessions: readonly MusigSession[], what: 'nonces' | 'shares'): number[] {
  const keys = sessions.flatMap((session) => session.key.participants.filter((_, at) => !session[what][at]));
  return [...new Set(keys.map(({ keyIndex }) => keyIndex))].sort((a, b) => a - b);
}

/** Null if the path needs no MuSig2 signature, or has them all. */
export function turnOn(signing: Signing, pathIndex: number): MusigTurn | null {
  const sessions = openSessions(signing, pathIndex);
  if (sessions.length === 0) return null;
  const { attempt } = signing.rounds;
  const unready = lacking(sessions, 'nonces');
  const unsigned = lacking(sessions, 'shares');
  return unready.length > 0
    ? { attempt, round: 1, waitingFor: unready, unsigned }
    : { attempt, round: 2, waitingFor: unsigned, unsigned };
}
