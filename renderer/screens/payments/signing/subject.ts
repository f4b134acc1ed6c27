import type { OutFile } from '../../../../shared/api/define';
import type { Review } from '../../../../shared/api/payments';
import type { ProofView } from '../../../../shared/api/proofs';
import type { DeviceId } from '../../../../shared/devices';
import { hasCode, QuorateError, reworded } from '../../../../shared/errors';
import { plainText } from '../../../../shared/text';
import { toast } from '../../../components';
import { contentOf } from '../../../components/content-input';
import { announceReady } from '../../../components/devices/approval';
import { listWords, t } from '../../../language';
import { type Action, type Caller, useTask } from '../../../state/action';

const DIFFERENCES_SHOWN = 2;

/** What the cosigners sign: payments and proofs travel by the same routes. */
export interface Subject {
  kind: 'payment' | 'proof';
  id: string;
  signers: Review['signers'];
  /** Of a payment that is signed in two rounds. */
  musig?: Review['musig'];
  /** Of a proof. */
  purpose?: ProofView['purpose'];
}

export function exportPsbt(
  call: Caller,
  { kind, id }: Subject,
  format: 'psbt' | 'base64',
  device?: DeviceId,
): Promise<OutFile> {
  return kind === 'payment' ? call('payment.export', { id, format }) : call('proof.export', { id, format, device });
}

export function announceSigners(names: string[]): void {
  toast(t('{names} signed', { names: plainText(listWords(names)) }));
}

/** Whether the first round has come further, or has begun again. */
function madeReady({ musig: before }: Subject, after: Review | ProofView): boolean {
  if (!before || !('musig' in after) || !after.musig) return false;
  const { attempt, round, waitingFor } = after.musig;
  return attempt !== before.attempt || round !== before.round || waitingFor.length < before.waitingFor.length;
}

function newSigners(before: Subject, after: Review | ProofView): string[] {
  const earlier = new Set(before.signers.filter(({ signed }) => signed).map(({ keyIndex }) => keyIndex));
  return after.signers.filter(({ signed, keyIndex }) => signed && !earlier.has(keyIndex)).map(({ name }) => name);
}

/** A file from another payment differs in everything, and the whole list would bury the advice. */
function shortened(error: unknown): never {
  if (!hasCode(error, 'wrong-transaction')) throw error;
  const differences = error.details?.differences;
  if (!Array.isArray(differences)) throw error;
  const lines = [
    t(
      'This is not the transaction that was sent out for signing, so nothing was taken from it. Check that it is the right file. If it is, do not trust the device that made it.',
    ),
    ...differences.slice(0, DIFFERENCES_SHOWN).map((difference) => `• ${difference}`),
    ...(differences.length > DIFFERENCES_SHOWN ? [t('• and more')] : []),
  ];
  throw reworded(error, lines.join('\n'));
}

/** Takes what a signer gave back. A reply that credits nobody is an error here, since the user has more to do. */
export function useAddSignatures(
  subject: Subject,
  onSigned: () => void,
): Action<OutFile, { names: string[]; after: Review | ProofView }> {
  return useTask(
    async (call, file: OutFile) => {
      const after = await call(`${subject.kind}.add`, { id: subject.id, content: await contentOf(file) }).catch(
        shortened,
      );
      const names = newSigners(subject, after);
      if (names.length > 0 || madeReady(subject, after)) return { names, after };
      const findings = 'findings' in after ? after.findings : [];
      const reasons = findings.filter(({ code }) => code === 'no-new-signatures' || code === 'partly-signed');
      const why = reasons.map(({ message }) => message).join(' ');
      throw new QuorateError(
        'no-new-signatures',
        why || t('This holds no new signature. Sign on the device, and bring back what it gives.'),
      );
    },
    ({ names, after }) => {
      if (names.length > 0) announceSigners(names);
      else if ('musig' in after) announceReady(after);
      onSigned();
    },
  );
}
