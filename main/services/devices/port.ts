import type { LedgerStatus } from '../../../shared/api/devices';
import { hasCode, QuorateError, reportOf } from '../../../shared/errors';
import type { BitcoinApp } from '../../signers/ledger/bitcoin-app';
import { LedgerPort } from '../../signers/ledger/port';
import { emulatorUrl } from '../../signers/ledger/speculos';
import { transportFor } from '../../signers/ledger/transport';
import type { App, Call, Resource } from '../context';

function emulatorOf(app: App): URL | null {
  return emulatorUrl(app.host.env.QUORATE_SPECULOS_URL, app.network);
}

/** It outlives a lock, because the device may still owe an answer to something asked before. */
const PORT: Resource<LedgerPort> = {
  lifetime: 'app',
  open(app) {
    const port = new LedgerPort(transportFor(emulatorOf(app)));
    port.watch(() => app.emit({ type: 'changed', topic: 'devices' }));
    return port;
  },
  close: (port) => port.close(),
};

function portOf(app: App): LedgerPort {
  // Checked each time: the user may have turned to mainnet since the port was opened.
  emulatorOf(app);
  return app.use(PORT);
}

export function withLedger<T>(app: App, call: Call, work: (ledger: BitcoinApp) => Promise<T>): Promise<T> {
  return portOf(app).use(app.network, call, work);
}

export async function ledgerStatus(app: App): Promise<LedgerStatus> {
  try {
    return { connected: true, model: (await portOf(app).find()).name, problem: null };
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    return { connected: false, model: null, problem: hasCode(error, 'ledger-not-found') ? null : reportOf(error) };
  }
}
