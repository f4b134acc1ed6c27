import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { hasCode, QuorateError } from '../../shared/errors';
import type { Network } from '../../shared/networks';
import { KEY_BYTES, RecordKeys } from './cipher';
import { Database } from './database';
import { damaged, locked } from './faults';
import { publish, refuseIfPresent, withDraft } from './files';
import { FORMAT, type Header, readHeader, unwrapKey, wrapKey, writeHeader } from './header';
import type { Reader, Records, Writer } from './records';
import { Tally } from './tally';
import { Transaction } from './transaction';

const SCHEMA = `
  CREATE TABLE meta (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;
  CREATE TABLE records (lookup BLOB PRIMARY KEY, sealed BLOB NOT NULL) WITHOUT ROWID;`;

const NOTHING = new Uint8Array();

/** An unlocked store: one encrypted SQLite file. docs/store.md describes its format. */
export class Store implements Records {
  /** Why it is still in an older format. The next unlock tries again. */
  upgradeFault: QuorateError | null = null;
  private closed = false;

  private constructor(
    private readonly path: string,
    readonly network: Network,
    private readonly database: Database,
    private readonly keys: RecordKeys,
  ) {}

  static async create(path: string, network: Network, password: string): Promise<Store> {
    refuseIfPresent(path);
    const dataKey = randomBytes(KEY_BYTES);
    const keys = new RecordKeys(dataKey);
    const header = await wrapKey(dataKey, password, network);
    await withDraft(path, NOTHING, async (draft) => {
      const database = await Database.open(draft);
      await database
        .transaction('write', async () => {
          await database.run(SCHEMA);
          await writeHeader(database, header);
          await Tally.empty().write(database, keys);
        })
        .finally(() => database.close());
      await publish(draft, path);
    });
    return new Store(path, network, await Database.open(path), keys);
  }

  /** A store in an older format is upgraded. */
  static async open(path: string, password: string): Promise<Store> {
    const database = await Database.open(path);
    try {
      const { header, dataKey, keys } = await database.transaction('read', async () => {
        const header = await readHeader(database);
        // The records are counted on another thread while the password is stretched, so the check costs no wait.
        const [dataKey, found] = await Promise.all([unwrapKey(header, password), Tally.ofRecords(database)]);
        const keys = new RecordKeys(dataKey);
        if (!found.equals(await Tally.read(database, keys))) throw damaged('a record is missing, moved or out of date');
        return { header, dataKey, keys };
      });
      const store = new Store(path, header.network, database, keys);
      if (header.format < FORMAT) await store.upgrade(header, dataKey, password);
      return store;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** Checks a backup whole, in a draft beside `near`, and then makes it the store at the path given for its network. */
  static restore(
    backup: Uint8Array,
    password: string,
    near: string,
    pathFor: (network: Network) => string,
  ): Promise<Network> {
    return withDraft(near, backup, async (draft) => {
      try {
        const store = await Store.open(draft, password);
        await store.verify().finally(() => store.close());
        await publish(draft, pathFor(store.network));
        return store.network;
      } catch (cause) {
        if (!hasCode(cause, 'store-damaged')) throw cause;
        throw new QuorateError(
          'bad-backup',
          'This file is not a Quorate backup, or it was cut off or changed. Nothing was restored. Try another copy.',
          { cause },
        );
      }
    });
  }

  read<Result>(work: (reader: Reader) => Promise<Result>): Promise<Result> {
    return this.transact('read', work);
  }

  write<Result>(work: (writer: Writer) => Promise<Result>): Promise<Result> {
    return this.transact('write', work);
  }

  async changePassword(current: string, next: string): Promise<void> {
    const dataKey = await unwrapKey(await this.read(() => readHeader(this.database)), current);
    const header = await wrapKey(dataKey, next, this.network);
    await this.write(() => writeHeader(this.database, header));
  }

  /** A backup is a compact copy of the file, as encrypted as the store is. A damaged store is not copied. */
  async backup(): Promise<Uint8Array> {
    await this.verify();
    return withDraft(this.path, NOTHING, async (draft) => {
      await this.database.inTurn(() => this.database.query('VACUUM INTO ?', [draft]));
      return readFile(draft);
    });
  }

  /** Transactions already asked for finish first. */
  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.database.close();
    this.keys.wipe();
  }

  /** Only the header changes, in one transaction. A full or read-only disk must not keep anyone from their wallets. */
  private async upgrade(old: Header, dataKey: Buffer, password: string): Promise<void> {
    const header = await wrapKey(dataKey, password, this.network);
    try {
      await this.write(async () => {
        // Another process may have upgraded it meanwhile, and even changed its password.
        if ((await readHeader(this.database)).wrappedKey === old.wrappedKey) await writeHeader(this.database, header);
      });
    } catch (error) {
      if (!hasCode(error, 'disk-full', 'disk-error', 'store-inaccessible', 'store-busy')) throw error;
      this.upgradeFault = error;
    }
  }

  private verify(): Promise<void> {
    return this.transact('read', (transaction) => transaction.verifyAll());
  }

  private async transact<Result>(
    mode: 'read' | 'write',
    work: (transaction: Transaction) => Promise<Result>,
  ): Promise<Result> {
    if (this.closed) throw locked();
    return this.database.transaction(mode, async () => {
      const transaction = new Transaction(this.database, this.keys);
      const result = await work(transaction);
      await transaction.finish();
      return result;
    });
  }
}
