import type { ReactNode } from 'react';
import { t } from '../../language';

/** Without it, someone comparing carefully would rightly refuse. */
export function RegtestNote({ addresses }: { addresses: (string | null)[] }): ReactNode {
  if (!addresses.some((address) => address?.startsWith('bcrt1'))) return null;
  return (
    <p className="muted small">
      {t('A Ledger spells regtest addresses with tb1, which also changes the last six characters.')}
    </p>
  );
}
