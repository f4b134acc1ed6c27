import type { ReactElement } from 'react';
import { useEffect, useRef, useState } from 'react';
import { NETWORK_FACTS, NETWORKS, type Network } from '../../../shared/networks';
import { Button, ErrorNote, Row, SelectField, Stack } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useSession } from '../../state/session';

/** The window is drawn afresh for each network, and the keyboard must stay on the list meanwhile. */
let switchedHere = false;

/**
 * With no store open, a choice takes effect at once, so that the list never shows one network while another is in use.
 * Leaving an open store takes a press of its own, since arrow keys change a list's value on the way to the one wanted.
 */
export function NetworkField({ hint }: { hint?: string }): ReactElement {
  const { network, networksInUse, store } = useSession();
  const [chosen, setChosen] = useState<Network>(network);
  const holder = useRef<HTMLDivElement>(null);
  const turn = useAction('session.useNetwork');
  const atOnce = store !== 'unlocked';
  useEffect(() => {
    if (switchedHere) holder.current?.querySelector('select')?.focus();
    switchedHere = false;
  }, []);
  const choose = (next: Network): void => {
    switchedHere = atOnce;
    if (atOnce) void turn.run({ network: next });
    else setChosen(next);
  };
  const options = NETWORKS.map((value) => {
    const title =
      value === 'mainnet'
        ? t('Bitcoin (real money)')
        : t('{title} (test coins)', { title: NETWORK_FACTS[value].title });
    return {
      value,
      label: value !== network && networksInUse.includes(value) ? t('{title}, in use', { title }) : title,
    };
  });
  return (
    <Stack gap={2}>
      <Row align="end">
        <div ref={holder} className="grow">
          <SelectField label={t('Network')} value={chosen} options={options} onChange={choose} />
        </div>
        {chosen !== network && (
          <Button busy={turn.pending} onClick={() => void turn.run({ network: chosen })}>
            {t('Switch')}
          </Button>
        )}
      </Row>
      {hint && <p className="field-hint">{hint}</p>}
      <ErrorNote error={turn.error} />
    </Stack>
  );
}
