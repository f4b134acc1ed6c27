import type { AddressInfo } from 'node:net';
import type { z } from 'zod';
import type { PayjoinReceipt, payjoinMethods } from '../../../shared/api/payjoin';
import { QuorateError } from '../../../shared/errors';
import { checkEndpoint } from '../../bitcoin/payjoin/endpoint';
import { writeUri } from '../../formats/uri';
import type { App, Call, Handlers, Resource } from '../context';
import { openSource } from '../node/connection';
import { trySync, widenWatch } from '../sync/sync';
import { broadcastOriginal } from './fallback';
import { issueInvoice } from './invoice';
import { mailboxHandlers } from './mailbox/handlers';
import { mempoolOf } from './receive';
import { OFF, PayjoinReceiver } from './receiver';
import { sendPayjoin } from './send';
import { listenForSenders } from './server';

type ListenInput = z.output<(typeof payjoinMethods)['payjoin.listen']['input']>;

/** The last receiver is the current one. Earlier ones may still have a fallback to broadcast. */
const LISTENING: Resource<{ receivers: PayjoinReceiver[]; opening: boolean }> = {
  lifetime: 'unlocked',
  open: () => ({ receivers: [], opening: false }),
  async close({ receivers }) {
    await Promise.all(receivers.map((receiver) => receiver.close()));
  },
};

async function openReceiver(app: App, input: ListenInput, { signal }: Call): Promise<PayjoinReceiver> {
  if (input.endpoint) checkEndpoint(input.endpoint, app.network);
  else if (app.network !== 'regtest') {
    throw new QuorateError(
      'bad-payjoin-endpoint',
      'Give the HTTPS or .onion address at which senders reach this computer.',
    );
  }
  // With no node to test an original, every sender would be turned away.
  mempoolOf(await openSource(app, { signal }));
  const invoice = await app.store.write((writer) => issueInvoice(writer, input));
  await widenWatch(app, invoice.walletId);
  await trySync(app, invoice.walletId);

  const receiver = new PayjoinReceiver(app, invoice, input);
  const server = await listenForSenders(input.port, (exchange) => receiver.receive(exchange));
  const { port } = server.address() as AddressInfo;
  // We never replace our output, so a front that has been broken into must not be able to either.
  const payjoin = { endpoint: input.endpoint || `http://127.0.0.1:${port}/`, substitution: false };
  receiver.open(
    server,
    writeUri({ address: invoice.address, amountSats: input.sats, label: input.label, payjoin }),
    port,
  );
  return receiver;
}

async function listen(app: App, input: ListenInput, call: Call): Promise<PayjoinReceipt> {
  const listening = app.use(LISTENING);
  if (listening.opening || listening.receivers.at(-1)?.busy) {
    throw new QuorateError('payjoin-busy', 'Quorate is already waiting for a payjoin. Stop that one first.');
  }
  listening.opening = true;
  try {
    const receiver = await openReceiver(app, input, call);
    listening.receivers.push(receiver);
    // A lock meanwhile has closed the listening, and would leave this port open.
    if (!app.unlocked || app.use(LISTENING) !== listening) await receiver.close();
    return receiver.receipt;
  } finally {
    listening.opening = false;
  }
}

export const payjoinHandlers: Handlers<typeof payjoinMethods> = {
  ...mailboxHandlers,
  'payjoin.send': sendPayjoin,
  'payjoin.listen': listen,
  'payjoin.fallback': broadcastOriginal,
  'payjoin.status': async (app) => app.use(LISTENING).receivers.at(-1)?.receipt ?? OFF,

  async 'payjoin.stop'(app) {
    const receiver = app.use(LISTENING).receivers.at(-1);
    await receiver?.stop();
    return receiver?.receipt ?? OFF;
  },
};
