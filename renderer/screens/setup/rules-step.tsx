import { type ReactElement, useRef, useState } from 'react';
import { DEVICES, deviceRefusal } from '../../../shared/devices';
import type { ScriptType } from '../../../shared/policy';
import { Button, Card, Columns, Disclosure, Form, RadioCards, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { SCRIPT_TYPE_WORDS } from '../cosigners/script-types';
import { delayBlocks, hasDelay, MAX_KEYS, type StepProps, shapeOf, TEMPLATE_DEFAULTS, type Template } from './draft';
import { consequence, DelayFields, range } from './quorum-fields';
import { StepActions } from './stepper';

const TEMPLATES: { value: Template; label: string; description: string }[] = [
  { value: 'multisig', label: t('Standard'), description: t('Such as any 2 of 3 keys. Works with every device.') },
  { value: 'inheritance', label: t('With heirs'), description: t('Heirs can spend if the money lies untouched.') },
  {
    value: 'decaying',
    label: t('Fewer keys over time'),
    description: t('Such as 3 of 3 now, and 2 of 3 after a year.'),
  },
  { value: 'taproot', label: t('Taproot'), description: t('Like Standard, on the newest address type.') },
  {
    value: 'musig',
    label: t('Cheaper and more private'),
    description: t('The usual signers look like one key. Needs two rounds.'),
  },
];

const SCRIPT_TYPES_FOR: Record<Template, ScriptType[]> = {
  multisig: ['p2wsh', 'p2sh-p2wsh', 'p2sh'],
  taproot: [],
  musig: [],
  inheritance: ['p2wsh', 'p2tr'],
  decaying: ['p2wsh', 'p2tr'],
};

function LaterCard({ draft, change }: StepProps): ReactElement {
  return (
    <Card
      title={t('After a delay')}
      description={t(
        'Each coin has its own clock, which restarts when the coin moves. Quorate reminds you before one runs out.',
      )}
    >
      <DelayFields draft={draft} change={change} />
      {draft.template === 'inheritance' ? (
        <Columns>
          <SelectField
            label={t('Heirs who must sign')}
            value={draft.heirThreshold}
            options={range(1, draft.heirCount)}
            onChange={(heirThreshold) => change({ heirThreshold })}
          />
          <SelectField
            label={t('Heirs in all')}
            value={draft.heirCount}
            options={range(1, MAX_KEYS - draft.keyCount)}
            onChange={(heirCount) => change({ heirCount })}
          />
        </Columns>
      ) : (
        <SelectField
          label={t('Signatures needed after the delay')}
          value={draft.laterThreshold}
          options={range(1, draft.threshold - 1)}
          onChange={(laterThreshold) => change({ laterThreshold })}
        />
      )}
    </Card>
  );
}

export function RulesStep({ draft, change }: StepProps): ReactElement {
  const [tried, setTried] = useState(false);
  const nameField = useRef<HTMLInputElement>(null);
  const taken = useApi('wallet.list', {}).data?.wallets.some(
    ({ name }) => name.toLowerCase() === draft.name.trim().toLowerCase(),
  );
  const nameError = taken
    ? t('Another wallet has this name.')
    : draft.name.trim()
      ? null
      : t('Give the wallet a name.');
  const fewest = draft.template === 'decaying' || draft.template === 'musig' ? 2 : 1;
  const scriptTypes = SCRIPT_TYPES_FOR[draft.template];
  // Only what these rules rule out: the picker explains a device that has no place on this network.
  const unfit = DEVICES.filter((device) => deviceRefusal(device, shapeOf(draft, 'mainnet'))).map(({ title }) => title);
  const submit = (): void => {
    setTried(true);
    if (nameError) nameField.current?.focus();
    else if (!hasDelay(draft) || delayBlocks(draft) !== null) change({ step: 1 });
  };
  return (
    <Form onSubmit={submit}>
      <Card>
        <TextField
          ref={nameField}
          label={t('Wallet name')}
          placeholder={t('Such as Family savings')}
          maxLength={100}
          value={draft.name}
          error={tried ? nameError : null}
          onChange={(name) => change({ name })}
        />
        <div className="templates">
          <RadioCards
            label={t('Kind of wallet')}
            value={draft.template}
            options={TEMPLATES}
            onChange={(template) => change({ template, ...TEMPLATE_DEFAULTS[template] })}
          />
        </div>
        <Columns>
          <SelectField
            label={t('Signatures needed')}
            value={draft.threshold}
            options={range(fewest, draft.keyCount)}
            onChange={(threshold) => change({ threshold })}
          />
          <SelectField
            label={t('Keys in all')}
            value={draft.keyCount}
            options={range(
              draft.template === 'inheritance' ? 1 : 2,
              MAX_KEYS - (draft.template === 'inheritance' ? 1 : 0),
            )}
            onChange={(keyCount) => change({ keyCount })}
          />
        </Columns>
        {!hasDelay(draft) && <p className="muted">{consequence(draft.threshold, draft.keyCount)}</p>}
        {draft.template === 'musig' && (
          <p className="muted">
            {t(
              'The first {threshold} keys are the usual signers. They sign together by MuSig2, which may take each device twice. Any other {threshold} keys can always spend too, for a higher fee.',
              { threshold: draft.threshold },
            )}
          </p>
        )}
        {scriptTypes.length > 0 && (
          <Disclosure summary={t('Address type: {label}', { label: SCRIPT_TYPE_WORDS[draft.scriptType].label })}>
            <RadioCards
              label={t('Address type')}
              hideLabel
              value={draft.scriptType}
              options={scriptTypes.map((value) => ({ value, ...SCRIPT_TYPE_WORDS[value] }))}
              onChange={(scriptType) => change({ scriptType })}
            />
          </Disclosure>
        )}
      </Card>
      {hasDelay(draft) && <LaterCard draft={draft} change={change} />}
      {unfit.length > 0 && (
        <p className="muted small">{t('Such a wallet cannot have a key on: {join}.', { join: unfit.join(', ') })}</p>
      )}
      <StepActions>
        <Button onClick={() => navigate({ screen: 'add-wallet' })}>{t('Back')}</Button>
        <Button type="submit" variant="primary">
          {t('Continue')}
        </Button>
      </StepActions>
    </Form>
  );
}
