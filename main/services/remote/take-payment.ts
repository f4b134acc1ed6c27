/** A peer's payment is one more untrusted file: it is imported, or mined for signatures, and nothing else. */
import { hasCode, must, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';
import { excludes } from '../../bitcoin/payment/exclusion';
import { type Payout, sameRecipients } from '../../bitcoin/payment/grouping';
import { isAlive } from '../../bitcoin/payment/outcome';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import { txidOf } from '../../bitcoin/transaction/transaction';
import type { Writer } from '../../store/records';
import type { App } from '../context';
import type { PaymentBook } from '../payments/book';
import { readPsbt } from '../payments/content';
import type { NewPayment } from '../payments/new-record';
import { judgeStored, type OpenPayment, readPaymentBody, savePayment } from '../payments/open';
import { amendPayment, type PaymentRecord } from '../payments/records';
import { openReviewer, type Reviewer } from '../payments/reviewer';
import { mergeReturned } from '../payments/sign';
import { openArrival, storePayment } from '../payments/store';
import { MAX_DECLINES, type MessageOf, type Taking } from './messages';
import type { Link } from './records';
import { checkFits, currentLabel, newShare, SHARES, type Share } from './shares';
import { supersedes } from './stamps';

/** How many unsent payments one peer may have here. More wait until some are sent or deleted. */
const MAX_OPEN = 100;
const DAY_MS = 86_400_000;

type Offer = MessageOf<'payment'>;
type Placing = Partial<Pick<NewPayment, 'origin' | 'replaces' | 'paymentId' | 'notes'>>;

const soundRecord = ({ records }: PaymentBook, txid: string | null): PaymentRecord | undefined =>
  records.find((record) => record.txid === txid && !record.blocked);

/** Nobody gets more, and no more is taken from them all than the fee could need. */
function paysAlike(later: readonly Payout[], earlier: readonly Payout[], feeSats: number): boolean {
  const total = (payouts: readonly Payout[], to?: string): number =>
    payouts.reduce((sum, { address, sats }) => (address === (to ?? address) ? sum + sats : sum), 0);
  if (!sameRecipients(later, earlier) || total(earlier) - total(later) > feeSats) return false;
  return later.every(({ address }) => total(later, address) <= total(earlier, address));
}

/** Believed only if it excludes every other version, and pays the same people alike, or nobody. */
function asClaimed(book: PaymentBook, { outpoints, outline }: PaymentRecord, { after, kind }: Offer): Placing | null {
  const earlier = soundRecord(book, after);
  if (!earlier || !kind) return null;
  const { payouts, feeSats } = must(outline);
  const { versions } = book.find(earlier.id).payment;
  const open = versions.filter((version) => isAlive(version) || version.fate.state === 'confirmed');
  if (!open.every((version) => excludes(outpoints, version, book.view))) return null;
  if (!excludes(outpoints, book.find(earlier.id).version, book.view) && kind !== 'retry') return null;
  if (payouts.length === 0) {
    // Whatever it is called, its confirmation must not read as the recipients having been paid.
    const cancels = versions.some((version) => version.outline.payouts.length > 0);
    return { origin: cancels ? 'cancel' : kind, replaces: earlier.id };
  }
  const same = versions.findLast((version) => paysAlike(payouts, version.outline.payouts, feeSats ?? 0));
  return same && kind !== 'cancel' ? { origin: kind, replaces: same.record?.id ?? earlier.id } : null;
}

function builtTwice(author: string): Finding {
  const message = `${plainText(author)} made this separately from another payment to the same people. The two share a coin, so only one can confirm. Agree on which to sign, and do not pay again.`;
  return { code: 'duplicate-payment', severity: 'warn', message };
}

function placingOf({ reviewer, record, judgement }: OpenPayment, offer: Offer): Placing {
  if (!judgement.inputs.some(({ own }) => own)) {
    throw new QuorateError('not-our-payment', 'A peer sent a payment that spends nothing of this wallet.');
  }
  if (record.blocked) return {};
  const claimed = asClaimed(reviewer.book, record, offer);
  if (claimed) return claimed;
  // An import that can only confirm in place of a payment of ours becomes its version, and then warns of nothing.
  const joinsOurs = record.paymentId !== record.id && !offer.after && !offer.kind;
  return joinsOurs ? { notes: [builtTwice(offer.author || 'A cosigner')] } : {};
}

/** A deleted version stays hidden, but whether it is fully signed decides what is said of paying again. */
async function addTo(
  app: App,
  writer: Writer,
  reviewer: Reviewer,
  record: PaymentRecord,
  psbt: Psbt,
): Promise<number[]> {
  const body = await readPaymentBody(writer, record);
  const returned = { kind: 'psbt', psbt } as const;
  const hidden = reviewer.book.find(record.id).version.id === null;
  const merged = hidden
    ? await judgeStored(reviewer, { record, body }, [returned])
    : await mergeReturned(app, writer, record.id, returned, true);
  if (hidden && !merged.record.blocked) await savePayment(writer, merged);
  return merged.body.summary.signed.filter((keyIndex) => !body.summary.signed.includes(keyIndex));
}

/** A peer who has yet to hear that MuSig2 signing began again has done nothing wrong. */
function unlessStale(error: unknown): number[] {
  if (hasCode(error, 'stale-attempt')) return [];
  throw error;
}

function withDeclines({ declines }: Share, offer: Offer, ourMember: string): Share['declines'] {
  const merged = new Map(declines.map((each) => [each.member, each]));
  for (const each of offer.declines) {
    const held = merged.get(each.member);
    // Our own comes back only to a restored backup that lacks it.
    if (held ? each.member !== ourMember && supersedes(each, held) : merged.size < MAX_DECLINES)
      merged.set(each.member, each);
  }
  return [...merged.values()].sort((a, b) => (a.member < b.member ? -1 : 1));
}

function openFrom(book: PaymentBook, shares: ReadonlyMap<string, Share>, link: Link): number {
  return book.records.filter(({ id, txid }) => {
    const { version } = book.find(id);
    const share = shares.get(txid);
    if (share?.linkId !== link.id || version.id === null) return false;
    return (
      version.fate.state === 'possible' || (version.fate.state === 'ruled-out' && share.sharedAt > Date.now() - DAY_MS)
    );
  }).length;
}

export interface Sender {
  link: Link;
  walletId: string;
  member: string;
  /** When the message began to arrive. */
  arrivedAt: number;
}

export async function takePayment(app: App, writer: Writer, from: Sender, offer: Offer): Promise<Taking> {
  const { link, walletId } = from;
  checkFits(offer.psbt);
  const psbt = readPsbt(Buffer.from(offer.psbt, 'base64'));
  const txid = txidOf(psbt.tx);
  const reviewer = await openReviewer(app, writer, walletId);
  const { book } = reviewer;
  const shares = await writer.list(SHARES, walletId);
  const known = shares.get(txid);
  const author = offer.author || link.name;
  const fresh = newShare({ linkId: link.id, author, note: offer.note, label: offer.label });
  let share = known ?? fresh;
  const record = soundRecord(book, txid);

  if (record) {
    share.signedThere.push(...(await addTo(app, writer, reviewer, record, psbt).catch(unlessStale)));
    if (known) share.label = currentLabel(share, record);
    if (supersedes(offer.label, share.label)) share.label = offer.label;
    await amendPayment(writer, record, { label: share.label.text });
  } else {
    // The version before it is waited for, but not for ever: it may have been refused.
    const early =
      offer.after !== null &&
      from.arrivedAt > Date.now() - DAY_MS &&
      !shares.has(offer.after) &&
      !soundRecord(book, offer.after);
    if (early || openFrom(book, shares, link) >= MAX_OPEN) return 'later';
    const payment: NewPayment = { psbt, origin: 'imported', label: offer.label.text, outputLabels: offer.outputLabels };
    const arrival = await openArrival(writer, reviewer, payment);
    // A sound version is only hidden when deleted, so a share with no record is of a faulty copy. Its deletion holds
    // against faulty ones only, and its author and note are not those of a sound one.
    if (known && arrival.record.blocked && !book.records.some((each) => each.txid === txid)) return 'taken';
    if (known && !arrival.record.blocked) share = { ...fresh, declines: known.declines };
    const review = await storePayment(app, writer, walletId, { ...payment, ...placingOf(arrival, offer) });
    await amendPayment(writer, { walletId, id: review.id }, { left: true });
    share.signedThere = review.signers.flatMap(({ keyIndex, signed }) => (signed ? [keyIndex] : []));
  }
  await writer.put(SHARES, walletId, txid, { ...share, declines: withDeclines(share, offer, from.member) });
  return 'taken';
}
