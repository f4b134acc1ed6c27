import { timingSafeEqual } from 'node:crypto';
import type { Invitation } from '../../../shared/api/remote';
import { QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { plainText } from '../../../shared/text';
import { decodeText } from '../../formats/text/decode';
import { type InvitationContent, pairingCode, readInvitation, writeInvitation } from '../../remote/nostr/invitation';
import { newSecretKey, publicKeyOf } from '../../remote/nostr/keys';
import { GLOBAL, type Writer } from '../../store/records';
import type { App } from '../context';
import { listWallets, loadWallet, sameName } from '../wallets/record';
import type { MessageOf } from './messages';
import {
  amendLink,
  findLink,
  forgetLink,
  GROUPS,
  type Group,
  LINKS,
  type Link,
  listGroups,
  listLinks,
  newGroup,
  randomId,
} from './records';
import { changeSettings, chosenRelays, noRelay, storedSettings } from './settings';
import { checkNameFree, dropKeysOf } from './setup';

/** Long enough for either side to be away for a week. */
const INVITATION_MS = 10 * 86_400_000;

function newLink(fields: Pick<Link, 'groupId' | 'role' | 'forSetup' | 'secret' | 'expiresAt'>): Link {
  return {
    id: randomId(),
    secretKey: newSecretKey(),
    createdAt: Date.now(),
    peerKey: null,
    code: null,
    name: '',
    contested: false,
    acceptedHere: false,
    acceptedThere: false,
    sameWallet: false,
    ended: null,
    heardAt: null,
    problem: null,
    indexes: { receive: 0, change: 0 },
    ...fields,
  };
}

export async function groupOfWallet(writer: Writer, walletRef: string): Promise<Group> {
  const { id: walletId, name } = (await loadWallet(writer, walletRef)).record;
  const held = (await listGroups(writer)).find((each) => each.walletId === walletId);
  if (held) return held;
  const group = newGroup({ name, walletId, setup: null });
  await writer.put(GROUPS, GLOBAL, group.id, group);
  return group;
}

export function invite(app: App, ref: string): Promise<Invitation> {
  return app.store.write(async (writer) => {
    const pending = (await listGroups(writer)).find(
      ({ id, name, walletId, setup }) => !walletId && setup?.leading && (id === ref || sameName(name, ref)),
    );
    const group = pending ?? (await groupOfWallet(writer, ref));
    const relays = await chosenRelays(app, writer);
    if (relays.length === 0) throw noRelay();
    const terms = { secret: randomId(16), forSetup: Boolean(pending), expiresAt: Date.now() + INVITATION_MS };
    const link = newLink({ groupId: group.id, role: 'inviter', ...terms });
    await writer.put(LINKS, GLOBAL, link.id, link);
    const invitation = writeInvitation({ key: publicKeyOf(link.secretKey), relays, network: app.network, ...terms });
    return { invitation, peerId: link.id, expiresAt: link.expiresAt };
  });
}

export function checkedInvitation(app: App, content: Uint8Array): InvitationContent {
  checkSize('walletFile', content.length);
  const invitation = readInvitation(decodeText(content));
  if (invitation.network !== app.network) {
    throw new QuorateError(
      'wrong-network',
      `This invitation is for ${invitation.network}, and Quorate is on ${app.network}.`,
    );
  }
  if (invitation.expiresAt < Date.now()) {
    throw new QuorateError('invitation-expired', 'This invitation has expired. Ask for a new one.');
  }
  return invitation;
}

/** With the name of a wallet that is here already, the peer must turn out to have the same one. */
async function groupToJoin(writer: Writer, name: string, forSetup: boolean): Promise<Group> {
  const existing = (await listWallets(writer)).find(({ record }) => sameName(record.name, name));
  if (existing && !forSetup) return groupOfWallet(writer, existing.record.id);
  await checkNameFree(writer, name);
  const setup = forSetup ? { leading: false, plan: null, keys: [], at: 0, offered: null } : null;
  const group = newGroup({ name, walletId: null, setup });
  await writer.put(GROUPS, GLOBAL, group.id, group);
  return group;
}

export async function joinByInvitation(app: App, invitation: InvitationContent, name: string): Promise<string> {
  const { key: peerKey, secret, forSetup, expiresAt, relays } = invitation;
  const link = newLink({ groupId: '', role: 'guest', forSetup, secret, expiresAt });
  const code = await pairingCode(secret, peerKey, publicKeyOf(link.secretKey));
  await app.store.write(async (writer) => {
    if ((await listLinks(writer)).some((each) => each.secret === secret)) {
      throw new QuorateError(
        'invitation-used',
        'This invitation was made or taken here already. Each is for one other person.',
      );
    }
    const group = await groupToJoin(writer, name, forSetup);
    await changeSettings(writer, { relays: [...(await storedSettings(writer)).relays, ...relays] });
    await writer.put(LINKS, GLOBAL, link.id, { ...link, groupId: group.id, peerKey, code });
  });
  return link.id;
}

/** The first to show the secret becomes the peer. A second is only noted, as a sign that the invitation leaked. */
export async function takeHello(app: App, link: Link, from: string, hello: MessageOf<'hello'>): Promise<void> {
  const [shown, secret] = [Buffer.from(hello.secret), Buffer.from(link.secret)];
  if (link.role !== 'inviter' || shown.length !== secret.length || !timingSafeEqual(shown, secret)) return;
  const code = link.peerKey ? null : await pairingCode(link.secret, publicKeyOf(link.secretKey), from);
  await app.store.write(async (writer) => {
    const held = await writer.get(LINKS, GLOBAL, link.id);
    if (!held || held.peerKey === from) return;
    if (held.peerKey) await amendLink(writer, link.id, { contested: true });
    else if (held.expiresAt >= Date.now())
      await amendLink(writer, link.id, { peerKey: from, code, name: plainText(hello.name) });
  });
}

export async function acceptPeer(writer: Writer, id: string): Promise<void> {
  const link = await findLink(writer, id);
  if (link.ended)
    throw new QuorateError('peer-left', 'This peer has ended the pairing. A new invitation starts another.');
  if (!link.code) {
    throw new QuorateError('not-joined', 'Nobody has taken this invitation yet, so there is no code to compare.');
  }
  await amendLink(writer, id, { acceptedHere: true });
}

export async function endLink(writer: Writer, link: Link): Promise<void> {
  await dropKeysOf(writer, link);
  if (!link.peerKey || link.ended === 'there') await forgetLink(writer, link.id);
  else await amendLink(writer, link.id, { ended: 'here' });
}

export async function endGroup(writer: Writer, groupId: string): Promise<void> {
  for (const link of await listLinks(writer)) if (link.groupId === groupId) await endLink(writer, link);
  await writer.delete(GROUPS, GLOBAL, groupId);
}

export async function removePeer(writer: Writer, id: string): Promise<void> {
  const link = await findLink(writer, id);
  const group = await writer.get(GROUPS, GLOBAL, link.groupId);
  // Without the inviter, a wallet that has not arrived never will.
  if (link.role === 'guest' && !group?.walletId) await endGroup(writer, link.groupId);
  else await endLink(writer, link);
}

/** A deleted wallet takes its pairings with it. */
export async function endOrphans(app: App): Promise<void> {
  const orphans = await app.store.read(async (reader) => {
    const live = new Set((await listGroups(reader)).map(({ id }) => id));
    return [...(await reader.list(GROUPS, GLOBAL)).keys()].filter((id) => !live.has(id));
  });
  for (const id of orphans) await app.store.write((writer) => endGroup(writer, id));
}
