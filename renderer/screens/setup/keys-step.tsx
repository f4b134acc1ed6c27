import { KeyRound, Plus, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { deviceById } from '../../../shared/devices';
import { count } from '../../../shared/words';
import { Button, Card, ErrorNote, Findings, Row, UserText } from '../../components';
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
          {member ? `${deviceById(member.device).title} · fingerprint ${member.key.fingerprint}` : 'No key yet'}
        </div>
      </div>
      {/* One element in both states, so that the keyboard's focus is still here when the dialog closes. */}
      <Button
        variant={member ? 'ghost' : 'secondary'}
        icon={member ? X : Plus}
        aria-label={member ? `Remove the key of ${title}` : `Add a key for ${title}`}
        onClick={member ? onRemove : onAdd}
      >
        {member ? 'Remove' : 'Add a key'}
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
    { title: `Cosigners: ${draft.threshold} of ${draft.keyCount} must sign`, heir: false },
    { title: `Heirs: ${draft.heirThreshold} of ${draft.heirCount} must sign, after the delay`, heir: true },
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
          The first {draft.threshold} are the usual signers, so put the keys that are closest at hand there.
        </p>
      )}
      {empty.length < seats.length && (
        <p className="muted small">
          A fingerprint is a key’s short name. Check that each one is the same on its device. All of this is saved, so
          you can quit and fetch the next device another day.
        </p>
      )}
      <Findings findings={findings} />
      <ErrorNote error={preview.error} />
      <StepActions>
        <Button onClick={() => change({ step: 0 })}>Back</Button>
        <Row gap={3}>
          {empty.length > 0 && <span className="muted">{count(empty.length, 'key')} to go</span>}
          <Button
            variant="primary"
            disabled={empty.length > 0 || unfit || preview.isError}
            onClick={() => change({ step: 2 })}
          >
            Continue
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
