/** The bytes of a wallet's transactions. Many that come at once share records, as sealing costs most for each record. */
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { must } from '../../../shared/errors';
import { collection, type Reader, type Writer } from '../../store/records';

/** Base64, by txid. */
const SINGLES = collection('chain-transaction', z.string());
/** Under a random id: each txid's 32 bytes, a 4-byte length and the transaction, one after another, in base64. */
const BUNDLES = collection('chain-transaction-bundle', z.string());
/** Which bundles are worth opening. For each of one write: its id, and the first 4 bytes of each txid, in base64. */
const CONTENTS = collection('chain-transaction-contents', z.array(z.tuple([z.string(), z.string()])));

const LEAST_TO_BUNDLE = 100;
/** Small enough that opening one for each input of a payment is not noticed. */
const BUNDLE_BYTES = 16_000;
const [TXID_BYTES, HEAD_BYTES, PREFIX_BYTES] = [32, 36, 4];

type Entry = readonly [txid: string, bytes: Buffer];

/** The last that one transaction of the store has read, since a payment is built from them and then reviewed. */
const lastRead = new WeakMap<Reader, { walletId: string; found: ReadonlyMap<string, Uint8Array> }>();

const newId = (): string => randomBytes(12).toString('hex');

function* inBundles(entries: Iterable<Entry>): Generator<Entry[]> {
  let [bundle, size]: [Entry[], number] = [[], 0];
  for (const entry of entries) {
    if (bundle.length > 0 && size + entry[1].length > BUNDLE_BYTES) {
      yield bundle;
      [bundle, size] = [[], 0];
    }
    bundle.push(entry);
    size += entry[1].length;
  }
  if (bundle.length > 0) yield bundle;
}

function pack(entries: readonly Entry[]): { id: string; bundle: string; contents: string } {
  const bundle = Buffer.alloc(entries.reduce((sum, entry) => sum + HEAD_BYTES + entry[1].length, 0));
  let at = 0;
  for (const [txid, bytes] of entries) {
    at += bundle.write(txid, at, 'hex');
    at = bundle.writeUInt32BE(bytes.length, at);
    at += bytes.copy(bundle, at);
  }
  const contents = Buffer.from(entries.map(([txid]) => txid.slice(0, 2 * PREFIX_BYTES)).join(''), 'hex');
  return { id: newId(), bundle: bundle.toString('base64'), contents: contents.toString('base64') };
}

function* unpack(base64: string): Generator<Entry> {
  const bundle = Buffer.from(base64, 'base64');
  for (let at = 0; at < bundle.length; ) {
    const end = at + HEAD_BYTES + bundle.readUInt32BE(at + TXID_BYTES);
    yield [bundle.toString('hex', at, at + TXID_BYTES), bundle.subarray(at + HEAD_BYTES, end)];
    at = end;
  }
}

async function bundlesWith(reader: Reader, walletId: string, txids: readonly string[]): Promise<string[]> {
  const wanted = new Set(txids.map((txid) => Number.parseInt(txid.slice(0, 2 * PREFIX_BYTES), 16) | 0));
  function holdsAny(prefixes: Buffer): boolean {
    for (let at = 0; at < prefixes.length; at += PREFIX_BYTES) if (wanted.has(prefixes.readInt32BE(at))) return true;
    return false;
  }
  const contents = await reader.list(CONTENTS, walletId);
  return [...contents.values()].flat().flatMap(([id, base64]) => (holdsAny(Buffer.from(base64, 'base64')) ? [id] : []));
}

async function readBundled(reader: Reader, walletId: string, txids: readonly string[]): Promise<Map<string, Buffer>> {
  const [wanted, found] = [new Set(txids), new Map<string, Buffer>()];
  if (wanted.size === 0) return found;
  for (const bundle of (await reader.getMany(BUNDLES, walletId, await bundlesWith(reader, walletId, txids))).values()) {
    for (const [txid, bytes] of unpack(bundle)) if (wanted.has(txid)) found.set(txid, bytes);
  }
  return found;
}

export async function writeRawTransactions(
  writer: Writer,
  walletId: string,
  raw: ReadonlyMap<string, Buffer>,
): Promise<void> {
  lastRead.delete(writer);
  if (raw.size < LEAST_TO_BUNDLE) {
    const singles = [...raw].map(([txid, bytes]) => [txid, bytes.toString('base64')] as const);
    return writer.putMany(SINGLES, walletId, singles);
  }
  // A sync that keeps failing brings the same ones each time.
  const held = await readBundled(writer, walletId, [...raw.keys()]);
  const packed = [...inBundles([...raw].filter(([txid]) => !held.has(txid)))].map(pack);
  if (packed.length === 0) return;
  await writer.putMany(
    BUNDLES,
    walletId,
    packed.map(({ id, bundle }) => [id, bundle]),
  );
  await writer.put(
    CONTENTS,
    walletId,
    newId(),
    packed.map(({ id, contents }) => [id, contents]),
  );
}

/** With witnesses. A coin that a pruned node found by UTXO scan has none. */
export async function readRawTransactions(
  reader: Reader,
  walletId: string,
  txids: readonly string[],
): Promise<Map<string, Uint8Array>> {
  const last = lastRead.get(reader);
  if (last?.walletId === walletId && txids.every((txid) => last.found.has(txid))) {
    return new Map(txids.map((txid) => [txid, must(last.found.get(txid))]));
  }
  const singles = await reader.getMany(SINGLES, walletId, [...new Set(txids)]);
  const found = await readBundled(
    reader,
    walletId,
    txids.filter((txid) => !singles.has(txid)),
  );
  for (const [txid, base64] of singles) found.set(txid, Buffer.from(base64, 'base64'));
  lastRead.set(reader, { walletId, found: new Map(found) });
  return found;
}
