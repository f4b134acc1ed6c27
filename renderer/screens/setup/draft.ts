import type { InputOf } from '../../../shared/api';
import type { PolicyShape } from '../../../shared/devices';
import type { Finding } from '../../../shared/findings';
import { type AccountKey, keyExpression, type ScriptType } from '../../../shared/policy';
import { BLOCKS_IN } from '../../../shared/policy-words';

export type Template = 'multisig' | 'taproot' | 'inheritance' | 'decaying';

/** The longest relative lock that a transaction can state (BIP-68). */
const MAX_DELAY_BLOCKS = 65_535;
export const MAX_KEYS = 15;

export interface Member {
  name: string;
  device: string;
  key: AccountKey;
  findings: Finding[];
}

export interface Draft {
  step: 0 | 1 | 2;
  name: string;
  template: Template;
  scriptType: ScriptType;
  threshold: number;
  keyCount: number;
  heirThreshold: number;
  heirCount: number;
  /** What a decaying wallet needs after the delay. */
  laterThreshold: number;
  delay: string;
  delayUnit: keyof typeof BLOCKS_IN;
  /** By seat. A device has another key for each script type, so each type has seats of its own. */
  members: Record<string, Member | undefined>;
}

export interface Seat {
  id: string;
  title: string;
  heir: boolean;
  member: Member | undefined;
}

export const NEW_DRAFT: Draft = {
  step: 0,
  name: '',
  template: 'multisig',
  scriptType: 'p2wsh',
  threshold: 2,
  keyCount: 3,
  heirThreshold: 1,
  heirCount: 1,
  laterThreshold: 2,
  delay: '12',
  delayUnit: 'months',
  members: {},
};

export const TEMPLATE_DEFAULTS: Record<Template, Partial<Draft>> = {
  multisig: { scriptType: 'p2wsh', threshold: 2, keyCount: 3 },
  taproot: { scriptType: 'p2tr', threshold: 2, keyCount: 3 },
  inheritance: { scriptType: 'p2wsh', threshold: 2, keyCount: 3 },
  decaying: { scriptType: 'p2wsh', threshold: 3, keyCount: 3, laterThreshold: 2 },
};

export function hasDelay({ template }: Draft): boolean {
  return template === 'inheritance' || template === 'decaying';
}

/** Applies a change, and brings the numbers that depend on it back within reach. */
export function amend(draft: Draft, change: Partial<Draft>): Draft {
  const next = { ...draft, ...change };
  const threshold = Math.min(next.threshold, next.keyCount);
  const heirCount = Math.max(1, Math.min(next.heirCount, MAX_KEYS - next.keyCount));
  return {
    ...next,
    threshold,
    heirCount,
    heirThreshold: Math.min(next.heirThreshold, heirCount),
    laterThreshold: Math.max(1, Math.min(next.laterThreshold, threshold - 1)),
  };
}

/** Null unless it is a whole number of units that a lock can hold. */
export function delayBlocks({ delay, delayUnit }: Draft): number | null {
  const blocks = Number(delay) * BLOCKS_IN[delayUnit];
  return /^\d+$/.test(delay.trim()) && blocks >= 1 && blocks <= MAX_DELAY_BLOCKS ? blocks : null;
}

export function seatsOf(draft: Draft): Seat[] {
  const seats = (length: number, role: string): Seat[] =>
    Array.from({ length }, (_, index) => {
      const title = `${role} ${index + 1}`;
      const id = `${draft.scriptType} ${title}`;
      return { id, title, heir: role === 'Heir', member: draft.members[id] };
    });
  return [
    ...seats(draft.keyCount, 'Cosigner'),
    ...seats(draft.template === 'inheritance' ? draft.heirCount : 0, 'Heir'),
  ];
}

export function shapeOf(draft: Draft): PolicyShape {
  return { scriptType: draft.scriptType, plain: !hasDelay(draft), sorted: true, keyCount: seatsOf(draft).length };
}

/** What main needs to make the wallet; null while a seat is empty. */
export function designOf(draft: Draft): InputOf<'wallet.preview'> | null {
  const seats = seatsOf(draft);
  const cosigners = seats.flatMap(({ member }) =>
    member ? [{ name: member.name, device: member.device, key: keyExpression(member.key) }] : [],
  );
  if (cosigners.length < seats.length) return null;
  const { scriptType, threshold } = draft;
  if (!hasDelay(draft)) return { scriptType, cosigners, policy: { template: 'multisig', threshold } };

  const indexes = seats.map((_, index) => index);
  const owners = indexes.slice(0, draft.keyCount);
  const later =
    draft.template === 'inheritance'
      ? { threshold: draft.heirThreshold, cosigners: indexes.slice(draft.keyCount) }
      : { threshold: draft.laterThreshold, cosigners: owners };
  const delay = delayBlocks(draft);
  if (delay === null) return null;
  const stages = [
    { threshold, cosigners: owners },
    { ...later, delayBlocks: delay },
  ];
  return { scriptType, cosigners, policy: { template: 'stages', stages } };
}
