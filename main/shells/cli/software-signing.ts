import { setTimeout as delay } from 'node:timers/promises';
import type { Review } from '../../../shared/api/payments';
import { hasCode, must } from '../../../shared/errors';
import type { Cli } from './context';

const POLL_MS = 1000;

/** `wait` keeps this process, and so its secret nonces, alive until other commands have added the rest of round 1. */
export async function signWithKeys(cli: Cli, id: string, [key, ...withKeys]: string[], wait: boolean): Promise<Review> {
  const input = { id, key: must(key), withKeys };
  try {
    return await cli.call('payment.sign', input);
  } catch (error) {
    if (!wait || !hasCode(error, 'musig-goes-last')) throw error;
  }
  let { musig } = await cli.call('payment.sign', { ...input, nonceOnly: true });
  const attempt = musig?.attempt;
  console.error('The nonce is stored. Leave this running, and bring in the other nonces from another terminal.');
  while (musig?.round === 1 && musig.attempt === attempt) {
    await delay(POLL_MS);
    ({ musig } = await cli.call('payment.show', { id }));
  }
  return signWithKeys(cli, id, [input.key, ...withKeys], wait);
}
