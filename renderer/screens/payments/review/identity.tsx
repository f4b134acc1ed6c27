import { type ReactElement, type ReactNode, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Button, Card, Code, EditableLabel, ErrorNote, Facts } from '../../../components';
import { t } from '../../../language';
import { useAction } from '../../../state/action';
import { formatNumber } from '../../../state/numbers';
import { ExpertView } from './expert-view';

/** What two cosigners compare to know that they look at one payment from one wallet. */
export function Identity({ review }: { review: Review }): ReactElement {
  const { id, txid, finalTxid } = review;
  const [expert, setExpert] = useState(false);
  const setLabel = useAction('payment.setLabel');
  const facts: [string, ReactNode][] = [
    [
      t('Label'),
      <EditableLabel
        key="label"
        value={review.label}
        what={t('this payment')}
        onSave={(label) => void setLabel.run({ id, label })}
      />,
    ],
    [t('Wallet ID'), <Code key="wallet" value={review.walletShortId} />],
    [t('Transaction ID'), <Code key="txid" value={txid} copy label={t('Copy the transaction ID')} />],
  ];
  if (finalTxid && finalTxid !== txid) {
    facts.push([
      t('ID on the chain'),
      <Code key="final" value={finalTxid} copy label={t('Copy the ID on the chain')} />,
    ]);
  }
  facts.push([t('Known here as'), <Code key="id" value={id} />]);
  facts.push([t('Size when signed'), t('At most {vsize} virtual bytes', { vsize: formatNumber(review.vsize) })]);

  return (
    <Card
      title={t('Details')}
      description={t(
        'Cosigners can compare the wallet and transaction IDs, to be sure that they see the same payment.',
      )}
      actions={
        <Button size="small" onClick={() => setExpert(true)}>
          {t('Expert view')}
        </Button>
      }
    >
      <Facts items={facts} />
      <ErrorNote error={setLabel.error} />
      {expert && <ExpertView review={review} onClose={() => setExpert(false)} />}
    </Card>
  );
}
