import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Address, Amount, useShowMore } from '../../../components';
import { rich, t } from '../../../language';
import { outputsIn } from '../status';

/** What to hold a device's screen against, while the signing dialog hides the review. */
export function Reminder({ review }: { review: Review }): ReactElement {
  const [shown, more] = useShowMore(outputsIn(review, 'payment'), 5);
  return (
    <div className="stack gap-1">
      {shown.map(({ address, sats }, index) => (
        <p key={index}>
          {rich('{amount} to {value}', {
            amount: <Amount sats={sats} />,
            value: address ? <Address value={address} /> : t('a script that has no address'),
          })}
        </p>
      ))}
      {more}
      <p>
        {review.feeSats !== null && <>{rich('A fee of {amount}.', { amount: <Amount sats={review.feeSats} /> })} </>}
        {t('If it shows anything else leaving the wallet, do not sign.')}
      </p>
    </div>
  );
}
