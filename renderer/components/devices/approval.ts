import type { Review } from '../../../shared/api/payments';
import { t } from '../../language';
import { toast } from '..';

const UNLISTED_SIGNATURES = ['signed-by-script', 'earlier-attempt', 'partly-signed'];

/** Whether anyone has signed, even in a way that the list of signers does not count. */
export function hasApproval({ signedBy, findings }: Review): boolean {
  return signedBy.length > 0 || findings.some(({ code }) => UNLISTED_SIGNATURES.includes(code));
}

export function announceReady(after: Review): void {
  toast(
    hasApproval(after)
      ? t('Ready for round 2. A cosigner has already approved this payment.')
      : t('Ready for round 2. Nothing is signed yet.'),
  );
}
