import { type ReactElement, useState } from 'react';
import type { NodeSettings, OwnNodeView } from '../../../shared/api/node';
import { ActionStatus, Button, Callout, Disclosure, Facts, Form, Loaded, Row, UserText } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { formatNumber } from '../../state/numbers';
import { ProxyField } from './settings-form';

interface OwnNodeFormProps {
  settings: NodeSettings;
  onDone?(): void;
}

function Controls({ node, settings, onDone }: OwnNodeFormProps & { node: OwnNodeView }): ReactElement {
  const { folder, diskGb, downloadGb, freeGb, begun, installed } = node;
  const running = node.running && settings.ownNode;
  const [proxy, setProxy] = useState(settings.proxy ?? '');
  const start = useAction('node.start', onDone);
  const stop = useAction('node.stop');
  const noRoom = !begun && freeGb < diskGb;
  return (
    <Form onSubmit={() => void start.run({ allowDownload: true, proxy })}>
      <p className="muted">
        Quorate runs Bitcoin Core while its window is open, even when locked. The node checks the whole chain once,
        which can take days, and keeps only the latest blocks. So a wallet imported later gets all its coins, but not
        its old history.
      </p>
      <Facts
        items={[
          ['Disk space', `About ${diskGb} GB, of ${formatNumber(freeGb)} GB free`],
          ['Download', downloadGb > 0 ? `About ${formatNumber(downloadGb)} GB, once` : 'None: this chain has no peers'],
          ['Program', installed ? 'Already on this computer' : 'From bitcoincore.org, checked before it runs'],
          ['Folder', <UserText key="folder">{folder}</UserText>],
        ]}
      />
      {noRoom && <Callout tone="warn">This disk has too little room. Free some, or use an Electrum server.</Callout>}
      {!running && (
        <Disclosure summary="Over Tor" open={Boolean(settings.proxy)}>
          <ProxyField value={proxy} onChange={setProxy} />
        </Disclosure>
      )}
      <ActionStatus action={start} cancellable />
      <ActionStatus action={stop} />
      <Row justify="end">
        {running ? (
          <Button busy={stop.pending} onClick={() => void stop.run({})}>
            Stop the node
          </Button>
        ) : (
          <Button type="submit" variant="primary" busy={start.pending} disabled={noRoom}>
            {installed ? 'Start the node' : 'Download and start'}
          </Button>
        )}
      </Row>
    </Form>
  );
}

export function OwnNodeForm(props: OwnNodeFormProps): ReactElement {
  return <Loaded query={useApi('node.ownNode', {})}>{(node) => <Controls node={node} {...props} />}</Loaded>;
}
