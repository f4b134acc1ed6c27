import type { InputOf } from '../../../shared/api';
import type { SetupDraft } from '../../../shared/api/setup';
import { deviceById, deviceRefusal, type PolicyShape } from '../../../shared/devices';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import { keyExpression, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { BLOCKS_IN } from '../../../shared/policy-words';
import { plainText } from '../../../shared/text';
import { listWords, said, t } from '../../language';

export type Template = SetupDraft['template'];

/** The longest relative lock that a transaction can state (BIP-68). */
const MAX_DELAY_BLOCKS = 65_535;
export const MAX_KEYS = 15;

export type Draft = SetupDraft;
export type Member = Draft['members'][string];

export interface StepProps {
  draft: Draft;
  change(change: Partial<Draft>): void;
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
  musig: { scriptType: 'p2tr', threshold: 2, keyCount: 3 },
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
    ...seats(draft.keyCount, t('Cosigner')),
    ...seats(draft.template === 'inheritance' ? draft.heirCount : 0, t('Heir')),
  ];
}

/** How far an unfinished set-up has come. */
export function progressWords(draft: Draft): string {
  const seats = seatsOf(draft);
  const added = seats.filter(({ member }) => member).length;
  return t('{trim} has {added} of its {seats} keys. Go on where you left off, or start over.', {
    trim: plainText(draft.name.trim()) || t('Your new wallet'),
    added,
    seats: seats.length,
  });
}

export function shapeOf(draft: Draft, network: Network): PolicyShape {
  const { scriptType, template, keyCount } = draft;
  const taproot = scriptType === 'p2tr';
  // Unless one owner holds its key path, a taproot wallet has an unspendable key too.
  const musig2 = template === 'musig';
  const unspendable = taproot && !musig2 && !(hasDelay(draft) && keyCount === 1);
  return {
    scriptType,
    plain: !hasDelay(draft) && !taproot,
    sorted: true,
    keyCount: seatsOf(draft).length + Number(unspendable),
    keyUses: template === 'decaying' ? 2 * keyCount : undefined,
    network,
    musig2,
    musigKeys: musig2 ? draft.threshold : 0,
    branches: template === 'decaying' ? 'pairs' : 'usual',
  };
}

/** The rules may have changed since a key was added, and its device may no longer suit them. */
export function seatFindings(draft: Draft, network: Network): Finding[] {
  const members = seatsOf(draft).flatMap(({ member }) => member ?? []);
  const unfit = members.flatMap(({ name, device }): Finding[] => {
    const refusal = deviceRefusal(deviceById(device), shapeOf(draft, network));
    const message = t(
      '{name} could not sign for this wallet. {refusal} Remove that key, or go back and change the rules.',
      { name, refusal: said(refusal ?? '') },
    );
    return refusal ? [{ code: 'unsupported-device', severity: 'block', message }] : [];
  });
  const shared = [...new Set(members.map(({ key }) => key.fingerprint))].flatMap((fingerprint): Finding[] => {
    const names = members.filter(({ key }) => key.fingerprint === fingerprint).map(({ name }) => name);
    if (names.length < 2 || fingerprint === UNKNOWN_FINGERPRINT) return [];
    const message = t(
      '{names} come from one device or seed. Whoever has it signs for each, and losing it loses each. Give each cosigner a device of its own.',
      { names: listWords(names) },
    );
    return [{ code: 'shared-fingerprint', severity: 'warn', message }];
  });
  return [...unfit, ...shared, ...members.flatMap(({ findings }) => findings)];
}

/** What main needs to make the wallet; null while a seat is empty. */
export function designOf(draft: Draft): InputOf<'wallet.preview'> | null {
  const seats = seatsOf(draft);
  const cosigners = seats.flatMap(({ member }) =>
    member ? [{ name: member.name, device: member.device, key: keyExpression(member.key) }] : [],
  );
  if (cosigners.length < seats.length) return null;
  const { scriptType, threshold } = draft;
  const indexes = seats.map((_, index) => index);
  if (draft.template === 'musig') {
    return { scriptType, cosigners, policy: { template: 'musig', threshold, usual: indexes.slice(0, threshold) } };
  }
  if (!hasDelay(draft)) return { scriptType, cosigners, policy: { template: 'multisig', threshold } };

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
