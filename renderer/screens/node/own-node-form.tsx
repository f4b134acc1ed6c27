import { type ReactElement, useState } from 'react';
import type { NodeSettings, OwnNodeView } from '../../../shared/api/node';
import { ActionStatus, Button, Callout, Disclosure, Facts, Form, Loaded, Row, UserText } from '../../components';
import { t } from '../../language';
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
        {t(
          'Quorate runs Bitcoin Core while its window is open, even when locked. The node checks the whole chain once, which can take days, and keeps only the latest blocks. So a wallet imported later gets all its coins, but not its old history.',
        )}
      </p>
      <Facts
        items={[
          [t('Disk space'), t('About {diskGb} GB, of {freeGb} GB free', { diskGb, freeGb: formatNumber(freeGb) })],
          [
            t('Download'),
            downloadGb > 0
              ? t('About {downloadGb} GB, once', { downloadGb: formatNumber(downloadGb) })
              : t('None: this chain has no peers'),
          ],
          [t('Program'), installed ? t('Already on this computer') : t('From bitcoincore.org, checked before it runs')],
          [t('Folder'), <UserText key="folder">{folder}</UserText>],
        ]}
      />
      {noRoom && (
        <Callout tone="warn">{t('This disk has too little room. Free some, or use an Electrum server.')}</Callout>
      )}
      {!running && (
        <Disclosure summary={t('Over Tor')} open={Boolean(settings.proxy)}>
          <ProxyField value={proxy} onChange={setProxy} />
        </Disclosure>
      )}
      <ActionStatus action={start} cancellable />
      <ActionStatus action={stop} />
      <Row justify="end">
        {running ? (
          <Button busy={stop.pending} onClick={() => void stop.run({})}>
            {t('Stop the node')}
          </Button>
        ) : (
          <Button type="submit" variant="primary" busy={start.pending} disabled={noRoom}>
            {installed ? t('Start the node') : t('Download and start')}
          </Button>
        )}
      </Row>
    </Form>
  );
}

export function OwnNodeForm(props: OwnNodeFormProps): ReactElement {
  return <Loaded query={useApi('node.ownNode', {})}>{(node) => <Controls node={node} {...props} />}</Loaded>;
}
