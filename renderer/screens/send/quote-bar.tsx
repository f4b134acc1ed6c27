import { ArrowRight } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Quote } from '../../../shared/api/spend';
import { Amount, Button, ErrorNote } from '../../components';
import { t } from '../../language';

interface QuoteBarProps {
  quote: Quote | undefined;
  /** The quote is for what was typed a moment ago. */
  stale: boolean;
  error: { message: string } | null;
  busy: boolean;
}

/** Stays in view, so that the cost is seen to follow each change. */
export function QuoteBar({ quote, stale, error, busy }: QuoteBarProps): ReactElement {
  return (
    <div className="quote-bar">
      <div className="card stack gap-3">
        <ErrorNote error={error} />
        <div className="row gap-4">
          <div className="grow" aria-live="polite" aria-busy={stale}>
            {quote ? (
              <dl className="quote">
                <div>
                  <dt>{t('Fee')}</dt>
                  <dd>
                    <Amount sats={quote.feeSats} />
                  </dd>
                </div>
                <div>
                  <dt>{t('Total with the fee')}</dt>
                  <dd>
                    <Amount sats={quote.amountsSats.reduce((sum, sats) => sum + sats, quote.feeSats)} />
                  </dd>
                </div>
              </dl>
            ) : (
              <p className="small muted">{t('Nothing is sent until it has been reviewed and signed.')}</p>
            )}
          </div>
          <Button type="submit" variant="primary" busy={busy}>
            {t('Review payment')}
            <ArrowRight aria-hidden />
          </Button>
        </div>
      </div>
    </div>
  );
}
