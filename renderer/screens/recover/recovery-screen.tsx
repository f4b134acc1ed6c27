import { type ReactElement, useState } from 'react';
import { totalSats } from '../../../shared/amounts';
import type { Opening } from '../../../shared/api/coins';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Callout, Card, Fiat, Findings, Row, Screen, useShowMore } from '../../components';
import { rich, said, t } from '../../language';
import { useApi } from '../../state/api';
import { useKept } from '../../state/kept';
import { opensWords } from '../coins/openings';
import { CalendarButton } from '../coins/refresh';
import { CosignerList } from '../cosigners/cosigner-list';
import { ConnectionQuestion } from '../node/connection-chooser';
import { isScanning } from '../overview/balance-card';
import { useOpenPayments } from '../overview/open-payments';
import { ScanState } from '../overview/scan-state';
import { PaymentRow } from '../payments/payment-row';
import { PathChoice } from '../send/options';
import { MoveOutDialog } from './move-out';
import { WordsDialog } from './words-dialog';

const DATES_SHOWN = 6;

function Found({ walletId }: { walletId: string }): ReactElement {
  const balance = useApi('chain.balance', { wallet: walletId }).data;
  const sats = balance ? balance.confirmedSats + balance.unconfirmedSats : 0;
  return (
    <Card title={t('1. Find the money')}>
      <ConnectionQuestion />
      {balance?.problem && <Callout tone="warn">{said(balance.problem.message)}</Callout>}
      {balance && isScanning(balance) && <ScanState walletId={walletId} balance={balance} />}
      {balance && !isScanning(balance) && (
        <section aria-label={t('Balance')}>
          <Amount sats={sats} size="large" />
          <Fiat sats={sats} />
          {sats === 0 && (
            <p className="muted">
              {t('The wallet is empty now. Its Overview lists where the money went. Look for a newer kit, too.')}
            </p>
          )}
        </section>
      )}
      <Findings findings={balance?.findings ?? []} />
    </Card>
  );
}

function Later({ walletId, openings }: { walletId: string; openings: Opening[] }): ReactElement {
  const [shown, more] = useShowMore(openings, DATES_SHOWN);
  return (
    <Callout title={t('Some of the money is still locked for these keys')}>
      <p>{t('Keep the kit and the keys safe, come back then, and move it the same way.')}</p>
      <ul className="bullets">
        {shown.map((opening) => (
          <li key={opening.inBlocks}>
            {rich('{amount} opens {opensWords}', {
              amount: <Amount sats={opening.sats} />,
              opensWords: opensWords(opening),
            })}
          </li>
        ))}
      </ul>
      {more}
      <Row>
        <CalendarButton walletId={walletId} />
      </Row>
    </Callout>
  );
}

/** For someone who has never used Bitcoin: what there is, what their keys can move, and when. */
export function RecoveryScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const [pathIndex, setPathIndex] = useKept<number | undefined>(`recovery ${wallet.id}`, () =>
    wallet.paths.length === 1 ? 0 : undefined,
  );
  const [dialog, setDialog] = useState<'words' | 'move' | null>(null);
  const { openings = [], frozen = [] } = useApi('coin.openings', { wallet: wallet.id }).data ?? {};
  const waiting = useOpenPayments(wallet.id);
  const path = wallet.paths.find(({ index }) => index === pathIndex);
  const ours = openings.filter((opening) => opening.pathIndex === pathIndex);
  const openSats = totalSats(ours.filter(({ inBlocks }) => inBlocks === 0));
  const later = ours.filter(({ inBlocks }) => inBlocks > 0);
  return (
    <Screen
      title={t('Recover the money')}
      description={t(
        'Take your time. Nothing is sent until you have checked it and signed. Nobody honest will ask you for the secret words.',
      )}
      terms={['cosigner', 'lock', 'address']}
      width="narrow"
    >
      <Found walletId={wallet.id} />
      <Card
        title={t('2. Say which keys you have')}
        description={t(
          'The recovery kit lists each key’s name beside its fingerprint, a code of eight characters that its device shows too.',
        )}
      >
        <PathChoice wallet={wallet} hideLabel pathIndex={pathIndex} onChange={setPathIndex} />
        {path && (
          <>
            <div className="card">
              <CosignerList wallet={wallet} only={path.groups.flatMap(({ keyIndexes }) => keyIndexes)} />
            </div>
            <Row justify="between" wrap>
              <p className="muted grow">
                {t('A device must be shown this wallet before it signs: choose “Confirm on the device”.')}
              </p>
              <Button size="small" onClick={() => setDialog('words')}>
                {t('I only have a key’s words')}
              </Button>
            </Row>
          </>
        )}
      </Card>
      {path && (
        <Card title={t('3. Move it to your own address')}>
          <Row justify="between" wrap>
            <p>{rich('These keys can move {amount} today.', { amount: <Amount sats={openSats} /> })}</p>
            <Button variant="primary" disabled={openSats === 0} onClick={() => setDialog('move')}>
              {t('Move everything out')}
            </Button>
          </Row>
          {later.length > 0 && <Later walletId={wallet.id} openings={later} />}
          {waiting.length > 0 && (
            <ul className="list">
              {waiting.map((row) => (
                <PaymentRow key={row.lead.id} {...row} />
              ))}
            </ul>
          )}
        </Card>
      )}
      {dialog === 'words' && <WordsDialog wallet={wallet} onClose={() => setDialog(null)} />}
      {dialog === 'move' && path && (
        <MoveOutDialog wallet={wallet} pathIndex={path.index} frozen={frozen} onClose={() => setDialog(null)} />
      )}
    </Screen>
  );
}
