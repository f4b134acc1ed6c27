import type { Sighting } from '../watch';

/** Sets each one's `order`, parents first. Says why they cannot all be waiting for a block, or gives null. */
export function orderWaiting(
  waiting: readonly Sighting[],
  spentInBlocks: ReadonlySet<string>,
  inputsOf: (txid: string) => readonly string[],
): string | null {
  const spent = new Set<string>();
  for (const { txid } of waiting) {
    const inputs = inputsOf(txid);
    if (inputs.length === 0) return `listed the coinbase transaction ${txid} as unconfirmed`;
    for (const outpoint of inputs) {
      if (spent.has(outpoint) || spentInBlocks.has(outpoint))
        return `listed two transactions that both spend ${outpoint}`;
      spent.add(outpoint);
    }
  }
  // Txids cannot form a loop, so each round takes some.
  const left = new Map(waiting.map((sighting) => [sighting.txid, sighting]));
  for (let order = 1; left.size > 0; order++) {
    const ready = [...left.values()].filter(
      ({ txid }) => !inputsOf(txid).some((input) => left.has(input.slice(0, 64))),
    );
    for (const sighting of ready) {
      sighting.order = order;
      left.delete(sighting.txid);
    }
  }
  return null;
}
