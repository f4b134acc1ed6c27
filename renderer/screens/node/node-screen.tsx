import type { ReactElement } from 'react';
import type { NodeStatus } from '../../../shared/api/node';
import { Callout, Card, Facts, Findings, Loaded, Progress, Row, Screen, UserText } from '../../components';
import { said, t } from '../../language';
import { formatNumber } from '../../state/numbers';
import { useSession } from '../../state/session';
import { ConnectionChooser } from './connection-chooser';
import { describeNode, useNodeStatus } from './status';

function StatusCard({ status }: { status: NodeStatus }): ReactElement {
  const kept = status.pruneHeight
    ? t('From {pruneHeight} on (pruned)', { pruneHeight: formatNumber(status.pruneHeight) })
    : t('All');
  const { title, tone } = describeNode(status);
  const heading = (
    <Row>
      <span className={`dot tone-${tone}`} />
      {title}
    </Row>
  );
  return (
    <Card title={heading}>
      {status.problem && <Callout tone="warn">{said(status.problem.message)}</Callout>}
      {status.state === 'catching-up' && (
        <Progress label={t('Balances are not final until it has the whole chain')} fraction={status.progress} />
      )}
      {status.height !== null && (
        <Facts
          items={[
            [t('Address'), <UserText key="address">{status.address}</UserText>],
            [t('Software'), <UserText key="software">{status.software ?? t('Unknown')}</UserText>],
            [t('Latest block'), formatNumber(status.height)],
            status.source === 'electrum'
              ? [t('Checked'), t('Its blocks’ work, and a proof of each confirmed payment')]
              : [t('Blocks kept'), kept],
          ]}
        />
      )}
      <Findings findings={status.findings} />
      {status.state === 'offline' && (
        <p className="muted">{t('Meanwhile you can set up wallets, hand out addresses and sign payments.')}</p>
      )}
    </Card>
  );
}

export function NodeScreen(): ReactElement {
  const { practice } = useSession();
  const status = useNodeStatus();
  return (
    <Screen
      title={t('Your node')}
      description={t('Quorate reads the chain and sends payments through a Bitcoin node, or a server that has one.')}
      width="narrow"
    >
      <Loaded query={status}>{(data) => <StatusCard status={data} />}</Loaded>
      {practice ? (
        <Callout>{t('In practice, Quorate runs a private node for you. There is nothing to set.')}</Callout>
      ) : (
        <Card>
          <ConnectionChooser />
        </Card>
      )}
    </Screen>
  );
}
