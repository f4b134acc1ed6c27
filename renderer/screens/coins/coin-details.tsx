import type { ReactElement, ReactNode } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import type { WalletView } from '../../../shared/api/wallets';
import { count } from '../../../shared/words';
import { Address, Amount, Callout, Code, Dialog, Facts, UserText } from '../../components';
import { formatNumber } from '../../state/numbers';
import { opensWords } from './openings';

function recoveryWords(
  { pathIndex, inBlocks }: NonNullable<CoinView['recovery']>,
  opensAt: number,
  wallet: WalletView,
): ReactNode {
  const when = inBlocks === 0 ? 'Open now' : `Opens ${opensWords({ inBlocks, opensAt })} (${count(inBlocks, 'block')})`;
  return <UserText>{`${when}: ${wallet.paths[pathIndex]?.who ?? 'the recovery keys'}`}</UserText>;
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
    ['Amount', <Amount key="amount" sats={coin.sats} both />],
    ['Address', <Address key="address" value={coin.address} copy />],
    ['Confirmations', formatNumber(coin.confirmations)],
    ['Coin ID', <Code key="id" value={coin.outpoint} copy label="Copy the coin ID" />],
  ];
  if (coin.recovery && coin.opensAt) facts.push(['Recovery', recoveryWords(coin.recovery, coin.opensAt, wallet)]);
  return (
    <Dialog title={coin.label ? <UserText>{coin.label}</UserText> : 'Coin'} onClose={onClose}>
      <Facts items={facts} />
      {coin.frozen && <Callout>It is frozen, so Quorate never picks it for a payment.</Callout>}
      {coin.immature && <Callout>A newly mined coin can be spent once 100 more blocks follow it.</Callout>}
      {coin.reused && (
        <Callout>Its address was paid more than once. Such coins are spent together, which gives less away.</Callout>
      )}
    </Dialog>
  );
}
