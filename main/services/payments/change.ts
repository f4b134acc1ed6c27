import { z } from 'zod';
import type { Place } from '../../../shared/policy';
import { collection, type Writer } from '../../store/records';
import { getLabel, type Labels, setLabel } from '../labels/store';
import { revealIndex } from '../wallets/indexes';
import type { StoredWallet } from '../wallets/record';
import type { BookVersion, PaymentBook } from './book';

const CHANGE_PREFIX = 'Change from ';
const MAX_CHANGE_LABEL = 200;

/** Change indexes of deleted drafts that never left Quorate. Unless they are used again, other programs lose the trail. */
const FREED = collection('change-freed', z.array(z.number()));
const FREED_ID = 'indexes';

function indexesInUse({ payments }: PaymentBook, except?: BookVersion): Set<number> {
  const versions = payments.flatMap((payment) => payment.versions);
  return new Set(
    versions.flatMap((each) => (each === except || each.record?.blocked ? [] : each.outline.changeIndexes)),
  );
}

/** Change says where its money came from, so that a later choice of coins can keep sources apart. */
function inheritedLabel(labels: Labels, coins: readonly { outpoint: string; address: string }[]): string {
  const sources = new Set<string>();
  for (const coin of coins) {
    const label = labels.coin(coin);
    if (label) sources.add(label.startsWith(CHANGE_PREFIX) ? label.slice(CHANGE_PREFIX.length) : label);
  }
  if (sources.size === 0) return '';
  const characters = [...`${CHANGE_PREFIX}${[...sources].join(', ')}`];
  return characters.slice(0, MAX_CHANGE_LABEL).join('') + (characters.length > MAX_CHANGE_LABEL ? '…' : '');
}

/** The lowest change address that neither the chain nor any PSBT that we know has used. */
export async function takeChange(
  writer: Writer,
  { record, wallet, book, labels }: StoredWallet & { book: PaymentBook; labels: Labels },
  coins: readonly { outpoint: string; address: string }[],
): Promise<Place> {
  const inUse = indexesInUse(book);
  const addressAt = (index: number): string => wallet.addressAt({ branch: 'change', index });
  const stored = (await writer.get(FREED, record.id, FREED_ID)) ?? [];
  const [freed, ...rest] = stored.filter((each) => !inUse.has(each) && !book.chain.timesPaid.has(addressAt(each)));
  if (stored.length > 0) await writer.put(FREED, record.id, FREED_ID, rest);
  let index = freed;
  while (index === undefined || inUse.has(index)) index = await revealIndex(writer, record.id, 'change');
  const label = inheritedLabel(labels, coins);
  if (label) await setLabel(writer, record.id, 'addr', addressAt(index), label);
  return { branch: 'change', index };
}

export async function freeChange(
  writer: Writer,
  { record, wallet }: StoredWallet,
  book: PaymentBook,
  version: BookVersion,
): Promise<void> {
  const inUse = indexesInUse(book, version);
  const freed = new Set(await writer.get(FREED, record.id, FREED_ID));
  for (const index of version.outline.changeIndexes) {
    const address = wallet.addressAt({ branch: 'change', index });
    if (inUse.has(index) || book.chain.timesPaid.has(address)) continue;
    freed.add(index);
    if ((await getLabel(writer, record.id, 'addr', address)).startsWith(CHANGE_PREFIX)) {
      await setLabel(writer, record.id, 'addr', address, '');
    }
  }
  if (freed.size > 0)
    await writer.put(
      FREED,
      record.id,
      FREED_ID,
      [...freed].sort((a, b) => a - b),
    );
}
