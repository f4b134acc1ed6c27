import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Review } from '../../../../shared/api/payments';
import type { Finding } from '../../../../shared/findings';
import { Address, Button, ErrorNote, Facts, Findings, Row, useShowMore } from '../../../components';
import { t } from '../../../language';
import { useAction } from '../../../state/action';
import { openCopy } from '../copy';
import { isBlocked, isInternal, isPending } from '../status';

/** What is wrong with the payment, and the user's answer to its warnings. */
export function Checks({ review }: { review: Review }): ReactNode {
  const acknowledge = useAction('payment.acknowledge');
  const grave = review.findings.filter(({ severity }) => severity !== 'info');
  const warnings = [...new Set(grave.map(({ code }) => code))];
  // One of each kind comes first, so that many of one kind cannot push another out of sight.
  const leading = new Set(warnings.map((code) => grave.find((finding) => finding.code === code)));
  // The timeline and the other warning say these better.
  const told = warnings.includes('voids-payment') ? 'evicts-descendants' : '';
  const ordered = review.findings
    .filter(({ code }) => code !== told && (code !== 'replaces' || review.origin === 'cancel'))
    .sort((a, b) => Number(leading.has(b)) - Number(leading.has(a)));
  const [shown, more] = useShowMore(ordered, leading.size + 4);
  if (!isPending(review)) return null;

  function comparison({ code, resembles, outputIndex }: Finding): ReactNode {
    if (code === 'relocked-change' && review.timeline.length === 1 && review.outcome === 'unsent') {
      return (
        <Row>
          <Button size="small" onClick={() => openCopy(review, 'sweep')}>
            {t('Move everything instead')}
          </Button>
        </Row>
      );
    }
    const address = review.outputs[outputIndex ?? -1]?.address;
    if (!resembles || !address) return null;
    return (
      <div className="lookalikes">
        <Facts
          items={[
            [t('This payment'), <Address key="paid" value={address} differsFrom={resembles} />],
            [t('Known address'), <Address key="known" value={resembles} differsFrom={address} />],
          ]}
        />
      </div>
    );
  }

  return (
    <section id="review-checks" className="stack gap-2" aria-label={t('Checks')} tabIndex={-1}>
      {grave.length === 0 && (
        <div className="callout tone-success">
          <ShieldCheck aria-hidden />
          <p>
            {t('Quorate’s checks found nothing wrong. {value}', {
              value: isInternal(review)
                ? t('The money goes to an address proven to be this wallet’s.')
                : t('Only you can tell whether the address is the one you were given.'),
            })}
          </p>
        </div>
      )}
      <Findings findings={shown} extra={comparison} />
      {more}
      {grave.length > 0 && !isBlocked(review) && (
        <Row justify="end">
          {review.acknowledged ? (
            <span className="small muted" role="status">
              {t('You chose to go on despite {count, plural, one {this warning} other {these warnings}}.', {
                count: grave.length,
              })}
            </span>
          ) : (
            <Button busy={acknowledge.pending} onClick={() => void acknowledge.run({ id: review.id, codes: warnings })}>
              {t('I understand, go on')}
            </Button>
          )}
        </Row>
      )}
      <ErrorNote error={acknowledge.error} />
    </section>
  );
}
