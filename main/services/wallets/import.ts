/** Brings a wallet in from a file, and accounts for all else that the file holds. */
import type { z } from 'zod';
import { groupDigits } from '../../../shared/amounts';
import type { ResultOf } from '../../../shared/api';
import type { ImportReport, walletMethods } from '../../../shared/api/wallets';
import { QuorateError } from '../../../shared/errors';
import { BRANCHES } from '../../../shared/policy';
import { count, isoDay } from '../../../shared/words';
import type { App } from '../context';
import { addWallet, previewWallet } from './add';
import { parseSince } from './birthday';
import { draftOfFile, type FileDraft } from './drafts';
import { type Birthday, sameName } from './record';

type Input<Name extends keyof typeof walletMethods> = z.output<(typeof walletMethods)[Name]['input']>;

/** The `since` that stands for the file's own start. */
const FROM_THE_FILE = 'file';

function startOf({ statedBirthday: start }: FileDraft): string | null {
  if (!start) return null;
  return 'height' in start ? `block ${groupDigits(start.height)}` : isoDay(start.time * 1000);
}

function reportOf(draft: FileDraft): ImportReport {
  const { labels, cosigners = [], next } = draft;
  const labelCount = labels.filter(({ label }) => label).length;
  const counted: [size: number, one: string, many?: string][] = [
    [labelCount, 'label'],
    [labels.filter(({ spendable }) => spendable === false).length, 'frozen coin'],
    [cosigners.filter((cosigner) => cosigner?.name).length, 'cosigner’s name', 'cosigners’ names'],
    [cosigners.filter((cosigner) => cosigner?.device).length, 'kind of device', 'kinds of device'],
  ];
  const indexes = BRANCHES.flatMap((branch) => (next[branch] ? [`${branch} ${groupDigits(next[branch] - 1)}`] : []));
  const start = startOf(draft);
  const taken = [
    ...counted.flatMap(([size, one, many]) => (size > 0 ? [count(size, one, many)] : [])),
    ...(indexes.length > 0 ? [`The highest address index in use: ${indexes.join(', ')}`] : []),
    ...(start ? [`Its start, ${start}`] : []),
  ];
  return { format: draft.format, labels: labelCount, start, taken, left: draft.left };
}

/** A file's own start shortens the scan only when asked: a wrong one would hide coins and say nothing. */
function birthdayOf({ statedBirthday }: FileDraft, since: string | undefined): Birthday {
  if (since?.trim() !== FROM_THE_FILE) return parseSince(since);
  if (!statedBirthday) {
    throw new QuorateError('bad-since', 'This file does not say when the wallet began. Give a date or a block height.');
  }
  return 'time' in statedBirthday ? parseSince(isoDay(statedBirthday.time * 1000)) : statedBirthday;
}

export async function previewImport(
  app: App,
  { content, key }: Input<'wallet.previewImport'>,
): Promise<ResultOf<'wallet.previewImport'>> {
  const draft = draftOfFile(content, app.network, key);
  const preview = await previewWallet(app, draft);
  const { suggestedName, findings } = draft;
  return { ...preview, ...reportOf(draft), suggestedName, findings: [...findings, ...preview.findings] };
}

export async function importWallet(
  app: App,
  { name, content, key, since }: Input<'wallet.import'>,
): Promise<ResultOf<'wallet.import'>> {
  const draft = draftOfFile(content, app.network, key);
  const view = await addWallet(app, { ...draft, name, birthday: birthdayOf(draft, since) });
  const report = reportOf(draft);
  const { suggestedName } = draft;
  const renamed = suggestedName && !sameName(suggestedName, name) ? [`Its name, "${suggestedName}"`] : [];
  return { ...view, ...report, left: [...renamed, ...report.left], findings: [...draft.findings, ...view.findings] };
}
