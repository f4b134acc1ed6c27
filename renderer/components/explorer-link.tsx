import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../language';
import { useAction } from '../state/action';
import { useApi } from '../state/api';
import { Button } from './button';
import { ErrorNote } from './feedback';

/** Nothing until the user has named an explorer. */
export function ExplorerLink({ txid }: { txid: string }): ReactNode {
  const url = useApi('explorer.get', {}).data?.url;
  const open = useAction('explorer.open', ({ link, opened }) => {
    if (!opened) window.open(link, '_blank', 'noreferrer');
  });
  if (!url) return null;
  const site = new URL(url).host;
  return (
    <>
      <Button size="small" icon={ExternalLink} busy={open.pending} onClick={() => void open.run({ txid })}>
        {t('Look it up on {site}', { site })}
      </Button>
      <ErrorNote error={open.error} />
    </>
  );
}
