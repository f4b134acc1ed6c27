/** A kebab-case name that scripts may rely on. Once released, it keeps its meaning. */
export type ErrorCode = string;

/** Values behind an error, for programs and screens. Never a secret. */
export type ErrorDetails = Record<string, string | number | boolean | null | string[]>;

export interface ErrorReport {
  code: ErrorCode;
  message: string;
  details?: ErrorDetails;
}

/** A failure that a person can act on: the message says what happened, to what, and what to do next. */
export class QuorateError extends Error {
  override readonly name = 'QuorateError';
  readonly code: ErrorCode;
  readonly details: ErrorDetails | undefined;

  constructor(code: ErrorCode, message: string, options: { details?: ErrorDetails; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.code = code;
    this.details = options.details;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is QuorateError {
  return error instanceof QuorateError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The same failure in words that say more, such as where it happened. It keeps its code and details. */
export function reworded(error: QuorateError, message: string, moreDetails?: ErrorDetails): QuorateError {
  const details = moreDetails ? { ...error.details, ...moreDetails } : error.details;
  return new QuorateError(error.code, message, { details, cause: error });
}

/** A foreign error's text may quote its input, which may be a secret, so only our own messages are passed on. */
export function reportOf(error: unknown): ErrorReport {
  if (!(error instanceof QuorateError)) {
    return { code: 'internal', message: 'Quorate met a fault of its own. The log says where; please report it.' };
  }
  return { code: error.code, message: error.message, ...(error.details && { details: error.details }) };
}

export function cancelled(): QuorateError {
  return new QuorateError('cancelled', 'Cancelled.');
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancelled();
}

/** For a value that the surrounding logic guarantees, such as an array element within bounds. */
export function must<T>(value: T | null | undefined, what = 'a value'): T {
  if (value === undefined || value === null) throw new Error(`Expected ${what}`);
  return value;
}

/** The code that the system or SQLite gave an error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
