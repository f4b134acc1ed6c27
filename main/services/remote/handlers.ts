import type { Peer, RemoteSettings, RemoteSetup, remoteMethods } from '../../../shared/api/remote';
import { must } from '../../../shared/errors';
import type { Writer } from '../../store/records';
import type { App, Handlers } from '../context';
import { relayConnections } from './connections';
import { sharePayment } from './offer-payments';
import { acceptPeer, checkedInvitation, endGroup, invite, joinByInvitation, removePeer } from './pairing';
import { listPeers } from './peers';
import { listGroups } from './records';
import { changeSettings, chosenRelays, relayOverride, storedSettings } from './settings';
import { addOwnKey, confirmSetup, findSetup, isOpenSetup, setupView, startSetup } from './setup';
import { declinePayment, inboxOf, sharingOf } from './sharing';
import { syncPeers } from './sync';

async function change<T>(app: App, work: (writer: Writer) => Promise<T>): Promise<T> {
  const result = await app.store.write(work);
  app.emit({ type: 'changed', topic: 'remote' });
  return result;
}

function settingsOf(app: App): Promise<RemoteSettings> {
  return app.store.read(async (reader) => ({
    relays: app.use(relayConnections).status(await chosenRelays(app, reader)),
    overridden: relayOverride(app) !== undefined,
    name: (await storedSettings(reader)).name,
  }));
}

async function showPeer(app: App, id: string): Promise<Peer> {
  return must(
    (await app.store.read(listPeers)).find((peer) => peer.id === id),
    'a peer',
  );
}

async function showSetup(app: App, ref: string): Promise<RemoteSetup> {
  return setupView(app, await app.store.read((reader) => findSetup(reader, ref)));
}

export const remoteHandlers: Handlers<typeof remoteMethods> = {
  'remote.settings': settingsOf,
  async 'remote.configure'(app, settings) {
    await change(app, (writer) => changeSettings(writer, settings));
    return settingsOf(app);
  },
  async 'remote.list'(app) {
    const setups = (await app.store.read(listGroups)).filter(isOpenSetup).map((group) => setupView(app, group));
    return { setups: await Promise.all(setups), peers: await app.store.read(listPeers) };
  },
  'remote.invite': (app, { wallet }) => invite(app, wallet),
  async 'remote.readInvitation'(app, { content }) {
    const { relays, forSetup, expiresAt } = checkedInvitation(app, content);
    return { relays, forSetup, expiresAt };
  },
  async 'remote.join'(app, { content, name }) {
    const invitation = checkedInvitation(app, content);
    return { ...(await showPeer(app, await joinByInvitation(app, invitation, name))), relays: invitation.relays };
  },
  async 'remote.sync'(app, _, { signal, progress }) {
    progress({ message: 'Exchanging messages with the relays' });
    const counts = await syncPeers(app, true, signal);
    return { ...counts, peers: await app.store.read(listPeers), relays: (await settingsOf(app)).relays };
  },
  async 'remote.accept'(app, { peer }) {
    await change(app, (writer) => acceptPeer(writer, peer));
    return showPeer(app, peer);
  },
  async 'remote.remove'(app, { peer }) {
    await change(app, (writer) => removePeer(writer, peer));
    return {};
  },

  'remote.startSetup': async (app, input) => showSetup(app, await change(app, (writer) => startSetup(writer, input))),
  async 'remote.addKey'(app, input) {
    await change(app, (writer) => addOwnKey(app, writer, input));
    return showSetup(app, input.setup);
  },
  'remote.confirmSetup': async (app, input) => ({ walletId: await confirmSetup(app, input) }),
  async 'remote.abandonSetup'(app, { setup }) {
    await change(app, async (writer) => endGroup(writer, (await findSetup(writer, setup)).id));
    return {};
  },

  async 'remote.share'(app, { id, note }) {
    await sharePayment(app, id, note);
    return sharingOf(app, id);
  },
  async 'remote.decline'(app, { id, reason }) {
    await change(app, (writer) => declinePayment(writer, id, reason));
    return sharingOf(app, id);
  },
  'remote.sharing': (app, { id }) => sharingOf(app, id),
  'remote.inbox': async (app, { wallet }) => ({ payments: await inboxOf(app, wallet) }),
};
