import type { ProofView } from '../../../../shared/api/proofs';
import type { Device } from '../../../../shared/devices';
import { HEALTH_CHECK_SATS } from '../../../../shared/limits';
import { t } from '../../../language';
import { formatNumber } from '../../../state/numbers';

/** What this device shows when it is asked for a proof or a health check, which differ in form by the device. */
export function proofReminder(purpose: ProofView['purpose'], device: Device): string {
  if (purpose === 'health' && device.healthCheck === 'plain') {
    return t(
      '{healthCheckSats} sats going back to this wallet’s first address, with a fee of zero. That coin does not exist, so nothing moves. If it shows a fee, or any other recipient, do not sign.',
      { healthCheckSats: formatNumber(HEALTH_CHECK_SATS) },
    );
  }
  const shown =
    device.connection === 'ledger'
      ? t('“Send 0 to OP_RETURN”, with no fee.')
      : t('The message itself, or a transaction of zero bitcoin with no fee.');
  return t('{shown} If it shows any amount being paid, this is not a proof: do not sign.', { shown });
}
