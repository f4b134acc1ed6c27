/** Set-up at a distance. The leader gathers the keys, and each side builds the descriptor from them by itself. */
import type { z } from 'zod';
import type { RemoteSetup, remoteMethods } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { keyExpression } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { duplicateKey } from '../../bitcoin/descriptor/refusals';
import { toHex } from '../../bitcoin/hash';
import { parseAccountKey } from '../../bitcoin/keys/account';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import { GLOBAL, type Reader, type Writer } from '../../store/records';
import type { App } from '../context';
import { type Draft, previewWallet } from '../wallets/add';
import { draftOfDesign, readCosignerKey } from '../wallets/drafts';
import { listWalletRecords, sameName } from '../wallets/record';
import type { MessageOf } from './messages';
import { amendLink, GROUPS, type Group, LINKS, type Link, listGroups, newGroup, type Setup } from './records';
import { storedSettings } from './settings';
import { adoptWallet, deviceHere } from './shared-wallet';
import { stampAfter } from './stamps';

type Input<Name extends keyof typeof remoteMethods> = z.output<(typeof remoteMethods)[Name]['input']>;
type SetupKey = MessageOf<'key'>['key'];
export type SetupGroup = Group & { setup: Setup };

export const isOpenSetup = (group: Group): group is SetupGroup => group.setup !== null && group.walletId === null;
const isFull = ({ plan, keys }: Setup): boolean => keys.length === plan?.keyCount;
const pointOf = ({ key }: SetupKey): string => toHex(decodeXpub(parseAccountKey(key).xpub).publicKey.subarray(1));

function save(writer: Writer, group: SetupGroup, change: Partial<Setup>): Promise<void> {
  return writer.put(GROUPS, GLOBAL, group.id, { ...group, setup: { ...group.setup, ...change } });
}

function draftOf({ plan, keys }: Setup, network: Network): Draft | null {
  if (keys.length !== plan?.keyCount) return null;
  const cosigners = keys.map(({ key, name, device }) => ({ key, device: deviceHere(device), name: name || undefined }));
  const policy = { template: 'multisig', threshold: plan.threshold } as const;
  return draftOfDesign({ scriptType: plan.scriptType, cosigners, policy }, network);
}

function checkedKey(app: App, setup: Setup, given: Omit<Input<'remote.addKey'>, 'setup'>): SetupKey {
  if (!setup.plan) {
    throw new QuorateError(
      'setup-not-ready',
      'The plan for this wallet has not come yet. It does once both sides have accepted.',
    );
  }
  const read = readCosignerKey(given.key, setup.plan.scriptType, app.network);
  const name = plainText(given.name ?? read.name ?? '').slice(0, 100);
  return { key: keyExpression(read.key), name, device: given.device ?? read.device ?? 'other' };
}

function setupFull(): QuorateError {
  return new QuorateError('setup-full', 'This wallet has all its keys. To change one, start the set-up again.');
}

/** A guest has one place, so a second key from them takes the place of their first. Once full, nothing changes. */
async function seat(app: App, writer: Writer, group: SetupGroup, key: SetupKey, linkId: string | null): Promise<void> {
  if (group.setup.keys.some((held) => held.linkId === linkId && held.key === key.key)) return;
  if (isFull(group.setup)) throw setupFull();
  const others = group.setup.keys.filter((held) => linkId === null || held.linkId !== linkId);
  if (others.some((held) => pointOf(held) === pointOf(key))) throw duplicateKey('This key is in the wallet already.');
  const change = { keys: [...others, { ...key, linkId }], at: stampAfter(group.setup.at) };
  draftOf({ ...group.setup, ...change }, app.network);
  await save(writer, group, change);
}

export async function findSetup(reader: Reader, ref: string): Promise<SetupGroup> {
  const found = (await listGroups(reader))
    .filter(isOpenSetup)
    .find(({ id, name }) => id === ref || sameName(name, ref));
  if (found) return found;
  throw new QuorateError('no-such-setup', `No wallet named "${plainText(ref)}" is being set up with remote cosigners.`);
}

export async function checkNameFree(reader: Reader, name: string): Promise<void> {
  const taken = [...(await listWalletRecords(reader)), ...(await listGroups(reader))];
  if (!taken.some((each) => sameName(each.name, name))) return;
  throw new QuorateError('name-taken', `A wallet is already named "${plainText(name)}". Choose another name.`);
}

export async function startSetup(writer: Writer, { name, ...plan }: Input<'remote.startSetup'>): Promise<string> {
  if (plan.threshold > plan.keyCount) {
    throw new QuorateError('bad-threshold', `${plan.threshold} signatures cannot come from ${plan.keyCount} keys.`);
  }
  await checkNameFree(writer, name);
  const group = newGroup({ name, walletId: null, setup: { leading: true, plan, keys: [], at: 1, offered: null } });
  await writer.put(GROUPS, GLOBAL, group.id, group);
  return group.id;
}

