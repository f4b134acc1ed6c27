import { type ReactElement, useRef, useState } from 'react';
import { DEVICES, deviceRefusal } from '../../../shared/devices';
import type { ScriptType } from '../../../shared/policy';
import { Button, Card, Columns, Disclosure, Form, RadioCards, SelectField, TextField } from '../../components';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { SCRIPT_TYPE_WORDS } from '../cosigners/script-types';
import { delayBlocks, hasDelay, MAX_KEYS, type StepProps, shapeOf, TEMPLATE_DEFAULTS, type Template } from './draft';
import { consequence, DelayFields, range } from './quorum-fields';
import { StepActions } from './stepper';

const TEMPLATES: { value: Template; label: string; description: string }[] = [
  { value: 'multisig', label: 'Standard', description: 'Such as any 2 of 3 keys. Works with every device.' },
  { value: 'inheritance', label: 'With heirs', description: 'Heirs can spend if the money lies untouched.' },
  { value: 'decaying', label: 'Fewer keys over time', description: 'Such as 3 of 3 now, and 2 of 3 after a year.' },
  { value: 'taproot', label: 'Taproot', description: 'Like Standard, on the newest address type.' },
  {
    value: 'musig',
    label: 'Cheaper and more private',
    description: 'The usual signers look like one key. Needs two rounds.',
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
      title="After a delay"
      description="Each coin has its own clock, which restarts when the coin moves. Quorate reminds you before one runs out."
    >
      <DelayFields draft={draft} change={change} />
      {draft.template === 'inheritance' ? (
        <Columns>
          <SelectField
            label="Heirs who must sign"
            value={draft.heirThreshold}
            options={range(1, draft.heirCount)}
            onChange={(heirThreshold) => change({ heirThreshold })}
          />
          <SelectField
            label="Heirs in all"
            value={draft.heirCount}
            options={range(1, MAX_KEYS - draft.keyCount)}
            onChange={(heirCount) => change({ heirCount })}
          />
        </Columns>
      ) : (
        <SelectField
          label="Signatures needed after the delay"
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
  const nameError = taken ? 'Another wallet has this name.' : draft.name.trim() ? null : 'Give the wallet a name.';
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
          label="Wallet name"
          placeholder="Such as Family savings"
          maxLength={100}
          value={draft.name}
          error={tried ? nameError : null}
          onChange={(name) => change({ name })}
        />
        <div className="templates">
          <RadioCards
            label="Kind of wallet"
            value={draft.template}
            options={TEMPLATES}
            onChange={(template) => change({ template, ...TEMPLATE_DEFAULTS[template] })}
          />
        </div>
        <Columns>
          <SelectField
            label="Signatures needed"
            value={draft.threshold}
            options={range(fewest, draft.keyCount)}
            onChange={(threshold) => change({ threshold })}
          />
          <SelectField
            label="Keys in all"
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
            The first {draft.threshold} keys are the usual signers. They sign together by MuSig2, which may take each
            device twice. Any other {draft.threshold} keys can always spend too, for a higher fee.
          </p>
        )}
        {scriptTypes.length > 0 && (
          <Disclosure summary={`Address type: ${SCRIPT_TYPE_WORDS[draft.scriptType].label}`}>
            <RadioCards
              label="Address type"
              hideLabel
              value={draft.scriptType}
              options={scriptTypes.map((value) => ({ value, ...SCRIPT_TYPE_WORDS[value] }))}
              onChange={(scriptType) => change({ scriptType })}
            />
          </Disclosure>
        )}
      </Card>
      {hasDelay(draft) && <LaterCard draft={draft} change={change} />}
      {unfit.length > 0 && <p className="muted small">Such a wallet cannot have a key on: {unfit.join(', ')}.</p>}
      <StepActions>
        <Button onClick={() => navigate({ screen: 'add-wallet' })}>Back</Button>
        <Button type="submit" variant="primary">
          Continue
        </Button>
      </StepActions>
    </Form>
  );
}
