import { z } from 'zod';
import { type LabelRecord, labelId } from '../../formats/labels';
import { collection, GLOBAL, type Reader, type Writer } from '../../store/records';

/** BIP-329 records as they are exported, with any fields and types that Quorate does not use. */
export const LABELS = collection<LabelRecord>(
  'label',
  z.looseObject({
    type: z.string(),
    ref: z.string(),
    label: z.string().optional(),
    spendable: z.boolean().optional(),
  }),
);

/** The address book: names by address, for all of the store's wallets. */
export const CONTACTS = collection('contact', z.string());

export type LabelType = 'tx' | 'addr' | 'output';

/** A wallet's labels, in memory. Each lookup gives '' where there is none. */
export interface Labels {
  tx(txid: string): string;
  address(address: string): string;
  /** Its name in the address book. */
  contact(address: string): string;
  output(outpoint: string): string;
  /** A coin's own label, else its address's, else that of the transaction that made it, as for change. */
  coin(coin: { outpoint: string; address: string }): string;
  /** The outpoints that are not to be spent. */
  frozen: ReadonlySet<string>;
  /** Those that have a label or a name, the wallet's own or not. */
  addresses: readonly string[];
}

export async function loadLabels(reader: Reader, walletId: string): Promise<Labels> {
  const records = await reader.list(LABELS, walletId);
  const lookup = (type: LabelType, ref: string): string => records.get(labelId(type, ref))?.label ?? '';
  const frozen = new Set<string>();
  const contacts = await reader.list(CONTACTS, GLOBAL);
  const addresses = [...contacts.keys()];
  for (const [id, { ref, label, spendable }] of records) {
    if (label && id === labelId('addr', ref)) addresses.push(ref);
    if (id === labelId('output', ref) && spendable === false) frozen.add(ref);
  }
  return {
    tx: (txid) => lookup('tx', txid),
    address: (address) => lookup('addr', address),
    contact: (address) => contacts.get(address) ?? '',
    output: (outpoint) => lookup('output', outpoint),
    coin: ({ outpoint, address }) =>
      lookup('output', outpoint) || lookup('addr', address) || lookup('tx', outpoint.slice(0, 64)),
    frozen,
    addresses,
  };
}

export async function getLabel(reader: Reader, walletId: string, type: LabelType, ref: string): Promise<string> {
  return (await reader.get(LABELS, walletId, labelId(type, ref)))?.label ?? '';
}

/**
 * Lays each change over the stored record. As BIP-329 asks, a field that a change leaves out keeps its value.
 * One file may label a transaction once for each of several wallets: ours is shown, and the others are kept aside.
 */
export async function mergeLabels(
  writer: Writer,
  walletId: string,
  changes: readonly LabelRecord[],
  isOurs: (origin: string) => boolean = () => false,
): Promise<void> {
  const ids = changes.map(({ type, ref }) => labelId(type, ref));
  const merged = await writer.getMany(LABELS, walletId, ids);
  for (const change of changes) {
    const id = labelId(change.type, change.ref);
    const held = merged.get(id);
    if (
      typeof held?.origin !== 'string' ||
      typeof change.origin !== 'string' ||
      held.origin === change.origin ||
      (isOurs(held.origin) && isOurs(change.origin))
    ) {
      merged.set(id, { ...held, ...change });
      continue;
    }
    const [shown, aside] = isOurs(change.origin) ? [change, held] : [held, change];
    merged.set(id, shown).set(`${id} ${aside.origin}`, aside);
  }
  await writer.putMany(LABELS, walletId, merged);
}

/** An empty label removes it, and keeps whatever else the record holds. */
export async function setLabel(
  writer: Writer,
  walletId: string,
  type: LabelType,
  ref: string,
  label: string,
): Promise<void> {
  if (label) return mergeLabels(writer, walletId, [{ type, ref, label }]);
  const id = labelId(type, ref);
  const { label: _removed, ...rest } = (await writer.get(LABELS, walletId, id)) ?? { type, ref };
  if (Object.keys(rest).length > 2) await writer.put(LABELS, walletId, id, rest);
  else await writer.delete(LABELS, walletId, id);
}

export function setFrozen(writer: Writer, walletId: string, outpoints: string[], frozen: boolean): Promise<void> {
  const changes = outpoints.map((ref) => ({ type: 'output', ref, spendable: !frozen }));
  return mergeLabels(writer, walletId, changes);
}
