import { loadRpcClient } from '../chain/core/transport';
import { SERVICES } from './handlers';

/** Loads the code that a window's first screens call. */
export async function loadAhead(): Promise<void> {
  await Promise.all([
    import('../../shared/api'),
    loadRpcClient(),
    SERVICES.wallet(),
    SERVICES.chain(),
    SERVICES.payment(),
  ]);
}
