/** Work in equal parts, which threads share through memory. Each takes the first part that nobody has begun. */
export interface Slots {
  slotBytes: number;
  bytes: Uint8Array;
  /** One flag for each slot, set once it is filled. */
  filled: Int32Array;
  /** One number: the first slot that nobody has begun. */
  next: Int32Array;
}

/** Writes the answer for the slot at `at`. */
export type Fill = (slot: Uint8Array, at: number) => void;

const sharedNumbers = (count: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));

export function newSlots(count: number, slotBytes: number): Slots {
  const bytes = new Uint8Array(new SharedArrayBuffer(count * slotBytes));
  return { slotBytes, bytes, filled: sharedNumbers(count), next: sharedNumbers(1) };
}

export function slotAt({ bytes, slotBytes }: Slots, at: number): Uint8Array {
  return bytes.subarray(at * slotBytes, (at + 1) * slotBytes);
}

export function isFilled({ filled }: Slots, at: number): boolean {
  return Atomics.load(filled, at) === 1;
}

/** False if every slot has been begun. */
export function fillNext(slots: Slots, fill: Fill): boolean {
  const at = Atomics.add(slots.next, 0, 1);
  if (at >= slots.filled.length) return false;
  fill(slotAt(slots, at), at);
  Atomics.store(slots.filled, at, 1);
  return true;
}

/** For a slot that another thread may be filling. That thread may have failed, so nobody waits for it. */
export function fillCopy(slots: Slots, at: number, fill: Fill): Uint8Array {
  const copy = slotAt(slots, at).slice();
  fill(copy, at);
  return copy;
}

/** So that no one answer takes long, however far ahead its slot lies. */
const MOST_WHILE_WAITING = 16;

/** One slot's answer. While another thread may yet have it ready, this one fills other slots. */
export function answerAt(slots: Slots, at: number, fill: Fill): Uint8Array {
  for (let filled = 0; !isFilled(slots, at); filled++) {
    if (filled === MOST_WHILE_WAITING || !fillNext(slots, fill)) return fillCopy(slots, at, fill);
  }
  return slotAt(slots, at);
}

/** No thread begins another slot. */
export function abandon({ next, filled }: Slots): void {
  Atomics.store(next, 0, filled.length);
}
