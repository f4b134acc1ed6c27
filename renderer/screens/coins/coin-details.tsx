import type { ReactElement, ReactNode } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import type { WalletView } from '../../../shared/api/wallets';
import { Address, Amount, Callout, Code, Dialog, Facts, UserText } from '../../components';
import { said, t } from '../../language';
import { formatNumber } from '../../state/numbers';
import { opensWords } from './openings';

function recoveryWords(
  { pathIndex, inBlocks }: NonNullable<CoinView['recovery']>,
  opensAt: number,
  wallet: WalletView,
): ReactNode {
  const when =
    inBlocks === 0
      ? t('Open now')
      : t('Opens {opensWords} ({inBlocks, plural, one {# block} other {# blocks}})', {
          opensWords: opensWords({ inBlocks, opensAt }),
          inBlocks,
        });
  return <UserText>{`${when}: ${said(wallet.paths[pathIndex]?.who) ?? t('the recovery keys')}`}</UserText>;
}

export function CoinDetails({
  wallet,
  coin,
  onClose,
}: {
  wallet: WalletView;
  coin: CoinView;
  onClose(): void;
}): ReactElement {
  const facts: [string, ReactNode][] = [
    [t('Amount'), <Amount key="amount" sats={coin.sats} both />],
    [t('Address'), <Address key="address" value={coin.address} copy />],
    [t('Confirmations'), formatNumber(coin.confirmations)],
    [t('Coin ID'), <Code key="id" value={coin.outpoint} copy label={t('Copy the coin ID')} />],
  ];
  if (coin.recovery && coin.opensAt) facts.push([t('Recovery'), recoveryWords(coin.recovery, coin.opensAt, wallet)]);
  return (
    <Dialog title={coin.label ? <UserText>{coin.label}</UserText> : t('Coin')} onClose={onClose}>
      <Facts items={facts} />
      {coin.frozen && <Callout>{t('It is frozen, so Quorate never picks it for a payment.')}</Callout>}
      {coin.immature && <Callout>{t('A newly mined coin can be spent once 100 more blocks follow it.')}</Callout>}
      {coin.reused && (
        <Callout>
          {t('Its address was paid more than once. Such coins are spent together, which gives less away.')}
        </Callout>
      )}
    </Dialog>
  );
}
