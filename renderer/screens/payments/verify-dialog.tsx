import { type ReactElement, useId, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import { plainText } from '../../../shared/text';
import { ActionStatus, Button, Callout, Dialog, Form, TextArea, TextField } from '../../components';
import { said, t } from '../../language';
import { useAction } from '../../state/action';

export function VerifyDialog({ onClose }: { onClose(): void }): ReactElement {
  const formId = useId();
  const [fields, setFields] = useState({ address: '', message: '', signature: '' });
  const [verdict, setVerdict] = useState<ResultOf<'proof.verify'> | null>(null);
  const verify = useAction('proof.verify', setVerdict);
  const bind = (name: keyof typeof fields): { value: string; readOnly: boolean; onChange(text: string): void } => ({
    value: fields[name],
    readOnly: verify.pending,
    onChange(text) {
      // A verdict must never stand beside text that it was not given for.
      setVerdict(null);
      setFields({ ...fields, [name]: text });
    },
  });
  const [address, signature] = [fields.address.trim(), fields.signature.trim()];
  const footer = (
    <Button variant="primary" type="submit" form={formId} busy={verify.pending} disabled={!address || !signature}>
      {t('Verify')}
    </Button>
  );
  return (
    <Dialog title={t('Verify a signed message')} footer={footer} onClose={onClose}>
      <div role="status">
        {verdict?.valid && (
          <Callout tone="success" title={t('The signature is valid')}>
            {t('Whoever can spend from this address signed exactly this message.')}
          </Callout>
        )}
        {verdict?.valid === false && (
          <Callout tone="danger" title={t('This signature proves nothing')}>
            {plainText(said(verdict.reason))}
          </Callout>
        )}
      </div>
      <ActionStatus action={verify} />
      <Form id={formId} onSubmit={() => void verify.run({ address, signature, message: fields.message })}>
        <TextField label={t('Address')} mono maxLength={100} {...bind('address')} />
        <TextArea
          label={t('Message')}
          rows={2}
          hint={t('Exactly as it was signed: each space and line break counts.')}
          {...bind('message')}
        />
        <TextArea label={t('Signature')} mono {...bind('signature')} />
      </Form>
    </Dialog>
  );
}
