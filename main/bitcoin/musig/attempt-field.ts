/** The number of a MuSig2 attempt travels in a proprietary field, so that cosigners who pass PSBTs restart together. */
import { type Field, field, fieldId, PROPRIETARY, PSBT } from '../psbt/psbt';
import { ByteReader, ByteWriter } from '../transaction/bytes';

const KEY = new ByteWriter().sizedBytes(Buffer.from('quorate')).byte(0).finish();
export const LAST_ATTEMPT = 0xffffffff;

export function attemptField(attempt: number): Field {
  return field(PROPRIETARY, new ByteWriter().uint32(attempt).finish(), KEY);
}

const ID = fieldId(attemptField(1));

export const isAttemptField = (candidate: Field): boolean => fieldId(candidate) === ID;

/** Null where a signer has dropped the field. */
export function attemptIn(global: readonly Field[]): number | null {
  const value = global.find(isAttemptField)?.value;
  return value?.length === 4 ? new ByteReader(value, PSBT).uint32() : null;
}
