import type { ZodType } from 'zod';

/** One kind of record. Its name is part of the store's format, and never changes. */
export interface Collection<T> {
  readonly kind: string;
  /** Checks each record as it is read. A field added later needs a default, so that older stores still open. */
  readonly schema: ZodType<T>;
}

export function collection<T>(kind: string, schema: ZodType<T>): Collection<T> {
  return { kind, schema };
}

/** The scope of records that belong to no one wallet. A wallet's own records have its id as their scope. */
export const GLOBAL = '';

/** A consistent view of the store. Values are JSON. */
export interface Reader {
  get<T>(from: Collection<T>, scope: string, id: string): Promise<T | undefined>;
  /** Those of `ids` that exist, in one query. */
  getMany<T>(from: Collection<T>, scope: string, ids: readonly string[]): Promise<Map<string, T>>;
  /** Every record of the scope by its id, in no set order. */
  list<T>(from: Collection<T>, scope: string): Promise<Map<string, T>>;
}

export interface Writer extends Reader {
  put<T>(into: Collection<T>, scope: string, id: string, value: T): Promise<void>;
  putMany<T>(into: Collection<T>, scope: string, entries: Iterable<readonly [id: string, value: T]>): Promise<void>;
  delete(from: Collection<unknown>, scope: string, ...ids: string[]): Promise<void>;
  /** Deletes the records of every kind in the scope. */
  deleteScope(scope: string): Promise<void>;
}

/**
 * Transactions run one at a time, so `work` must not start another, nor wait for a node or a device. A write holds
 * the file's lock against other processes, and is on the disk, whole, before its promise resolves.
 */
export interface Records {
  read<R>(work: (reader: Reader) => Promise<R>): Promise<R>;
  write<R>(work: (writer: Writer) => Promise<R>): Promise<R>;
}
