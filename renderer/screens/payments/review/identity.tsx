import { type ReactElement, type ReactNode, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Button, Card, Code, EditableLabel, ErrorNote, Facts } from '../../../components';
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
      'Label',
      <EditableLabel
        key="label"
        value={review.label}
        what="this payment"
        onSave={(label) => void setLabel.run({ id, label })}
      />,
    ],
    ['Wallet ID', <Code key="wallet" value={review.walletShortId} />],
    ['Transaction ID', <Code key="txid" value={txid} copy label="Copy the transaction ID" />],
  ];
  if (finalTxid && finalTxid !== txid) {
    facts.push(['ID on the chain', <Code key="final" value={finalTxid} copy label="Copy the ID on the chain" />]);
  }
  facts.push(['Known here as', <Code key="id" value={id} />]);
  facts.push(['Size when signed', `At most ${formatNumber(review.vsize)} virtual bytes`]);

  return (
    <Card
      title="Details"
      description="Cosigners can compare the wallet and transaction IDs, to be sure that they see the same payment."
      actions={
        <Button size="small" onClick={() => setExpert(true)}>
          Expert view
        </Button>
      }
    >
      <Facts items={facts} />
      <ErrorNote error={setLabel.error} />
      {expert && <ExpertView review={review} onClose={() => setExpert(false)} />}
    </Card>
  );
}
