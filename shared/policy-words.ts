/** A spending policy in plain words. */

import { groupDigits } from './amounts';
import { fewestSigners } from './fewest-signers';
import type { KeyGroup, SpendPath } from './policy';
import { count, listWords, utcMinute } from './words';

/** On average: a delay in blocks is only ever "about" a time. */
export const SECONDS_PER_BLOCK = 600;
export const BLOCKS_PER_DAY = 144;
export const BLOCKS_IN = { months: 4380, weeks: 1008, days: BLOCKS_PER_DAY, blocks: 1 } as const;

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const YEAR = 365 * DAY;
const MONTH = YEAR / 12;

function describeSeconds(seconds: number): string {
  const about = (unit: string, size: number): string => `about ${count(Math.round(seconds / size), unit)}`;
  if (seconds >= 2 * YEAR || Math.round(seconds / MONTH) === 12) return about('year', YEAR);
  if (seconds >= 60 * DAY) return about('month', MONTH);
  if (seconds >= 2 * DAY || seconds === DAY) return about('day', DAY);
  return seconds >= HOUR ? about('hour', HOUR) : about('minute', MINUTE);
}

/** Such as "about 6 months". */
export function describeBlocks(blocks: number): string {
  return describeSeconds(blocks * SECONDS_PER_BLOCK);
}

/** People, not places: a cosigner who stands in two groups counts once. */
export function signaturesNeeded({ groups }: Pick<SpendPath, 'groups'>): number {
  return fewestSigners(groups).count;
}

export function canSignWithout({ groups }: Pick<SpendPath, 'groups'>, ...absent: number[]): boolean {
  return groups.every(
    ({ threshold, keyIndexes }) => keyIndexes.filter((each) => !absent.includes(each)).length >= threshold,
  );
}

/** For a cosigner that nobody has named. People count from 1. */
export function unnamedCosigner(index: number): string {
  return `Cosigner ${index + 1}`;
}

function describeGroup({ threshold, keyIndexes }: KeyGroup, names: readonly string[]): string {
  const members = keyIndexes.map((index) => names[index] ?? unnamedCosigner(index));
  return threshold === members.length ? listWords(members) : `any ${threshold} of ${listWords(members)}`;
}

/** Where groups overlap, their thresholds read as more people than it takes. */
function describeOverlap({ groups }: SpendPath, names: readonly string[]): string {
  const fewest = fewestSigners(groups);
  if (fewest.count === groups.reduce((places, { threshold }) => places + threshold, 0)) return '';
  if (!fewest.keyIndexes) return ` (${fewest.count} of them may be enough)`;
  const who = describeGroup({ threshold: fewest.count, keyIndexes: fewest.keyIndexes }, names);
  return ` (${who} ${fewest.count === 1 ? 'alone is' : 'together are'} enough)`;
}

/** Such as "Any 2 of Home, Bank and Office". `names` is by key index. */
export function describeWho(path: SpendPath, names: readonly string[]): string {
  const [first, ...others] = path.groups;
  const who = path.groups.map((group) => describeGroup(group, names)).join(', with ') + describeOverlap(path, names);
  if (!first) return who;
  if (first.threshold < first.keyIndexes.length) return `A${who.slice(1)}`;
  if (path.musig2) return others.length > 0 ? `${who}, in two rounds` : `${who} together, in two rounds`;
  return others.length > 0 ? who : `${who} ${first.threshold === 1 ? 'alone' : 'together'}`;
}

/** Such as "Once a coin has not moved for about 1 year (52,560 blocks)". */
export function describeWhen({ olderBlocks, olderSeconds, afterHeight, afterTime }: SpendPath): string {
  const conditions: string[] = [];
  if (afterHeight !== null) conditions.push(`after block ${groupDigits(afterHeight)}`);
  if (afterTime !== null) conditions.push(`after ${utcMinute(afterTime * 1000)}`);
  if (olderBlocks !== null) {
    conditions.push(`once a coin has not moved for ${describeBlocks(olderBlocks)} (${count(olderBlocks, 'block')})`);
  }
  if (olderSeconds !== null) conditions.push(`once a coin has not moved for ${describeSeconds(olderSeconds)}`);
  const when = conditions.join(', and ') || 'at any time';
  return when.charAt(0).toUpperCase() + when.slice(1);
}

export function isDelayed({ olderBlocks, olderSeconds, afterHeight, afterTime }: SpendPath): boolean {
  return (olderBlocks ?? olderSeconds ?? afterHeight ?? afterTime) !== null;
}

function isWithin({ groups: [few] }: SpendPath, wider: SpendPath): boolean {
  const [group] = wider.groups;
  if (!few || !group || isDelayed(wider)) return false;
  return few.threshold >= group.threshold && few.keyIndexes.every((keyIndex) => group.keyIndexes.includes(keyIndex));
}

/** Such as "2 of 3", or "3 of 3, later 2 of 3". */
export function summarisePaths(paths: readonly SpendPath[]): string {
  if (paths.length > 3 || paths.some(({ groups }) => groups.length > 1)) {
    return `${count(paths.length, 'way')} to spend`;
  }
  // MuSig2 is only a cheaper way for some of those who can sign by the script.
  const [joint, script] = paths;
  if (paths.length === 2 && joint?.musig2 && script && isWithin(joint, script)) return summarisePaths([script]);
  const quorums = paths.map((path, at) => {
    const keys = path.groups[0]?.keyIndexes.length ?? 0;
    const lead = isDelayed(path) ? 'later ' : at > 0 ? 'or ' : '';
    return lead + (keys === 1 ? '1 key' : `${signaturesNeeded(path)} of ${keys}`);
  });
  return quorums.join(', ');
}
