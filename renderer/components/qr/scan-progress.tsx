import type { ReactElement } from 'react';
import { listMissing, type ScanProgress } from '../../../shared/qr/progress';
import { t } from '../../language';
import { formatNumber } from '../../state/numbers';
import { Button } from '../button';
import { Callout } from '../feedback';
import { Row, Stack } from '../layout';
import { Progress } from '../progress';

/** Past this, a cell for each part would be too thin to see. */
const MAX_CELLS = 80;

export function ScanProgressNote({ progress, onReset }: { progress: ScanProgress; onReset(): void }): ReactElement {
  const { partCount, received, missing, muddled } = progress;
  const words = t('{received} of {partCount} parts', {
    received: formatNumber(received),
    partCount: formatNumber(partCount),
  });
  return (
    <Stack gap={2}>
      {partCount > MAX_CELLS ? (
        <Progress label={words} fraction={received / partCount} />
      ) : (
        <div
          className="qr-parts"
          role="progressbar"
          aria-label={t('Parts read')}
          aria-valuenow={received}
          aria-valuemax={partCount}
        >
          {Array.from({ length: partCount }, (_, index) => index + 1).map((part) => (
            <span key={part} data-read={!missing.includes(part) || undefined} />
          ))}
        </div>
      )}
      <Row justify="between">
        <span className="small muted" role="status">
          {partCount <= MAX_CELLS && `${words}. `}
          {t('Still missing: {parts}.', { parts: listMissing(progress) })}
        </span>
        <Button size="small" variant="ghost" onClick={onReset}>
          {t('Start again')}
        </Button>
      </Row>
      {muddled && (
        <Callout tone="warn">{t('Two different codes were seen. Show only one, and keep it in view.')}</Callout>
      )}
    </Stack>
  );
}