export async function addOwnKey(
  app: App,
  writer: Writer,
  { setup: ref, ...given }: Input<'remote.addKey'>,
): Promise<void> {
  const group = await findSetup(writer, ref);
  const key = checkedKey(app, group.setup, {
    ...given,
    name: given.name ?? ((await storedSettings(writer)).name || undefined),
  });
  if (group.setup.leading) return seat(app, writer, group, key, null);
  if (isFull(group.setup)) throw setupFull();
  await save(writer, group, { offered: { key, at: stampAfter(group.setup.offered?.at) } });
}

export async function takeKey(app: App, writer: Writer, link: Link, { key, at }: MessageOf<'key'>): Promise<void> {
  const group = await writer.get(GROUPS, GLOBAL, link.groupId);
  if (!group?.setup || link.role !== 'inviter' || !link.forSetup) return;
  // A relay could hold back a key that the guest has since withdrawn, and deliver it last.
  if (at < ((await writer.get(LINKS, GLOBAL, link.id))?.keyAt ?? 0)) return;
  await seat(app, writer, { ...group, setup: group.setup }, checkedKey(app, group.setup, key), link.id);
  await amendLink(writer, link.id, { keyAt: at });
}

export async function takeSetup(
  app: App,
  writer: Writer,
  link: Link,
  { plan, keys, at }: MessageOf<'setup'>,
): Promise<void> {
  const group = await writer.get(GROUPS, GLOBAL, link.groupId);
  if (!group || !isOpenSetup(group) || link.role !== 'guest' || at <= group.setup.at) return;
  // What people are comparing must not change under them, nor the plan that a key was given for.
  if (isFull(group.setup) || (group.setup.plan && JSON.stringify(group.setup.plan) !== JSON.stringify(plan))) {
    throw new QuorateError('setup-changed', 'The set-up was changed after it was agreed. Start it again.');
  }
  if (keys.length > plan.keyCount || plan.threshold > plan.keyCount) {
    throw new QuorateError('bad-message', 'The set-up does not fit its own plan.');
  }
  const next = { ...group.setup, plan, at };
  next.keys = keys.map((key) => ({ ...checkedKey(app, next, key), linkId: link.id }));
  draftOf(next, app.network);
  await save(writer, group, next);
}

export async function dropKeysOf(writer: Writer, link: Link): Promise<void> {
  const group = await writer.get(GROUPS, GLOBAL, link.groupId);
  if (!group || !isOpenSetup(group) || !group.setup.leading || isFull(group.setup)) return;
  const keys = group.setup.keys.filter(({ linkId }) => linkId !== link.id);
  await save(writer, group, { keys, at: stampAfter(group.setup.at) });
}

export async function setupView(app: App, { id, name, setup }: SetupGroup): Promise<RemoteSetup> {
  const draft = draftOf(setup, app.network);
  const preview = draft && (await previewWallet(app, draft));
  const keys = setup.keys.map(({ key, linkId, ...each }) => ({
    name: each.name,
    fingerprint: parseAccountKey(key).fingerprint,
    ours: linkId === null || key === setup.offered?.key.key,
  }));
  return {
    id,
    name,
    leading: setup.leading,
    plan: setup.plan,
    keys,
    contributed: setup.offered !== null || keys.some(({ ours }) => ours),
    result: preview && { descriptor: preview.descriptor, shortId: preview.shortId, firstAddress: preview.firstAddress },
  };
}

/** Until this, there is no wallet here, and so no address to pay. */
export async function confirmSetup(
  app: App,
  { setup: ref, firstAddress }: Input<'remote.confirmSetup'>,
): Promise<string> {
  const group = await app.store.read((reader) => findSetup(reader, ref));
  const draft = draftOf(group.setup, app.network);
  if (!draft) throw new QuorateError('setup-not-ready', 'Some keys have not come yet.');
  const { leading, keys, offered } = group.setup;
  if (!leading && !keys.some(({ key }) => key === offered?.key.key)) {
    throw new QuorateError(
      'key-left-out',
      'Your key is not in this wallet, so you could not sign for it. Do not use it.',
    );
  }
  if (firstAddress.replace(/\s/g, '') !== draft.wallet.addressAt({ branch: 'receive', index: 0 })) {
    throw new QuorateError(
      'address-mismatch',
      "That is not this wallet's first address. If it was copied rightly, a key was swapped: pay nothing in, and start again.",
    );
  }
  return adoptWallet(app, group, draft, { time: Math.floor(group.createdAt / 1000) });
}
