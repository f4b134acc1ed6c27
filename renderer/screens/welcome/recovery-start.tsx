import { ArchiveRestore, QrCode } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button, Callout, Choice, Row } from '../../components';
import { t } from '../../language';

interface RecoveryStartProps {
  onBegin(form: 'create' | 'restore'): void;
  onBack(): void;
}

export function RecoveryStart({ onBegin, onBack }: RecoveryStartProps): ReactElement {
  return (
    <>
      <div>
        <h1>{t('Recovering a wallet')}</h1>
        <p className="muted">
          {t('You need not know anything about Bitcoin, and there is no hurry. What have you been left?')}
        </p>
      </div>
      <div className="choices">
        <Choice
          icon={QrCode}
          title={t('A recovery kit, or a wallet file')}
          description={t(
            'The kit is a printed page with a QR code. First you choose a new password for this computer.',
          )}
          onClick={() => onBegin('create')}
        />
        <Choice
          icon={ArchiveRestore}
          title={t('A Quorate backup, and its password')}
          description={t('A file whose name ends in .backup.')}
          onClick={() => onBegin('restore')}
        />
      </div>
      <Callout tone="warn">
        {t('Show the kit, the devices and the secret words to nobody who offers to help online.')}
      </Callout>
      <Row>
        <Button variant="ghost" onClick={onBack}>
          {t('Back')}
        </Button>
      </Row>
    </>
  );
}
