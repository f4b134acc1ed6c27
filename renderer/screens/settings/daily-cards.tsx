import { BookUser } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { parsePrice } from '../../../shared/amounts';
import type { Price } from '../../../shared/api/daily';
import {
  Button,
  Callout,
  Card,
  Checkbox,
  Columns,
  ErrorNote,
  Form,
  Loaded,
  Row,
  Segmented,
  TextField,
  toast,
} from '../../components';
import { said, t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { timeAgo } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { formatMoney } from '../../state/numbers';
import { amountsPreference, noticesPreference } from '../../state/preferences';
import { useShared } from '../../state/value';

const PRICE_SOURCES = [
  { value: 'off', label: t('Off') },
  { value: 'typed', label: t('A rate that I type') },
  { value: 'site', label: t('From a site') },
] as const;

function PriceForm({ price }: { price: Price }): ReactElement {
  const [kind, setKind] = useState<(typeof PRICE_SOURCES)[number]['value']>(
    price.source ? 'site' : price.perBtc ? 'typed' : 'off',
  );
  const [currency, setCurrency] = useState(price.currency ?? '');
  const [rate, setRate] = useState('');
  const [source, setSource] = useState(price.source ?? '');
  const save = useTask((call, chosen: typeof kind) => {
    if (chosen === 'off') return call('price.set', {});
    return call('price.set', chosen === 'site' ? { currency, source } : { currency, perBtc: parsePrice(rate) });
  });
  const choose = (chosen: typeof kind): void => {
    setKind(chosen);
    save.reset();
    if (chosen === 'off') void save.run(chosen);
  };
  const worth = price.perBtc && price.currency && formatMoney(price.perBtc, price.currency);
  const age = timeAgo(price.at ?? 0);
  return (
    <Form onSubmit={() => void save.run(kind)}>
      <Segmented
        label={t('Where the price comes from')}
        hideLabel
        value={kind}
        options={PRICE_SOURCES}
        onChange={choose}
      />
      {kind !== 'off' && (
        <>
          <Columns>
            <TextField
              label={t('Currency')}
              hint={t('Three letters, such as EUR or USD.')}
              maxLength={3}
              value={currency}
              onChange={setCurrency}
            />
            {kind === 'typed' ? (
              <TextField label={t('Price of one bitcoin')} inputMode="decimal" value={rate} onChange={setRate} />
            ) : (
              <TextField
                label={t('Price site')}
                hint={t(
                  'One that runs mempool, such as https://mempool.space. It is asked through your proxy, if you have set one, and is told nothing of your wallets.',
                )}
                value={source}
                onChange={setSource}
              />
            )}
          </Columns>
          <Row justify="between" wrap>
            <p className="muted">{worth && t('One bitcoin is {worth} (price from {age}).', { worth, age })}</p>
            <Button type="submit" disabled={(kind === 'site' ? source : rate).trim() === ''} busy={save.pending}>
              {t('Use this price')}
            </Button>
          </Row>
        </>
      )}
      {price.problem && <Callout tone="warn">{said(price.problem.message)}</Callout>}
      <ErrorNote error={save.error} />
    </Form>
  );
}

function ExplorerForm({ url }: { url: string }): ReactElement {
  const [typed, setTyped] = useState(url);
  const save = useAction('explorer.set', () => toast(t('Saved')));
  return (
    <Form onSubmit={() => void save.run({ url: typed })}>
      <Row align="end">
        <div className="grow">
          <TextField label={t('Explorer’s web address')} placeholder={t('Off')} value={typed} onChange={setTyped} />
        </div>
        <Button type="submit" disabled={typed.trim() === url} busy={save.pending}>
          {t('Use this explorer')}
        </Button>
      </Row>
      <ErrorNote error={save.error} />
    </Form>
  );
}

function Notifications(): ReactElement {
  const wanted = useShared(noticesPreference) === 'on';
  const [permission, setPermission] = useState(Notification.permission);
  const turn = (on: boolean): void => {
    noticesPreference.set(on ? 'on' : 'off');
    if (on) void Notification.requestPermission().then(setPermission);
  };
  return (
    <Checkbox
      label={t('Show system notifications')}
      hint={
        permission === 'denied'
          ? t('Your browser or system does not allow them.')
          : t(
              'For money received, a payment confirmed or unsettled, and a lock that is due. Only while Quorate is open and unlocked.',
            )
      }
      checked={wanted && permission === 'granted'}
      onChange={turn}
    />
  );
}

export function DailyCards(): ReactElement {
  const hidden = useShared(amountsPreference) === 'hidden';
  return (
    <>
      <Card title={t('Privacy and notifications')}>
        <Checkbox
          label={t('Hide amounts')}
          hint={t('In lists, balances and notifications. A payment that you make or review always shows its amounts.')}
          checked={hidden}
          onChange={(on) => amountsPreference.set(on ? 'hidden' : 'shown')}
        />
        <Notifications />
      </Card>
      <Card
        title={t('Address book')}
        description={t('Names for the addresses that you pay again and again.')}
        actions={
          <Button icon={BookUser} onClick={() => navigate({ screen: 'contacts' })}>
            {t('Open the address book')}
          </Button>
        }
      />
      <Card
        title={t('Prices')}
        description={t(
          'Shows what amounts are worth in your currency. A payment is always fixed and reviewed in bitcoin.',
        )}
      >
        <Loaded query={useApi('price.get', {})}>{(price) => <PriceForm price={price} />}</Loaded>
      </Card>
      <Card
        title={t('Block explorer')}
        description={t(
          'Adds a link to each transaction. It opens in your own browser, without Quorate’s proxy, and the site learns what you look up.',
        )}
      >
        <Loaded query={useApi('explorer.get', {})}>{({ url }) => <ExplorerForm url={url ?? ''} />}</Loaded>
      </Card>
    </>
  );
}
