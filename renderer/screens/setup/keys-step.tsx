import { KeyRound, Plus, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { deviceById } from '../../../shared/devices';
import { Button, Card, ErrorNote, Findings, Row, UserText } from '../../components';
import { said, t } from '../../language';
import { useApi } from '../../state/api';
import { useSession } from '../../state/session';
import { DeviceTile } from '../cosigners/device-tile';
import { AddKeyDialog } from './add-key-dialog';
import { designOf, type Member, type Seat, type StepProps, seatFindings, seatsOf, shapeOf } from './draft';
import { StepActions } from './stepper';

function SeatRow({ seat, onAdd, onRemove }: { seat: Seat; onAdd(): void; onRemove(): void }): ReactElement {
  const { member, title } = seat;
  return (
    <li className="list-row">
      {member ? (
        <DeviceTile device={member.device} />
      ) : (
        <span className="tile tone-neutral">
          <KeyRound aria-hidden />
        </span>
      )}
      <div className="grow">
        <div className="strong">{member ? <UserText>{member.name}</UserText> : title}</div>
        <div className="muted small">
          {member
            ? t('{title} · fingerprint {fingerprint}', {
                title: said(deviceById(member.device).title),
                fingerprint: member.key.fingerprint,
              })
            : t('No key yet')}
        </div>
      </div>
      {/* One element in both states, so that the keyboard's focus is still here when the dialog closes. */}
      <Button
        variant={member ? 'ghost' : 'secondary'}
        icon={member ? X : Plus}
        aria-label={member ? t('Remove the key of {title}', { title }) : t('Add a key for {title}', { title })}
        onClick={member ? onRemove : onAdd}
      >
        {member ? t('Remove') : t('Add a key')}
      </Button>
    </li>
  );
}

export function KeysStep(props: StepProps & { waiting: OutFile | undefined; onTaken(): void }): ReactElement {
  const { draft, change, waiting, onTaken } = props;
  const seats = seatsOf(draft);
  const empty = seats.filter(({ member }) => !member);
  const [chosen, setChosen] = useState<Seat | null>(null);
  const adding = chosen ?? (waiting && empty[0]);
  const preview = useApi('wallet.preview', designOf(draft));
  const { network } = useSession();
  const findings = seatFindings(draft, network);
  const unfit = findings.some(({ severity }) => severity === 'block');
  const seat = (id: string, member: Member | undefined): void => {
    const { [id]: _replaced, ...others } = draft.members;
    change({ members: member ? { ...others, [id]: member } : others });
  };
  const close = (): void => {
    setChosen(null);
    onTaken();
  };
  const groups = [
    {
      title: t('Cosigners: {threshold} of {keyCount} must sign', {
        threshold: draft.threshold,
        keyCount: draft.keyCount,
      }),
      heir: false,
    },
    {
      title: t('Heirs: {heirThreshold} of {heirCount} must sign, after the delay', {
        heirThreshold: draft.heirThreshold,
        heirCount: draft.heirCount,
      }),
      heir: true,
    },
  ].filter(({ heir }) => seats.some((one) => one.heir === heir));

  return (
    <>
      {groups.map(({ title, heir }) => (
        <Card key={title} title={title} flush>
          <ul className="list">
            {seats
              .filter((one) => one.heir === heir)
              .map((one) => (
                <SeatRow
                  key={one.id}
                  seat={one}
                  onAdd={() => setChosen(one)}
                  onRemove={() => seat(one.id, undefined)}
                />
              ))}
          </ul>
        </Card>
      ))}
      {draft.template === 'musig' && (
        <p className="muted small">
          {t('The first {threshold} are the usual signers, so put the keys that are closest at hand there.', {
            threshold: draft.threshold,
          })}
        </p>
      )}
      {empty.length < seats.length && (
        <p className="muted small">
          {t(
            'A fingerprint is a key’s short name. Check that each one is the same on its device. All of this is saved, so you can quit and fetch the next device another day.',
          )}
        </p>
      )}
      <Findings findings={findings} />
      <ErrorNote error={preview.error} />
      <StepActions>
        <Button onClick={() => change({ step: 0 })}>{t('Back')}</Button>
        <Row gap={3}>
          {empty.length > 0 && (
            <span className="muted">
              {t('{empty, plural, one {# key} other {# keys}} to go', { empty: empty.length })}
            </span>
          )}
          <Button
            variant="primary"
            disabled={empty.length > 0 || unfit || preview.isError}
            onClick={() => change({ step: 2 })}
          >
            {t('Continue')}
          </Button>
        </Row>
      </StepActions>
      {adding && (
        <AddKeyDialog
          key={`${adding.id} ${waiting?.fileName}`}
          title={adding.title}
          shape={shapeOf(draft, network)}
          seated={seats.flatMap(({ member }) => member ?? [])}
          file={waiting}
          onClose={close}
          onAdd={(member) => {
            seat(adding.id, member);
            close();
          }}
        />
      )}
    </>
  );
}
