import { Download, LifeBuoy } from 'lucide-react';
import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Copy, ErrorNote, Row } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { saveFile } from '../../state/files';

export function RecoveryFiles({ wallet }: { wallet: WalletView }): ReactElement {
  const kit = useAction('file.recoveryKit', saveFile);
  const descriptor = useAction('file.exportWallet', saveFile);
  return (
    <>
      <Row wrap>
        <Button
          variant="primary"
          icon={LifeBuoy}
          busy={kit.pending}
          onClick={() => void kit.run({ wallet: wallet.id })}
        >
          {t('Save the recovery kit')}
        </Button>
        <Button
          icon={Download}
          busy={descriptor.pending}
          onClick={() => void descriptor.run({ wallet: wallet.id, format: 'descriptor' })}
        >
          {t('Save the descriptor')}
        </Button>
        <Copy text={wallet.descriptor} label={t('Copy the descriptor')} />
      </Row>
      <ErrorNote error={kit.error ?? descriptor.error} />
    </>
  );
}
