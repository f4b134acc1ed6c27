import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { SourceKind } from '../../../shared/api/node';
import { Button, Callout, Dialog, Loaded, RadioCards, Stack } from '../../components';
import { listWords, t } from '../../language';
import { useApi } from '../../state/api';
import { CoreForm } from './core-form';
import { ElectrumForm } from './electrum-form';
import { OwnNodeForm } from './own-node-form';
import { useNodeStatus } from './status';

const KINDS = [
  {
    value: 'core',
    label: t('I run Bitcoin Core'),
    description: t('On this computer or another. The most private way.'),
  },
  {
    value: 'electrum',
    label: t('Use an Electrum server'),
    description: t('A node box at home, such as Umbrel or Start9, or the server of someone you trust. Ready at once.'),
  },
  {
    value: 'own-node',
    label: t('Run a node for me'),
    description: t('As private as your own, with nothing to set up. It needs disk space, and days to get ready.'),
  },
] as const;

function Forms({
  settings,
  hasPassword,
  overridden,
  onDone,
}: ResultOf<'node.settings'> & { onDone?(): void }): ReactElement {
  const [kind, setKind] = useState<SourceKind>(
    settings.electrum?.length ? 'electrum' : settings.ownNode ? 'own-node' : 'core',
  );
  return (
    <Stack gap={4}>
      {overridden.length > 0 && (
        <Callout>
          {t('Quorate was started with {overridden} set, which may win over what you save here.', {
            overridden: listWords(overridden),
          })}
        </Callout>
      )}
      <RadioCards
        label={t('How should Quorate reach the Bitcoin network?')}
        hint={t('You can change this at any time. Your wallets, labels and payments stay.')}
        value={kind}
        options={KINDS}
        onChange={setKind}
      />
      {kind === 'core' && <CoreForm settings={settings} hasPassword={hasPassword} onDone={onDone} />}
      {kind === 'electrum' && <ElectrumForm settings={settings} onDone={onDone} />}
      {kind === 'own-node' && <OwnNodeForm settings={settings} onDone={onDone} />}
    </Stack>
  );
}

export function ConnectionChooser({ onDone }: { onDone?(): void }): ReactElement {
  return <Loaded query={useApi('node.settings', {})}>{(data) => <Forms {...data} onDone={onDone} />}</Loaded>;
}

/** Not asked once there is a connection, such as to a node that was found on this computer. */
export function ConnectionQuestion(): ReactElement {
  const offline = useNodeStatus().data?.state === 'offline';
  const [open, setOpen] = useState(false);
  const choose = (
    <Button size="small" onClick={() => setOpen(true)}>
      {t('Choose how to connect')}
    </Button>
  );
  return (
    <>
      {offline && (
        <Callout title={t('Quorate is not connected to Bitcoin yet')} actions={choose}>
          {t('You can set up a wallet first. To see its balance and send payments, Quorate needs a node or a server.')}
        </Callout>
      )}
      {open && (
        <Dialog title={t('Connect to Bitcoin')} onClose={() => setOpen(false)}>
          <ConnectionChooser onDone={() => setOpen(false)} />
        </Dialog>
      )}
    </>
  );
}
