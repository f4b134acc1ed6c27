/** Labels converge: each carries the time of its last change, and the latest wins on every side. */
import type { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { MAX_LABEL_LENGTH } from '../../../shared/limits';
import { labelId } from '../../formats/labels';
import { digestOf } from '../../remote/nostr/parts';
import { collection, type Reader, type Writer } from '../../store/records';
import type { App } from '../context';
import { LABELS, setLabel } from '../labels/store';
import { type MessageOf, stampedLabel } from './messages';
import { stampAfter, supersedes } from './stamps';

type StampedLabel = z.infer<typeof stampedLabel>;

const MAX_LABELS = 100_000;

/** Each label as peers last heard of it. A removed one stays, with no text, or a peer would bring it back. */
const STAMPED = collection('remote-label', stampedLabel);

/** Labels are set in many places, so a change is found by comparing. */
async function localChanges(reader: Reader, walletId: string): Promise<Map<string, StampedLabel>> {
  const [labels, stamped] = [await reader.list(LABELS, walletId), await reader.list(STAMPED, walletId)];
  const changes = new Map<string, StampedLabel>();
  for (const id of new Set([...labels.keys(), ...stamped.keys()])) {
    const [label, held] = [labels.get(id), stamped.get(id)];
    const text = label?.label?.slice(0, MAX_LABEL_LENGTH) ?? '';
    if (text === (held?.text ?? '')) continue;
    const change = stampedLabel.safeParse({ ...held, ...label, text, at: stampAfter(held?.at) }).data;
    if (change && id === labelId(change.type, change.ref)) changes.set(id, change);
  }
  return changes;
}

export async function stampLabels(app: App, walletId: string): Promise<void> {
  if ((await app.store.read((reader) => localChanges(reader, walletId))).size === 0) return;
  await app.store.write(async (writer) => writer.putMany(STAMPED, walletId, await localChanges(writer, walletId)));
}

/** In up to sixteen messages, so that one change does not send them all again. */
export async function labelMessages(reader: Reader, walletId: string): Promise<MessageOf<'labels'>[]> {
  const buckets = new Map<string, StampedLabel[]>();
  for (const [id, label] of [...(await reader.list(STAMPED, walletId))].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const bucket = digestOf(id).charAt(0);
    if (!buckets.get(bucket)?.push(label)) buckets.set(bucket, [label]);
  }
  return [...buckets.values()].map((labels) => ({ type: 'labels', labels }));
}

export async function takeLabels(writer: Writer, walletId: string, { labels }: MessageOf<'labels'>): Promise<void> {
  const changed = await localChanges(writer, walletId);
  const stamped = await writer.list(STAMPED, walletId);
  for (const label of labels) {
    const id = labelId(label.type, label.ref);
    const held = changed.get(id) ?? stamped.get(id);
    if (!supersedes(label, held)) continue;
    changed.set(id, label);
    if (label.text !== held?.text) await setLabel(writer, walletId, label.type, label.ref, label.text);
  }
  const added = [...changed.keys()].filter((id) => !stamped.has(id)).length;
  if (added > 0 && stamped.size + added > MAX_LABELS) {
    throw new QuorateError('too-large', 'A wallet may share at most 100,000 labels, and a peer sent more.');
  }
  await writer.putMany(STAMPED, walletId, changed);
}
