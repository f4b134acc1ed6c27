import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { NETWORK_FACTS } from '../../shared/networks';
import { t } from '../language';
import { useSession } from '../state/session';

/** Stays above dialogs too, so that test coins are never taken for real ones. */
export function NetworkStrip(): ReactNode {
  const { network, practice } = useSession();
  if (network === 'mainnet' && !practice) return null;
  return (
    <section className="strip network-strip" aria-label={t('Test network')}>
      <FlaskConical aria-hidden />
      <span className="strong">{practice ? t('Practice') : NETWORK_FACTS[network].title}</span>
      <span>{t('This is a test network. Its coins have no value.')}</span>
    </section>
  );
}
