import type { ReactElement } from 'react';
import { groupDigits } from '../../../shared/amounts';
import type { NodeStatus } from '../../../shared/api/node';
import { NETWORK_FACTS } from '../../../shared/networks';
import {
  Callout,
  Card,
  Disclosure,
  Facts,
  Findings,
  Loaded,
  Progress,
  Row,
  Screen,
  Steps,
  UserText,
} from '../../components';
import { useApi } from '../../state/api';
import { useSession } from '../../state/session';
import { NodeForm } from './node-form';
import { describeNode, useNodeStatus } from './status';

function StatusCard({ status }: { status: NodeStatus }): ReactElement {
  const { network, practice } = useSession();
  const { title, tone } = describeNode(status);
  const heading = (
    <Row>
      <span className={`dot tone-${tone}`} />
      {title}
    </Row>
  );
  return (
    <Card title={heading}>
      {status.problem && <Callout tone="warn">{status.problem.message}</Callout>}
      {status.state === 'catching-up' && (
        <Progress label="Balances are not final until your node has the whole chain" fraction={status.progress} />
      )}
      {status.height !== null && (
        <Facts
          items={[
            ['Address', <UserText key="address">{status.address}</UserText>],
            ['Software', <UserText key="software">{status.software ?? 'Unknown'}</UserText>],
            ['Latest block', groupDigits(status.height)],
            ['Blocks kept', status.pruneHeight ? `From ${groupDigits(status.pruneHeight)} on (pruned)` : 'All'],
          ]}
        />
      )}
      <Findings findings={status.findings} />
      {status.state === 'offline' && !practice && (
        <Disclosure summary="I do not have a node yet">
          <Steps
            items={[
              'Install Bitcoin Core, version 26 or later, from bitcoincore.org.',
              'In its Options, turn on “Enable RPC server”, or put server=1 in its bitcoin.conf.',
              `Start it on ${NETWORK_FACTS[network].title}. Quorate finds it by itself. Its first download of the chain can take days.`,
            ]}
          />
          <p className="muted">Meanwhile you can set up wallets, hand out addresses and sign payments.</p>
        </Disclosure>
      )}
    </Card>
  );
}

export function NodeScreen(): ReactElement {
  const { practice } = useSession();
  const status = useNodeStatus();
  const settings = useApi('node.settings', practice ? null : {});
  return (
    <Screen
      title="Your node"
      description="Quorate reads the chain and sends payments through your own Bitcoin node."
      width="narrow"
    >
      <Loaded query={status}>{(data) => <StatusCard status={data} />}</Loaded>
      {practice ? (
        <Callout>In practice, Quorate runs a private node for you. There is nothing to set.</Callout>
      ) : (
        <Loaded query={settings}>{(data) => <NodeForm {...data} />}</Loaded>
      )}
    </Screen>
  );
}
