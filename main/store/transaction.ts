import { LOOKUP_BYTES, NONCE_BYTES, type RecordKeys, seal, unseal } from './cipher';
import type { Database, Parameter } from './database';
import { damaged } from './faults';
import type { Collection, Writer } from './records';
import { ENTRIES_SQL, Tally } from './tally';

interface Row {
  lookup: Buffer;
  sealed: Buffer;
}

/** Rows for each statement: few enough that the event loop is not held while they are sealed or opened. */
const BATCH = 400;

function* batches<T>(items: Iterable<T>): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    batch.push(item);
    if (batch.length < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

const marks = (count: number, mark = '?'): string => Array(count).fill(mark).join(',');
const endOf = (prefix: Buffer): Buffer => Buffer.concat([prefix, Buffer.alloc(LOOKUP_BYTES + 1, 0xff)]);

/** Reads and writes sealed records within one SQLite transaction. */
export class Transaction implements Writer {
  private tally: Tally | undefined;

  constructor(
    private readonly database: Database,
    private readonly keys: RecordKeys,
  ) {}

  async get<T>(from: Collection<T>, scope: string, id: string): Promise<T | undefined> {
    return (await this.getMany(from, scope, [id])).get(id);
  }

  async getMany<T>(from: Collection<T>, scope: string, ids: readonly string[]): Promise<Map<string, T>> {
    const lookupOf = this.keys.lookups(scope, from.kind);
    const found = new Map<string, T>();
    for (const batch of batches(ids)) {
      const statement = `SELECT lookup, sealed FROM records WHERE lookup IN (${marks(batch.length)})`;
      for (const row of await this.database.query<Row>(statement, batch.map(lookupOf)))
        found.set(...this.decode(from, row));
    }
    return found;
  }

  async list<T>(from: Collection<T>, scope: string): Promise<Map<string, T>> {
    const found = new Map<string, T>();
    await this.forEachRow(this.keys.kindPrefix(scope, from.kind), (row) => found.set(...this.decode(from, row)));
    return found;
  }

  put<T>(into: Collection<T>, scope: string, id: string, value: T): Promise<void> {
    return this.putMany(into, scope, [[id, value]]);
  }

  async putMany<T>(into: Collection<T>, scope: string, entries: Iterable<readonly [string, T]>): Promise<void> {
    const lookupOf = this.keys.lookups(scope, into.kind);
    for (const batch of batches(new Map(entries))) {
      const rows = batch.map(([id, value]): Row => {
        const lookup = lookupOf(id);
        // A record that its own schema refuses would be acknowledged now and unreadable ever after.
        into.schema.parse(value);
        return { lookup, sealed: seal(this.keys.sealing, Buffer.from(JSON.stringify([id, value])), lookup) };
      });
      const tally = await this.remove(
        `lookup IN (${marks(rows.length)})`,
        rows.map((row) => row.lookup),
      );
      await this.database.query(
        `INSERT INTO records VALUES ${marks(rows.length, '(?,?)')}`,
        rows.flatMap((row) => [row.lookup, row.sealed]),
      );
      tally.count(Buffer.concat(rows.flatMap((row) => [row.lookup, row.sealed.subarray(0, NONCE_BYTES)])), +1);
    }
  }

  async delete(from: Collection<unknown>, scope: string, ...ids: string[]): Promise<void> {
    const lookupOf = this.keys.lookups(scope, from.kind);
    for (const batch of batches(ids)) await this.remove(`lookup IN (${marks(batch.length)})`, batch.map(lookupOf));
  }

  async deleteScope(scope: string): Promise<void> {
    const prefix = this.keys.scopePrefix(scope);
    await this.remove('lookup > ? AND lookup < ?', [prefix, endOf(prefix)]);
  }

  /** Opens every record, to show that none was changed. */
  verifyAll(): Promise<void> {
    return this.forEachRow(Buffer.alloc(0), (row) => this.open(row));
  }

  async finish(): Promise<void> {
    await this.tally?.write(this.database, this.keys);
  }

  private async remove(where: string, parameters: Parameter[]): Promise<Tally> {
    const stored = this.tally ?? (await Tally.read(this.database, this.keys));
    this.tally ??= stored;
    const [old] = await this.database.query<{ entries: string | null }>(
      `SELECT ${ENTRIES_SQL} FROM records WHERE ${where}`,
      parameters,
    );
    if (old?.entries) {
      await this.database.query(`DELETE FROM records WHERE ${where}`, parameters);
      this.tally.count(Buffer.from(old.entries, 'hex'), -1);
    }
    return this.tally;
  }

  private async forEachRow(prefix: Buffer, visit: (row: Row) => unknown): Promise<void> {
    const statement = `SELECT lookup, sealed FROM records WHERE lookup > ? AND lookup < ? ORDER BY lookup LIMIT ${BATCH}`;
    // sqlite3 binds an empty buffer as NULL, which nothing is greater than.
    let after: Buffer | undefined = prefix.length > 0 ? prefix : Buffer.alloc(1);
    while (after) {
      const rows: Row[] = await this.database.query<Row>(statement, [after, endOf(prefix)]);
      for (const row of rows) visit(row);
      after = rows[BATCH - 1]?.lookup;
    }
  }

  /** The lookup key stands for the record's scope, kind and id, so a record moved under another one does not open. */
  private open({ lookup, sealed }: Row): Buffer {
    try {
      return unseal(this.keys.sealing, sealed, lookup);
    } catch (cause) {
      throw damaged('a record was changed, or swapped with another', cause);
    }
  }

  private decode<T>(from: Collection<T>, row: Row): [string, T] {
    const [id, value] = JSON.parse(this.open(row).toString()) as [string, unknown];
    const parsed = from.schema.safeParse(value);
    if (!parsed.success) throw damaged(`a record of the kind "${from.kind}" is not as expected`, parsed.error);
    return [id, parsed.data];
  }
}
