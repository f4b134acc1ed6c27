import { type ErrorDetails, QuorateError } from '../../../shared/errors';
import { type Field, INPUT } from '../psbt/psbt';

/** BIP-78's well-known errors, in words of our own: a receiver's text could be written to phish. */
export const WELL_KNOWN_ERRORS = {
  unavailable: 'The receiver cannot make a payjoin right now.',
  'not-enough-money': 'The receiver could not pay the fee for its own coin.',
  'version-unsupported': 'The receiver does not support this version of payjoin.',
  'original-psbt-rejected': 'The receiver turned the original transaction down.',
} as const;

export type WellKnownError = keyof typeof WELL_KNOWN_ERRORS;

/** Room for a transaction of the largest standard size, with large previous transactions, in base64. */
export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;

/** The sender's optional parameters. */
export interface Terms {
  /** The sender's output that may shrink to pay for the receiver's inputs, and by how much. */
  contribution: { outputIndex: number; maxSats: number } | null;
  minSatPerKvb: number;
  substitution: boolean;
}

/** Why a receiver gives up. The message is for its own user; the sender is told only `answer`. */
export class ReceiverError extends QuorateError {
  constructor(
    readonly answer: WellKnownError,
    code: string,
    message: string,
  ) {
    super(code, message);
  }
}

export function termsToQuery({ contribution, minSatPerKvb, substitution }: Terms, version: 1 | 2 = 1): URLSearchParams {
  return new URLSearchParams({
    v: String(version),
    ...(contribution && {
      additionalfeeoutputindex: String(contribution.outputIndex),
      maxadditionalfeecontribution: String(contribution.maxSats),
    }),
    ...(minSatPerKvb > 0 && { minfeerate: String(minSatPerKvb / 1000) }),
    ...(!substitution && { disableoutputsubstitution: 'true' }),
  });
}

export function termsFromQuery(query: URLSearchParams, versions: readonly number[] = [1]): Terms {
  if (!versions.map(String).includes(query.get('v') ?? '1')) {
    throw new ReceiverError('version-unsupported', 'payjoin-version', 'A sender asked for another version of payjoin.');
  }
  const rate = query.get('minfeerate') ?? '0';
  if (!/^\d{1,9}(?:\.\d{1,20})?$/.test(rate)) {
    throw new ReceiverError('original-psbt-rejected', 'bad-original', "A sender's least fee rate is not a number.");
  }
  // BIP-78 has a receiver ignore an offer that is negative or half stated.
  const [outputIndex, maxSats] = ['additionalfeeoutputindex', 'maxadditionalfeecontribution'].map((key) =>
    /^\d{1,15}$/.test(query.get(key) ?? '') ? Number(query.get(key)) : undefined,
  );
  return {
    contribution: outputIndex === undefined || maxSats === undefined ? null : { outputIndex, maxSats },
    minSatPerKvb: Math.round(Number(rate) * 1000),
    substitution: query.get('disableoutputsubstitution') !== 'true',
  };
}

export function errorBody(errorCode: WellKnownError, versions: readonly number[] = [1]): string {
  const supported = errorCode === 'version-unsupported' ? { supported: versions } : {};
  return JSON.stringify({ errorCode, ...supported, message: WELL_KNOWN_ERRORS[errorCode] });
}

/** The well-known error in a receiver's reply, if there is one. Nothing else in the reply is kept. */
export function wellKnownErrorIn(body: string): WellKnownError | null {
  let reply: unknown;
  try {
    reply = JSON.parse(body);
  } catch {
    return null;
  }
  const code = reply instanceof Object && 'errorCode' in reply ? reply.errorCode : null;
  return typeof code === 'string' && Object.hasOwn(WELL_KNOWN_ERRORS, code) ? (code as WellKnownError) : null;
}

/** The fields that say what an input spends. Keys, origins and unknown fields never go to the other side. */
export function spentFields(fields: readonly Field[]): Field[] {
  return fields.filter(({ type }) => type === INPUT.previousTransaction || type === INPUT.witnessUtxo);
}

/** For the sender's user. `errorCode` is null for an error that BIP-78 does not define. */
export function refusedByReceiver(errorCode: WellKnownError | null, more: ErrorDetails = {}): QuorateError {
  const message = errorCode
    ? WELL_KNOWN_ERRORS[errorCode]
    : 'The receiver answered with an error that payjoin does not define.';
  return new QuorateError('payjoin-refused', message, { details: { errorCode, ...more } });
}
