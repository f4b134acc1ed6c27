import type { PayjoinOffer, payjoinMethods } from '../../../../shared/api/payjoin';
import { ReceiverError } from '../../../bitcoin/payjoin/protocol';
import { payjoinVersionOf } from '../../../bitcoin/payjoin/v2/mailbox';
import { GLOBAL } from '../../../store/records';
import type { App, Handlers } from '../../context';
import { foreignInputFindings } from '../../payments/build/payjoin-notes';
import { findPayment } from '../../payments/records';
import { openWallet } from '../../wallets/record';
import { requestOf } from '../offer';
import { resumeSessions } from './background';
import { advance, findSession, isReceiving, listSessions, RECEIVING, receiptOf, SENDING, SERVERS } from './records';

type MailboxMethod =
  `payjoin.${'post' | 'offer' | 'servers' | 'obstacles' | 'open' | 'mailboxes' | 'follow' | 'close'}`;

function offerOf(app: App, id: string): Promise<PayjoinOffer> {
  return app.store.read(async (reader) => {
    const record = await findPayment(reader, id);
    const {
      state = 'unsent',
      proposalId = null,
      deadline = null,
      problem = null,
    } = (await reader.get(SENDING, record.walletId, id)) ?? {};
    const version = payjoinVersionOf(requestOf(record).endpoint);
    return { version, state: state === 'posting' ? 'waiting' : state, proposalId, deadline, problem };
  });
}

export const mailboxHandlers: Pick<Handlers<typeof payjoinMethods>, MailboxMethod> = {
  'payjoin.offer': (app, { id }) => offerOf(app, id),

  async 'payjoin.post'(app, { id, relay }) {
    const { beginSending } = await import('./sender');
    await beginSending(app, await app.store.read((reader) => findPayment(reader, id)), relay);
    await resumeSessions(app);
    return offerOf(app, id);
  },

  async 'payjoin.servers'(app) {
    const servers = await app.store.read((reader) => reader.list(SERVERS, GLOBAL));
    return { directory: servers.get('directory') ?? null, relay: servers.get('relay') ?? null };
  },

  'payjoin.obstacles': async (app, { wallet }) => ({ findings: foreignInputFindings(await openWallet(app, wallet)) }),

  async 'payjoin.open'(app, input, call) {
    const session = await (await import('./open')).openMailbox(app, input, call);
    await resumeSessions(app);
    return { ...receiptOf(session), findings: foreignInputFindings(await openWallet(app, session.walletId)) };
  },

  async 'payjoin.mailboxes'(app) {
    await resumeSessions(app);
    return { mailboxes: (await app.store.read((reader) => listSessions(reader, RECEIVING))).map(receiptOf) };
  },

  async 'payjoin.follow'(app, { id }, { signal }) {
    const [{ drive }, { receivingSide }] = await Promise.all([import('./drive'), import('./receiver')]);
    const { state } = await app.store.read((reader) => findSession(reader, RECEIVING, id));
    // What is owed is paid before the caller hears of the new state.
    const goOn: typeof isReceiving = (session) =>
      isReceiving(session) && (session.state === state || session.state !== 'signing');
    return receiptOf(await drive(app, receivingSide, id, { goOn, signal }));
  },

  async 'payjoin.close'(app, { id }) {
    const session = await app.store.read((reader) => findSession(reader, RECEIVING, id));
    if (session.state === 'signing') {
      const why = new ReceiverError('unavailable', 'payjoin-stopped', 'The payjoin was stopped before it was signed.');
      await (await import('./receiver')).decline(app, session, why);
    } else if (session.state === 'listening') await advance(app, RECEIVING, session, { state: 'off', problem: null });
    else if (!isReceiving(session)) await app.store.write((writer) => writer.delete(RECEIVING, session.walletId, id));
    return {};
  },
};
