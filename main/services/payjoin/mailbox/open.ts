import type { z } from 'zod';
import type { payjoinMethods } from '../../../../shared/api/payjoin';
import { toHex } from '../../../bitcoin/hash';
import { newSecret, publicKeyOf } from '../../../bitcoin/payjoin/v2/hpke';
import { mailboxUrl, writeMailbox } from '../../../bitcoin/payjoin/v2/mailbox';
import { writeUri } from '../../../formats/uri';
import { fetchGatewayKey } from '../../../remote/directory';
import type { App, Call } from '../../context';
import { openSource } from '../../node/connection';
import { nodeProxy } from '../../node/settings';
import { newId } from '../../payments/new-record';
import { trySync, widenWatch } from '../../sync/sync';
import { openWallet } from '../../wallets/record';
import { issueInvoice } from '../invoice';
import { mempoolOf } from '../receive';
import { advance, isReceiving, RECEIVING, type Receiving } from './records';
import { checkApart, chosenServer, storedKey } from './servers';

type OpenInput = z.output<(typeof payjoinMethods)['payjoin.open']['input']>;

export async function openMailbox(app: App, input: OpenInput, { signal }: Call): Promise<Receiving> {
  const walletId = (await openWallet(app, input.wallet)).record.id;
  const directory = await chosenServer(app, 'directory', input.directory);
  const relay = await chosenServer(app, 'relay', input.relay);
  checkApart(relay, directory);
  const held = input.reuse
    ? await app.store.read((reader) => reader.list(RECEIVING, walletId))
    : new Map<string, Receiving>();
  const same = [...held.values()].find(
    (each) =>
      isReceiving(each) &&
      each.sats === input.sats &&
      each.label === input.label &&
      new URL(each.url).origin === directory.origin,
  );
  if (same) {
    await advance(app, RECEIVING, same, { relay: relay.href });
    return same;
  }

  // With no node to test an original, every sender would be turned away.
  mempoolOf(await openSource(app, { signal }));
  const gateway = await fetchGatewayKey(directory, { relay, proxy: await nodeProxy(app), signal });
  const secret = newSecret();
  const receiverKey = publicKeyOf(secret);
  const url = mailboxUrl(directory, receiverKey);
  const expiresAt = Math.ceil(Date.now() / 1000) + input.waitSeconds;
  // We never replace our output, so a directory must not be able to for a version 1 sender.
  const payjoin = { endpoint: writeMailbox({ url, receiverKey, gateway, expiresAt }), substitution: false };
  const session = await app.store.write(async (writer) => {
    const { address, place, sats, label } = await issueInvoice(writer, input);
    const opened: Receiving = {
      id: newId(),
      walletId,
      secret: toHex(secret),
      url: url.href,
      relay: relay.href,
      gateway: storedKey(gateway),
      createdAt: Date.now(),
      deadline: expiresAt * 1000,
      problem: null,
      state: 'listening',
      place,
      sats,
      label,
      uri: writeUri({ address, amountSats: sats, label, payjoin }),
      replyKey: null,
      paymentId: null,
      answer: null,
      fallback: null,
    };
    await writer.put(RECEIVING, walletId, opened.id, opened);
    return opened;
  });
  await widenWatch(app, walletId);
  await trySync(app, walletId);
  return session;
}
