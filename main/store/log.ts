import { appendFileSync, existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { QuorateError, systemCode } from '../../shared/errors';
import { OWNER_FILE } from './files';

export interface Log {
  /** `event` is a fixed phrase. Of an error, only its code and where it was thrown are written. */
  note(event: string, error?: unknown): void;
}

const MAX_BYTES = 512 * 1024;

/** Messages quote addresses, labels and whatever else was given, so none is ever written. */
function describe(error: unknown): string {
  if (error instanceof QuorateError) return `: ${error.code}`;
  if (!(error instanceof Error)) return error === undefined ? '' : ': not an Error';
  const frames = (error.stack ?? '').replace(error.message, '').match(/^ +at .*:\d+:\d+\)?$/gm) ?? [];
  return [`: ${error.name} ${systemCode(error) ?? ''}`, ...frames].join('\n');
}

/** Keeps `quorate.log`, and the one before it as `quorate.log.1`. It makes no folder: work with no store leaves no trace. */
export function fileLog(folder: string): Log {
  const path = join(folder, 'quorate.log');
  return {
    note(event, error) {
      if (!existsSync(folder)) return;
      try {
        if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES) renameSync(path, `${path}.1`);
        appendFileSync(path, `${new Date().toISOString()} ${event}${describe(error)}\n`, { mode: OWNER_FILE });
      } catch (fault) {
        // A full disk must surface as the failure of the user's step, not of the log.
        process.emitWarning(`The log cannot be written (${systemCode(fault)})`);
      }
    },
  };
}
