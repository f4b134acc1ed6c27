import type { Place } from '../../../shared/policy';
import type { KnownTransaction } from '../watch';
import { statusOf } from './histories';

/** What the wallet already knows of one address. */
export interface KnownAddress {
  txids: Set<string>;
  /** What a server that agrees would report. Null with anything unconfirmed, whose order each server chooses. */
  status: string | null;
}

type Known = ReadonlyMap<string, KnownTransaction>;

const indexes = new WeakMap<Known, Map<string, KnownAddress>>();

export function placeKey({ branch, index }: Place): string {
  return `${branch}/${index}`;
}

function buildIndex(known: Known): Map<string, KnownAddress> {
  const places = new Map<string, string>();
  for (const { txid, outputs } of known.values()) {
    for (const { vout, place } of outputs) places.set(`${txid}:${vout}`, placeKey(place));
  }
  const byPlace = new Map<string, KnownTransaction[]>();
  for (const transaction of known.values()) {
    const paid = transaction.outputs.map(({ place }) => placeKey(place));
    const spent = transaction.inputs.flatMap((outpoint) => places.get(outpoint) ?? []);
    for (const key of new Set([...paid, ...spent])) {
      const list = byPlace.get(key) ?? [];
      list.push(transaction);
      byPlace.set(key, list);
    }
  }
  return new Map(
    [...byPlace].map(([key, list]) => {
      const history = list.map(({ txid, block, order }) => ({ txid, height: block?.height ?? 0, order }));
      history.sort((a, b) => a.height - b.height || a.order - b.order);
      const status = history[0]?.height === 0 ? null : statusOf(history);
      return [key, { txids: new Set(list.map(({ txid }) => txid)), status }];
    }),
  );
}

/** By `placeKey`. It spares asking for any history that the store already holds, even on a new connection. */
export function knownAddresses(known: Known): Map<string, KnownAddress> {
  const index = indexes.get(known) ?? buildIndex(known);
  indexes.set(known, index);
  return index;
}
