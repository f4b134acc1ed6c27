import type { ReactElement, ReactNode } from 'react';
import { t } from '../../language';
import { Button, Callout, Row } from '..';

export function Finished(props: { title: string; children: ReactNode; onClose(): void }): ReactElement {
  return (
    <>
      <div role="status">
        <Callout tone="success" title={props.title}>
          {props.children}
        </Callout>
      </div>
      <Row justify="end">
        <Button variant="primary" autoFocus onClick={props.onClose}>
          {t('Done')}
        </Button>
      </Row>
    </>
  );
}
