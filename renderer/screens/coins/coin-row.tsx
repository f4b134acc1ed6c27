import { Clock, Snowflake } from 'lucide-react';
import type { ReactElement } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import {
  Amount,
  Badge,
  Checkbox,
  EditableLabel,
  Menu,
  type MenuItem,
  UserText,
  useAmountsHidden,
} from '../../components';
import { t } from '../../language';
import { formatAmount } from '../../state/numbers';
import { opensWords } from './openings';

interface CoinRowProps {
  coin: CoinView;
  chosen: boolean;
  onChoose(chosen: boolean): void;
  /** With none, the row can only be chosen. */
  editing?: { menu: MenuItem[]; onLabel(label: string): void };
}

function RecoveryBadge({
  inBlocks,
  due,
  opensAt,
}: NonNullable<CoinView['recovery']> & { opensAt: number }): ReactElement {
  return (
    <Badge tone={due ? 'warn' : 'neutral'} icon={Clock}>
      {inBlocks === 0
        ? t('Recovery is open')
        : t('Recovery {opensWords}', { opensWords: opensWords({ inBlocks, opensAt }) })}
    </Badge>
  );
}

export function CoinRow({ coin, chosen, onChoose, editing }: CoinRowProps): ReactElement {
  const what = useAmountsHidden()
    ? t('this coin')
    : t('the coin of {amount}', { amount: formatAmount(coin.sats, 'sat') });
  const place = `${coin.place.branch === 'change' ? t('Change') : t('Address')} ${coin.place.index}`;
  return (
    <div className="list-row coin-row" data-chosen={chosen || undefined}>
      <Checkbox label={t('Choose {what}', { what })} hideLabel checked={chosen} onChange={onChoose} />
      <div className="grow">
        <div className="coin-line">
          {editing ? (
            <EditableLabel value={coin.label} what={what} onSave={editing.onLabel} />
          ) : (
            <span className="truncate">
              {coin.label ? <UserText>{coin.label}</UserText> : <span className="muted">{t('No label')}</span>}
            </span>
          )}
          {coin.frozen && (
            <Badge tone="info" icon={Snowflake}>
              {t('Frozen')}
            </Badge>
          )}
          {coin.heldBy && <Badge tone="accent">{t('In a payment')}</Badge>}
          {coin.immature && <Badge>{t('Newly mined')}</Badge>}
        </div>
        <div className="coin-line small muted">
          <span className="truncate">
            {place}
            {coin.reused && `, ${t('reused')}`} ·{' '}
            {coin.confirmations > 0
              ? t('{confirmations, plural, one {# confirmation} other {# confirmations}}', {
                  confirmations: coin.confirmations,
                })
              : t('Unconfirmed')}
          </span>
          {coin.recovery && coin.opensAt && <RecoveryBadge {...coin.recovery} opensAt={coin.opensAt} />}
        </div>
      </div>
      <span className="strong">
        <Amount sats={coin.sats} />
      </span>
      {editing && <Menu size="small" label={t('More for {what}', { what })} items={editing.menu} />}
    </div>
  );
}
