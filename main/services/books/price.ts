import { z } from 'zod';
import type { dailyMethods, Price } from '../../../shared/api/daily';
import { QuorateError, reportOf, throwIfCancelled } from '../../../shared/errors';
import { fetchPrice } from '../../remote/prices';
import { readWebAddress, siteOf } from '../../remote/web-address';
import { collection, GLOBAL } from '../../store/records';
import type { App, Call, Handlers } from '../context';
import { nodeProxy } from '../node/settings';

const ASK_EVERY_MS = 10 * 60_000;

const record = z.object({
  currency: z.string(),
  source: z.string().nullable(),
  perBtc: z.number(),
  at: z.number(),
  askedAt: z.number(),
  problem: z.object({ code: z.string(), message: z.string() }).nullable(),
});
type PriceRecord = z.infer<typeof record>;
const PRICE = collection('price', record);

function viewOf(stored: PriceRecord | undefined): Price {
  const { currency = null, source = null, perBtc = null, at = null, problem = null } = stored ?? {};
  return { currency, source, perBtc, at, problem };
}

async function ask(app: App, source: string, currency: string, { signal }: Call): Promise<PriceRecord> {
  const price = await fetchPrice(source, currency, { proxy: await nodeProxy(app), signal });
  return { currency, source, ...price, askedAt: Date.now(), problem: null };
}

export const priceHandlers = {
  async 'price.get'(app, _input, call) {
    const held = await app.store.read((reader) => reader.get(PRICE, GLOBAL, ''));
    if (!held?.source || Math.abs(Date.now() - held.askedAt) < ASK_EVERY_MS) return viewOf(held);
    const next = await ask(app, held.source, held.currency, call).catch((error: unknown) => {
      throwIfCancelled(call.signal);
      const { code, message } = reportOf(error);
      return { ...held, askedAt: Date.now(), problem: { code, message } };
    });
    return app.store.write(async (writer) => {
      const now = await writer.get(PRICE, GLOBAL, '');
      // The user may have changed it, or turned it off, while the source was asked.
      if (now?.askedAt !== held.askedAt) return viewOf(now);
      await writer.put(PRICE, GLOBAL, '', next);
      return viewOf(next);
    });
  },

  async 'price.set'(app, { currency: typed = '', perBtc, source }, call) {
    if (!source && !perBtc) {
      await app.store.write((writer) => writer.delete(PRICE, GLOBAL, ''));
      return viewOf(undefined);
    }
    const currency = typed.toUpperCase();
    if (!/^[A-Z]{3}$/.test(currency)) {
      throw new QuorateError('bad-currency', 'Name the currency by its three letters, such as EUR or USD.');
    }
    const next = perBtc
      ? { currency, source: null, perBtc, at: Date.now(), askedAt: Date.now(), problem: null }
      : await ask(app, siteOf(readWebAddress(source ?? '', 'The price source')), currency, call);
    await app.store.write((writer) => writer.put(PRICE, GLOBAL, '', next));
    return viewOf(next);
  },
} satisfies Partial<Handlers<typeof dailyMethods>>;
