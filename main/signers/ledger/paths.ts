import { QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import { formatPath } from '../../bitcoin/keys/path';
import { checkAppVersion, isAtLeast, RECOVERY_APP } from './problems';

const HARDENED = 0x80000000;
/** The purposes that the app allows under any second step: BIP-45's, and Electrum's. */
const BIP45 = HARDENED + 45;
const ELECTRUM = HARDENED + 4_541_509;

/** From 2.4.3 the app keeps to its own coin type. It then says only "not supported", and an update does not help. */
export function checkPathAllowed(app: { name: string; version: string }, path: number[], network: Network): void {
  if (app.name === RECOVERY_APP || !isAtLeast(app.version, '2.4.3')) return;
  const [purpose, coin] = path;
  if (purpose === BIP45 || purpose === ELECTRUM) {
    checkAppVersion(app.version, path.length === 1 ? '2.4.5' : '2.4.4');
    return;
  }
  if (coin === HARDENED + NETWORK_FACTS[network].coinType) return;
  const cure =
    network === 'mainnet'
      ? `Install the ${RECOVERY_APP} app with Ledger Live, and open that instead. Updating will not help.`
      : 'Use a key whose path has 1h as its second step.';
  throw new QuorateError(
    'ledger-path-refused',
    `From version 2.4.3, the Ledger’s ${app.name} app refuses the path ${formatPath(path)}. ${cure}`,
    { details: { path: formatPath(path) } },
  );
}
