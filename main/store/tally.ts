import { LOOKUP_BYTES, NONCE_BYTES, type RecordKeys, seal, unseal } from './cipher';
import type { Database } from './database';
import { damaged } from './faults';

const ENTRY_BYTES = LOOKUP_BYTES + NONCE_BYTES;
const ASSOCIATED = Buffer.from('tally');
/** What a tally takes of each row: its lookup key and its nonce. */
export const ENTRIES_SQL = `group_concat(hex(lookup) || hex(substr(sealed, 1, ${NONCE_BYTES})), '') AS entries`;

/**
 * A count and running XOR of the records that the store should hold. Each record's own tag shows a change to it; this
 * shows one that has vanished, or was put back to an older version of itself.
 */
export class Tally {
  private constructor(private readonly state: Buffer) {}

  static empty(): Tally {
    return new Tally(Buffer.alloc(ENTRY_BYTES + 4));
  }

  static async ofRecords(database: Database): Promise<Tally> {
    const [row] = await database.query<{ entries: string | null }>(`SELECT ${ENTRIES_SQL} FROM records`);
    const tally = Tally.empty();
    tally.count(Buffer.from(row?.entries ?? '', 'hex'), +1);
    return tally;
  }

  static async read(database: Database, keys: RecordKeys): Promise<Tally> {
    const [row] = await database.query<{ value: Buffer }>('SELECT value FROM meta WHERE name = ?', ['tally']);
    try {
      return new Tally(unseal(keys.sealing, row?.value ?? Buffer.alloc(0), ASSOCIATED));
    } catch (cause) {
      throw damaged('its list of records was changed', cause);
    }
  }

  async write(database: Database, keys: RecordKeys): Promise<void> {
    await database.query('INSERT OR REPLACE INTO meta VALUES (?, ?)', [
      'tally',
      seal(keys.sealing, this.state, ASSOCIATED),
    ]);
  }

  /** Counts whole entries in or out. */
  count(entries: Buffer, sign: 1 | -1): void {
    const { state } = this;
    for (let at = 0; at < entries.length; at++) {
      state[at % ENTRY_BYTES] = (state[at % ENTRY_BYTES] ?? 0) ^ (entries[at] ?? 0);
    }
    state.writeInt32BE(state.readInt32BE(ENTRY_BYTES) + sign * Math.ceil(entries.length / ENTRY_BYTES), ENTRY_BYTES);
  }

  equals(other: Tally): boolean {
    return this.state.equals(other.state);
  }
}
