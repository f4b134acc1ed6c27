import { QuorateError, systemCode } from '../../shared/errors';

export function damaged(what: string, cause?: unknown): QuorateError {
  return new QuorateError(
    'store-damaged',
    `The store is damaged: ${what}. Nothing was changed. Move the file aside and restore a backup, or import your wallets' descriptors again.`,
    { cause },
  );
}

/** Puts a failure of SQLite or of the file system into words. Any other error is passed on as it is. */
export function storeFault(cause: unknown): unknown {
  switch (systemCode(cause)) {
    case 'SQLITE_FULL':
    case 'ENOSPC':
    case 'EDQUOT':
      return new QuorateError(
        'disk-full',
        'The disk is full, so this step was not stored. Free some space and try again.',
        { cause },
      );
    case 'SQLITE_IOERR':
    case 'EFBIG':
    case 'EIO':
      return new QuorateError(
        'disk-error',
        'The disk refused to read or write the store, so this step was not stored. Check that it has room and is sound.',
        { cause },
      );
    case 'SQLITE_BUSY':
      return new QuorateError(
        'store-busy',
        'Another Quorate has held the store for too long. Let it finish, and try again.',
        { cause },
      );
    case 'SQLITE_READONLY':
    case 'SQLITE_CANTOPEN':
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
    case 'ENOTDIR':
      return new QuorateError(
        'store-inaccessible',
        'The data folder cannot be written. Check that it is a folder, and that it is yours.',
        { cause },
      );
    case 'SQLITE_CORRUPT':
    case 'SQLITE_NOTADB':
    // Our statements are fixed, so this one means that a table is missing.
    case 'SQLITE_ERROR':
      return damaged('the file is cut off, or is not a Quorate store', cause);
    default:
      return cause;
  }
}

export function locked(): QuorateError {
  return new QuorateError('locked', 'Quorate is locked. Unlock it with your password first.');
}
