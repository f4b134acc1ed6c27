import type { ReactElement } from 'react';
import type { NodeStatus } from '../../../shared/api/node';
import { Callout, Card, Facts, Findings, Loaded, Progress, Row, Screen, UserText } from '../../components';
import { formatNumber } from '../../state/numbers';
import { useSession } from '../../state/session';
import { ConnectionChooser } from './connection-chooser';
import { describeNode, useNodeStatus } from './status';

function StatusCard({ status }: { status: NodeStatus }): ReactElement {
  const kept = status.pruneHeight ? `From ${formatNumber(status.pruneHeight)} on (pruned)` : 'All';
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
        <Progress label="Balances are not final until it has the whole chain" fraction={status.progress} />
      )}
      {status.height !== null && (
        <Facts
          items={[
            ['Address', <UserText key="address">{status.address}</UserText>],
            ['Software', <UserText key="software">{status.software ?? 'Unknown'}</UserText>],
            ['Latest block', formatNumber(status.height)],
            status.source === 'electrum'
              ? ['Checked', 'Its blocks’ work, and a proof of each confirmed payment']
              : ['Blocks kept', kept],
          ]}
        />
      )}
      <Findings findings={status.findings} />
      {status.state === 'offline' && (
        <p className="muted">Meanwhile you can set up wallets, hand out addresses and sign payments.</p>
      )}
    </Card>
  );
}

export function NodeScreen(): ReactElement {
  const { practice } = useSession();
  const status = useNodeStatus();
  return (
    <Screen
      title="Your node"
      description="Quorate reads the chain and sends payments through a Bitcoin node, or a server that has one."
      width="narrow"
    >
      <Loaded query={status}>{(data) => <StatusCard status={data} />}</Loaded>
      {practice ? (
        <Callout>In practice, Quorate runs a private node for you. There is nothing to set.</Callout>
      ) : (
        <Card>
          <ConnectionChooser />
        </Card>
      )}
    </Screen>
  );
}
