import { z } from 'zod';
import { collection, type Reader, type Writer } from '../../store/records';
import { placeSchema } from '../wallets/record';

/** What a transaction means to one wallet, taken from its bytes after their txid was checked. */
const digest = z.object({
  txid: z.string(),
  /** Null while it is in the mempool. `order` is its place in the block. */
  block: z.object({ height: z.number(), hash: z.string() }).nullable(),
  order: z.number(),
  time: z.number(),
  /** Empty for a coinbase, and where a UTXO scan gave only the outputs. */
  inputs: z.array(z.string()),
  /** Ours. `gone` marks one that was spent in a block that the node no longer has. */
  outputs: z.array(
    z.object({
      vout: z.number(),
      sats: z.number(),
      address: z.string(),
      place: placeSchema,
      gone: z.boolean().optional(),
    }),
  ),
  /** Others' addresses, kept only when it spends a coin of ours. */
  payees: z.array(z.string()),
  totalOutSats: z.number(),
  vsize: z.number(),
  coinbase: z.boolean(),
});
export type Digest = z.infer<typeof digest>;

/** Small whatever the wallet's size: the balance, and all that a sync with nothing new needs. */
const summary = z.object({
  /** Changes whenever the digests do, which tells each process that its cache is out of date. */
  revision: z.string(),
  tip: z.object({ height: z.number(), hash: z.string(), medianTime: z.number() }).nullable(),
  /** The source's scan that the digests come from. */
  scanId: z.string().nullable(),
  scan: z.enum(['needed', 'done', 'coins-only']),
  /** The first height that the scan saw. */
  scannedFrom: z.number(),
  /** The last index that was searched for. */
  watched: z.object({ receive: z.number(), change: z.number() }),
  /** How many unused addresses in a row the user wants searched; 0 leaves it to the source. */
  wantedGap: z.number().default(0),
  /** How many were. */
  gap: z.number().nullable().default(null),
  /** -1 for none. */
  lastUsed: z.object({ receive: z.number(), change: z.number() }),
  /** Txids in the mempool. */
  pending: z.array(z.string()),
  /** Includes `young`. */
  minedSats: z.number(),
  unconfirmedSats: z.number(),
  /** Coinbase coins that were immature when the digests last changed. */
  young: z.array(z.object({ height: z.number(), sats: z.number() })),
  nodeCatchingUp: z.boolean(),
  syncedAt: z.number().nullable(),
  problem: z.object({ code: z.string(), message: z.string() }).nullable(),
});
export type ChainSummary = z.infer<typeof summary>;

const SUMMARY = collection('chain-summary', summary);
/** Digests, in 256 records by the first byte of their txid: few to open at unlock, and small to rewrite. */
const DIGESTS = collection(
  'chain-digests',
  z.lazy(() => z.compile(z.array(digest))),
);

const SUMMARY_ID = 'summary';

const NEVER_SYNCED: ChainSummary = {
  revision: '',
  tip: null,
  scanId: null,
  scan: 'needed',
  scannedFrom: 0,
  watched: { receive: -1, change: -1 },
  wantedGap: 0,
  gap: null,
  lastUsed: { receive: -1, change: -1 },
  pending: [],
  minedSats: 0,
  unconfirmedSats: 0,
  young: [],
  nodeCatchingUp: false,
  syncedAt: null,
  problem: null,
};

const SHELVES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
/** The store seals or opens all that it is given without yielding, and a shelf grows with the wallet. */
const SHELVES_AT_ONCE = 32;

function* inGroups<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += SHELVES_AT_ONCE) yield items.slice(start, start + SHELVES_AT_ONCE);
}

export async function readSummary(reader: Reader, walletId: string): Promise<ChainSummary> {
  return (await reader.get(SUMMARY, walletId, SUMMARY_ID)) ?? NEVER_SYNCED;
}

export function writeSummary(writer: Writer, walletId: string, value: ChainSummary): Promise<void> {
  return writer.put(SUMMARY, walletId, SUMMARY_ID, value);
}

export async function readDigests(reader: Reader, walletId: string): Promise<Map<string, Digest>> {
  const digests = new Map<string, Digest>();
  for (const group of inGroups(SHELVES)) {
    for (const shelf of (await reader.getMany(DIGESTS, walletId, group)).values()) {
      for (const item of shelf) digests.set(item.txid, item);
    }
  }
  return digests;
}

/** Rewrites the shelves of the txids that were added, changed or removed. */
export async function writeDigests(
  writer: Writer,
  walletId: string,
  digests: ReadonlyMap<string, Digest>,
  changed: readonly string[],
): Promise<void> {
  const shelves = new Map<string, Digest[]>(changed.map((txid) => [txid.slice(0, 2), []]));
  for (const item of digests.values()) shelves.get(item.txid.slice(0, 2))?.push(item);
  for (const group of inGroups([...shelves])) await writer.putMany(DIGESTS, walletId, group);
}
