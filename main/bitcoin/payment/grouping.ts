import type { Review } from '../../../shared/api/payments';

/** Money for someone, as opposed to change or data. The address is empty for a script that has none. */
export interface Payout {
  address: string;
  sats: number;
}

export interface Member {
  id: string;
  /** Null in a store of the first release, which kept only `replaces`. */
  paymentId: string | null;
  replaces: string | null;
  origin: Review['origin'];
  blocked: boolean;
  inputs: readonly string[];
  payouts: readonly Payout[];
}

/** Amounts are left out, since a higher fee may be taken from one of them. */
export function sameRecipients(a: readonly Payout[], b: readonly Payout[]): boolean {
  const key = (payouts: readonly Payout[]): string =>
    payouts
      .map(({ address }) => address)
      .sort()
      .join();
  return a.length > 0 && key(a) === key(b);
}

/** A replacement whose link is lost, or that was made elsewhere, is told by its coins and its recipients. */
function continues(later: Member, earlier: Member): boolean {
  if (later.origin === 'built' || later.origin === 'child' || later.origin === 'payjoin-receive') return false;
  const inputs = new Set(later.inputs);
  if (!earlier.inputs.every((input) => inputs.has(input))) return false;
  return later.origin !== 'imported' || sameRecipients(later.payouts, earlier.payouts);
}

/** Takes the members oldest first, and gives each payment's in that order, by the payment's id. */
export function groupIntoPayments<M extends Member>(members: readonly M[]): Map<string, M[]> {
  const payments = new Map<string, M[]>();
  const paymentIds = new Map<string, string>();
  const firstToSpend = new Map<string, M[]>();
  function inferred(member: M): string {
    if (member.blocked) return member.id;
    const linked = paymentIds.get(member.replaces ?? '');
    if (linked) return linked;
    const earlier = member.inputs.flatMap((input) => firstToSpend.get(input) ?? []);
    return (
      paymentIds.get(earlier.findLast((other) => continues(member, other))?.id ?? '') ?? member.replaces ?? member.id
    );
  }
  for (const member of members) {
    const paymentId = member.paymentId ?? inferred(member);
    paymentIds.set(member.id, paymentId);
    if (!payments.get(paymentId)?.push(member)) payments.set(paymentId, [member]);
    const [first] = member.inputs;
    if (first && !member.blocked && !firstToSpend.get(first)?.push(member)) firstToSpend.set(first, [member]);
  }
  return payments;
}

/** A cancellation pays nobody, and nor does a faster version of one. */
export function cancels(member: Member, siblings: readonly Member[]): boolean {
  if (member.origin === 'cancel') return true;
  if (member.origin !== 'bump' || member.payouts.length > 0) return false;
  const replaced = siblings.find(({ id }) => id === member.replaces);
  return replaced ? cancels(replaced, siblings) : siblings.some(({ payouts }) => payouts.length > 0);
}
