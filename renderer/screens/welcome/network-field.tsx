import type { ReactElement } from 'react';
import { useState } from 'react';
import { NETWORK_FACTS, NETWORKS, type Network } from '../../../shared/networks';
import { Button, ErrorNote, Row, SelectField, Stack } from '../../components';
import { useAction } from '../../state/action';
import { useSession } from '../../state/session';

/** Switching takes a press of its own, since arrow keys change a list's value on the way to the one wanted. */
export function NetworkField({ hint }: { hint?: string }): ReactElement {
  const { network, networksInUse } = useSession();
  const [chosen, setChosen] = useState<Network>(network);
  const turn = useAction('session.useNetwork');
  const options = NETWORKS.map((value) => {
    const title = value === 'mainnet' ? 'Bitcoin (real money)' : `${NETWORK_FACTS[value].title} (test coins)`;
    return { value, label: value !== network && networksInUse.includes(value) ? `${title}, in use` : title };
  });
  return (
    <Stack gap={2}>
      <Row align="end">
        <div className="grow">
          <SelectField label="Network" value={chosen} options={options} onChange={setChosen} />
        </div>
        {chosen !== network && (
          <Button busy={turn.pending} onClick={() => void turn.run({ network: chosen })}>
            Switch
          </Button>
        )}
      </Row>
      {hint && <p className="field-hint">{hint}</p>}
      <ErrorNote error={turn.error} />
    </Stack>
  );
}
