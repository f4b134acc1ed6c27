import { Wallet } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { hasCode } from '../../../shared/errors';
import { Callout, Card, Choice, Screen, UserText } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { said, t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { startScan } from '../overview/scan-state';

function freeName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted} ${number}`;
  return name;
}

/** An heir's first step. It asks nothing but the wallet, and searches the whole chain. */
export function RecoverScreen(): ReactElement {
  const wallets = useApi('wallet.list', {}).data?.wallets ?? [];
  const [sealed, setSealed] = useState<Uint8Array | null>(null);
  const read = useTask(async (call, given: OutFile) => {
    const bytes = await contentOf(given);
    const source = sealed ? { content: sealed, key: bytes } : { content: bytes };
    try {
      const { shortId, suggestedName } = await call('wallet.previewImport', source);
      const name = freeName(
        suggestedName?.trim().slice(0, 90) || t('Recovered wallet'),
        wallets.map((each) => each.name),
      );
      const { id } =
        wallets.find((known) => known.shortId === shortId) ?? (await call('wallet.import', { name, ...source }));
      return id;
    } catch (error) {
      if (!hasCode(error, 'key-needed')) throw error;
      setSealed(bytes);
      return null;
    }
  }, open);

  return (
    <Screen
      title={t('Recover a wallet')}
      description={t('First, tell Quorate which wallet it is. This moves nothing, and needs no secret.')}
      terms={['descriptor']}
      width="narrow"
    >
      {wallets.length > 0 && (
        <div className="choices">
          {wallets.map(({ id, name, summary }) => (
            <Choice
              key={id}
              icon={Wallet}
              title={<UserText>{name}</UserText>}
              description={said(summary)}
              onClick={() => open(id)}
            />
          ))}
        </div>
      )}
      <Card
        title={t('Show it the recovery kit')}
        description={t(
          'Hold the kit’s QR code up to the camera, or choose a photo of it. A wallet file from another program works too. Do not type any secret words here.',
        )}
      >
        {sealed && (
          <Callout>
            {t(
              'This file is locked. Give the public key (xpub) of one of the wallet’s signing devices, which opens it.',
            )}
          </Callout>
        )}
        <ContentInput
          key={String(!sealed)}
          what={sealed ? t('the key') : t('the descriptor')}
          submitLabel={t('Continue')}
          action={read}
        />
      </Card>
    </Screen>
  );
}

function open(walletId: string | null): void {
  if (!walletId) return;
  startScan(walletId);
  navigate({ screen: 'recovery', walletId });
}
