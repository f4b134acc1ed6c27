import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Callout, Card, Findings, Loaded, Row, Screen, UserText } from '../../components';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { KeepApart, openBatch } from '../coins/refresh';
import { unconfirmed } from '../cosigners/standing';
import { isScanning } from '../overview/balance-card';
import { useOpenPayments } from '../overview/open-payments';
import { PaymentRow } from '../payments/payment-row';
import { FeeDialog } from '../send/fee-dialog';
import { PathChoice } from '../send/options';
import { SecureCards } from '../setup/secure-screen';
import { ChooseKeys } from './choose-keys';

interface Pair {
  wallet: WalletView;
  successor: WalletView;
}

function MoveDialog({ wallet, successor, onClose }: Pair & { onClose(): void }): ReactElement {
  const [each, setEach] = useState(false);
  const [pathIndex, setPathIndex] = useState<number>();
  const move = useAction('spend.migrate', openBatch);
  return (
    <FeeDialog
      title={t('Move the money')}
      description={t('The keys of the old wallet sign for it, like any payment. Labels go with the coins.')}
      confirmLabel={t('Review it')}
      action={move}
      onSubmit={(feeRateSatPerVb) =>
        void move.run({ wallet: wallet.id, toWallet: successor.id, feeRateSatPerVb, each, pathIndex })
      }
      onClose={onClose}
    >
      <KeepApart checked={each} onChange={setEach} />
      {wallet.paths.length > 1 && (
        <PathChoice
          wallet={wallet}
          usual={{ label: t('A way that does not need the replaced key') }}
          pathIndex={pathIndex}
          onChange={setPathIndex}
        />
      )}
    </FeeDialog>
  );
}

function MoveCard({ wallet, successor }: Pair): ReactElement {
  const [asking, setAsking] = useState(false);
  const balance = useApi('chain.balance', { wallet: wallet.id }).data;
  const waiting = useOpenPayments(wallet.id);
  const sats = balance ? balance.confirmedSats + balance.unconfirmedSats : 0;
  const sure = balance && !isScanning(balance) && !balance.problem;
  const ready = successor.descriptorSavedAt !== null && unconfirmed(successor).length === 0;
  return (
    <Card
      title={t('3. Move the money')}
      description={t(
        'The old wallet stays watched, and tells you of money that still arrives. Keep its keys and its kit, and give regular payers a new address.',
      )}
    >
      {sats === 0 && sure ? (
        <Callout tone="success">{t('The old wallet is empty. A move is final once it is in a block.')}</Callout>
      ) : (
        <Row justify="between" wrap>
          <p>
            {sats > 0
              ? rich('The old wallet holds {amount}.', { amount: <Amount sats={sats} /> })
              : t('The old wallet’s balance is not known yet.')}
          </p>
          <Button variant={ready ? 'primary' : 'secondary'} disabled={sats === 0} onClick={() => setAsking(true)}>
            {t('Move the money')}
          </Button>
        </Row>
      )}
      {waiting.length > 0 && (
        <ul className="list">
          {waiting.map((row) => (
            <PaymentRow key={row.lead.id} {...row} />
          ))}
        </ul>
      )}
      {asking && <MoveDialog wallet={wallet} successor={successor} onClose={() => setAsking(false)} />}
    </Card>
  );
}

/** All that it shows comes from the store, so it takes up where it was left, days later. */
export function ReplaceKeyScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const successorId = wallet.replaced?.walletId;
  const query = useApi('wallet.get', successorId ? { wallet: successorId } : null);
  return (
    <Screen
      title={t('Replace a key')}
      description={
        query.data
          ? rich('The new wallet is {name}. Every device needs it, not only the new one.', {
              name: <UserText>{query.data.name}</UserText>,
            })
          : t('A wallet’s keys cannot change. So you make a new wallet with the same rules, and move the money to it.')
      }
      back={{ label: t('Cosigners'), to: { screen: 'cosigners', walletId: wallet.id } }}
      width="narrow"
    >
      {successorId ? (
        <Loaded query={query}>
          {(successor) => (
            <>
              <Findings findings={successor.findings} />
              <SecureCards wallet={successor} />
              <MoveCard wallet={wallet} successor={successor} />
            </>
          )}
        </Loaded>
      ) : (
        <ChooseKeys wallet={wallet} />
      )}
    </Screen>
  );
}
