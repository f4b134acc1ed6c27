import { loadCurveAhead } from '../bitcoin/curve';
import { loadRpcClient } from '../chain/core/transport';
import { SERVICES } from './handlers';

const FIRST_AREAS = ['node', 'wallet', 'chain', 'coin', 'price', 'spend', 'payment', 'payjoin'] as const;

/** Loads the code that a window's first screens call. */
export async function loadAhead(): Promise<void> {
  await Promise.all([import('../../shared/api'), loadRpcClient(), ...FIRST_AREAS.map((area) => SERVICES[area]())]);
  loadCurveAhead();
}
