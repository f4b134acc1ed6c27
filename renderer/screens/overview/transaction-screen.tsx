import { Ban, Gauge } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { TransactionPart, TransactionView } from '../../../shared/api/chain';
import type { WalletView } from '../../../shared/api/wallets';
import {
  Address,
  Amount,
  Badge,
  Button,
  Card,
  Code,
  EditableLabel,
  ExplorerLink,
  Facts,
  Fiat,
  Loaded,
  Row,
  Screen,
  UserText,
  useShowMore,
} from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { formatDateTime } from '../../state/dates';
import { saveLabel } from '../../state/labels';
import { navigate } from '../../state/navigation';
import { formatFeeRate, formatNumber } from '../../state/numbers';
import { ReplaceDialog, type Replacement } from '../payments/review/replace-dialog';

export const KIND_WORDS = { received: t('Received'), sent: t('Sent'), self: t('Moved within the wallet') } as const;
const PARTS_SHOWN = 10;

function statusWords({ height, confirmations, takenBack }: TransactionView): string {
  if (height !== null)
    return t('In block {height}, with {confirmations, plural, one {# confirmation} other {# confirmations}}', {
      height: formatNumber(height),
      confirmations,
    });
  if (!takenBack) return t('Waiting for a block. Until then, it can still be undone.');
  return takenBack.final
    ? t('Taken back. The sender has spent the money another way, so it will not arrive.')
    : t('Taken back for now: it was replaced or dropped before a block held it. Do not count it as paid.');
}

function factsOf(walletId: string, view: TransactionView): [string, ReactNode][] {
  const { txid, label, feeSats, feeRateSatPerVb } = view;
  const onSave = (next: string): void => saveLabel(walletId, 'tx', txid, next);
  const facts: [string, ReactNode][] = [
    [t('Label'), <EditableLabel key="label" value={label} what={t('this transaction')} onSave={onSave} />],
    [t('Date'), formatDateTime(view.time * 1000)],
    [t('Status'), statusWords(view)],
    [t('Fee'), feeSats !== null && <Amount key="fee" sats={feeSats} />],
    [t('Fee rate'), feeRateSatPerVb !== null && formatFeeRate(feeRateSatPerVb)],
    [t('Balance after'), <Amount key="after" sats={view.balanceAfterSats} />],
    [t('Transaction ID'), <Code key="txid" value={txid} copy label={t('Copy the transaction ID')} />],
  ];
  return facts.filter(([, value]) => value);
}

function Parts({ title, parts }: { title: string; parts: TransactionPart[] }): ReactNode {
  const [shown, more] = useShowMore(parts, PARTS_SHOWN);
  if (parts.length === 0) return null;
  return (
    <Card title={title} flush>
      <ul className="list">
        {shown.map(({ outpoint, address, sats, ours, label }) => (
          <li key={outpoint} className="list-row">
            <div className="grow">
              <Row wrap>
                {label && <UserText>{label}</UserText>}
                {ours && <Badge tone="accent">{ours === 'change' ? t('Your change') : t('This wallet')}</Badge>}
              </Row>
              {address ? <Address value={address} copy /> : <Code value={outpoint} />}
            </div>
            {sats === null ? <span className="muted">{t('Someone else’s coin')}</span> : <Amount sats={sats} />}
          </li>
        ))}
        {more && <li className="list-row">{more}</li>}
      </ul>
    </Card>
  );
}

function Actions({ wallet, view }: { wallet: WalletView; view: TransactionView }): ReactNode {
  const [asking, setAsking] = useState<Replacement | null>(null);
  const { paymentId, txid } = view;
  const pending = view.height === null && !view.takenBack;
  if (paymentId) {
    return (
      <Button onClick={() => navigate({ screen: 'payment', walletId: wallet.id, id: paymentId })}>
        {pending ? t('Open it, to speed up or cancel') : t('Open the payment')}
      </Button>
    );
  }
  if (!pending) return null;
  const target = { id: txid, txid, finalTxid: txid, feeRateSatPerVb: view.feeRateSatPerVb };
  return (
    <>
      {view.netSats < 0 && (
        <Button icon={Ban} onClick={() => setAsking('cancel')}>
          {t('Cancel it')}
        </Button>
      )}
      <Button icon={Gauge} onClick={() => setAsking(view.feeSats === null ? 'child' : 'bump')}>
        {t('Speed it up')}
      </Button>
      {asking && <ReplaceDialog wallet={wallet} target={target} kind={asking} onClose={() => setAsking(null)} />}
    </>
  );
}

export function TransactionScreen({ wallet, txid }: { wallet: WalletView; txid: string }): ReactElement {
  const query = useApi('chain.transaction', { wallet: wallet.id, txid });
  const known = query.error ? undefined : query.data;
  return (
    <Screen
      title={known ? (known.takenBack ? t('Never arrived') : KIND_WORDS[known.kind]) : t('Transaction')}
      back={{ label: t('Overview'), to: { screen: 'overview', walletId: wallet.id } }}
      actions={known && <Actions wallet={wallet} view={known} />}
      terms={['coin', 'change']}
    >
      <Loaded query={query}>
        {(view) => (
          <>
            <Card>
              <div className="row gap-3" data-wrap data-justify="between" data-align="start">
                <div>
                  <Amount sats={view.takenBack?.sats ?? view.netSats} signed size="large" both />
                  <Fiat sats={view.takenBack?.sats ?? view.netSats} />
                </div>
                <ExplorerLink txid={txid} />
              </div>
              <Facts items={factsOf(wallet.id, view)} />
            </Card>
            <Parts title={t('Coins spent')} parts={view.inputs} />
            <Parts title={t('Coins made')} parts={view.outputs} />
          </>
        )}
      </Loaded>
    </Screen>
  );
}
