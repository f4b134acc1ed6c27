import { type Verify, verifyNow } from '../curve';
import { CLAIM, fillVerdict, type Help } from './jobs';
import { abandon, answerAt, newSlots, type Slots, slotAt } from './slots';

/** Some 2 ms of work: a helper starts soon, and is sent few messages. */
const CLAIMS_AT_ONCE = 40;

type Claim = Parameters<Verify>;

function slotsOf(claims: readonly Claim[]): Slots {
  const slots = newSlots(claims.length, CLAIM.bytes);
  claims.forEach(([signature, hash, publicKey], at) => {
    const slot = slotAt(slots, at);
    slot.set(signature, CLAIM.signature);
    slot.set(hash, CLAIM.hash);
    slot.set(publicKey, CLAIM.holds - publicKey.length);
  });
  return slots;
}

/** From the last lot, since the helper starts at the first. */
function allHold(lots: readonly Slots[]): boolean {
  return lots
    .toReversed()
    .every((slots) => slots.filled.every((_, at) => answerAt(slots, at, fillVerdict)[CLAIM.holds] === 1));
}

function fitsSlot(...[signature, hash, publicKey]: Claim): boolean {
  const isKey = publicKey.length === 32 || (publicKey.length === 33 && publicKey[0] !== 0);
  return isKey && signature.length === 64 && hash.length === 32;
}

/**
 * Gives just what `work(verifyNow)` would. `work` first runs as if every signature held, while another thread verifies
 * them. That outcome is kept only if they all do; otherwise `work` runs again. So it must store and send nothing.
 */
export async function verifyBeside<T>(help: Help, work: (verify: Verify) => Promise<T>): Promise<T> {
  const lots: Slots[] = [];
  const unsent: Claim[] = [];
  function send(): void {
    const slots = slotsOf(unsent.splice(0));
    lots.push(slots);
    help({ kind: 'signatures', slots });
  }
  const assume: Verify = (signature, hash, publicKey) => {
    if (!fitsSlot(signature, hash, publicKey)) return verifyNow(signature, hash, publicKey);
    if (unsent.push([signature, hash, publicKey]) === CLAIMS_AT_ONCE) send();
    return true;
  };

  const assumed = work(assume);
  await Promise.allSettled([assumed]);
  send();
  if (allHold(lots)) return assumed;
  lots.forEach(abandon);
  return work(verifyNow);
}
