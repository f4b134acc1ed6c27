import { z } from 'zod';
import { QuorateError } from '../../shared/errors';
import { httpRequest } from './http';

const MAX_REPLY_BYTES = 16_384;
const TIMEOUT_MS = 20_000;

const reply = z.object({ time: z.number().positive() }).catchall(z.unknown());
const rate = z.number().positive().max(1e15);

/** Asks a site that runs mempool. The question is the same for every currency, and says nothing of the user. */
export async function fetchPrice(
  site: string,
  currency: string,
  options: { proxy: string | undefined; signal: AbortSignal },
): Promise<{ perBtc: number; at: number }> {
  const url = new URL(`${site}/api/v1/prices`);
  const { status, body } = await httpRequest(url, { ...options, timeoutMs: TIMEOUT_MS, maxBytes: MAX_REPLY_BYTES });
  let prices: z.infer<typeof reply>;
  try {
    prices = reply.parse(JSON.parse(body.toString()));
  } catch (cause) {
    const message = `${url.host} gave no list of prices (HTTP ${status}). It must be a site that runs mempool.`;
    throw new QuorateError('bad-price', message, { cause });
  }
  const perBtc = rate.safeParse(prices[currency]).data;
  if (!perBtc) throw new QuorateError('bad-price', `${url.host} has no price in ${currency}. Choose another currency.`);
  return { perBtc, at: Math.min(prices.time * 1000, Date.now()) };
}
