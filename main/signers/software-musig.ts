/** MuSig2's two rounds for software keys. This and `SecretNonces` are all the code that sees a secret nonce. */
import { nonceGen } from '@scure/btc-signer/musig2.js';
import { must, QuorateError } from '../../shared/errors';
import { toHex } from '../bitcoin/hash';
import { nonceLost, waitingForNonces } from '../bitcoin/musig/refusals';
import { isComplete, type MusigSession } from '../bitcoin/musig/session';
import { field, INPUT } from '../bitcoin/psbt/psbt';
import { xOnly } from '../bitcoin/psbt/wallet-fields';
import { timeSlice } from '../bitcoin/time-slice';
import type { DerivedKey } from '../bitcoin/wallet';
import type { SecretNonces } from './secret-nonces';
import type { OfferedRound } from './signer';

export interface RoundOptions {
  nonces: SecretNonces;
  /** Gives nonces and signs nothing. Otherwise a new nonce is used at once, and none is left waiting. */
  nonceOnly: boolean;
}

export interface Keyring {
  holds(key: DerivedKey): boolean;
  withSecret<T>(key: DerivedKey, use: (secret: Uint8Array) => T): T;
}

/** The participants in one session that are ours, and have yet to sign. */
interface Part {
  session: MusigSession;
  ours: number[];
}

/** A secret answers only for the message, the keys and the public nonce that it was made for. */
const nameOf = (session: MusigSession, at: number, nonce: Uint8Array): string =>
  [session.message(), session.fieldKey(at), nonce].map(toHex).join();

const lost = (): QuorateError =>
  nonceLost(
    'This software key no longer has its nonce from round 1. It forgets that when Quorate is closed or locked, and only the run that made it ever has it.',
  );

/** All that can be refused is refused before any nonce is made or spent. */
function checkTurn(parts: readonly Part[], { nonces, nonceOnly }: RoundOptions): void {
  const given = parts.flatMap(({ session, ours }) => ours.map((at) => ({ session, at, nonce: session.nonces[at] })));
  if (given.some(({ session, at, nonce }) => nonce && !nonces.has(nameOf(session, at, nonce)))) throw lost();
  const othersReady = parts.every(({ session, ours }) =>
    session.nonces.every((nonce, at) => nonce || ours.includes(at)),
  );
  if (nonceOnly || othersReady) return;
  if (given.every(({ nonce }) => nonce)) throw waitingForNonces();
  throw new QuorateError(
    'musig-goes-last',
    'A software key keeps no MuSig2 nonce from one run to the next, so it signs after the other cosigners have given theirs. Have them do the first round, give all the software keys at once, or add --wait.',
  );
}

function contribute({ session, ours }: Part, keyring: Keyring, { nonces, nonceOnly }: RoundOptions): OfferedRound[] {
  const offer = (type: number, at: number, value: Uint8Array): OfferedRound => ({
    inputIndex: session.inputIndex,
    field: field(type, value, session.fieldKey(at)),
  });
  const keyOf = (at: number): DerivedKey => must(session.key.participants[at]);
  const publicNonces = session.nonces.map((given, at) => {
    if (given || !ours.includes(at)) return given;
    // From fresh randomness. The key and the message go in too, in case that should ever repeat.
    const made = keyring.withSecret(keyOf(at), (secret) =>
      nonceGen(keyOf(at).publicKey, secret, xOnly(session.signingKey), session.message()),
    );
    nonces.keep(nameOf(session, at, made.public), made.secret);
    return made.public;
  });
  const offered = ours.map((at) => offer(INPUT.musigNonce, at, must(publicNonces[at])));
  if (nonceOnly || !isComplete(publicNonces)) return offered;

  const context = session.contextFor(publicNonces);
  for (const at of ours) {
    const secretNonce = nonces.take(nameOf(session, at, must(publicNonces[at])));
    if (!secretNonce) throw lost();
    try {
      offered.push(
        offer(
          INPUT.musigShare,
          at,
          keyring.withSecret(keyOf(at), (secret) => context.sign(secretNonce, secret)),
        ),
      );
    } finally {
      secretNonce.fill(0);
    }
  }
  return offered;
}

export async function signRounds(
  sessions: readonly MusigSession[],
  keyring: Keyring,
  options: RoundOptions,
): Promise<OfferedRound[]> {
  const offered: OfferedRound[] = [];
  const parts: Part[] = [];
  for (const session of sessions) {
    const held = session.key.participants.flatMap((key, at) => (keyring.holds(key) ? [at] : []));
    const ours = held.filter((at) => !session.shares[at]);
    if (ours.length > 0) parts.push({ session, ours });
    // A share that is there already is the answer to being asked again.
    for (const at of held) {
      const share = session.shares[at];
      if (share)
        offered.push({ inputIndex: session.inputIndex, field: field(INPUT.musigShare, share, session.fieldKey(at)) });
    }
  }
  checkTurn(parts, options);
  const slice = timeSlice();
  for (const part of parts) {
    offered.push(...contribute(part, keyring, options));
    if (slice.due()) await slice.rest();
  }
  return offered;
}
