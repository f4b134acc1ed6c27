import sqlite3 from 'sqlite3';
import { systemCode } from '../../shared/errors';
import { storeFault } from './faults';

export type Parameter = string | number | Buffer;

/** Long enough for another process to store a large wallet's first sync. */
const BUSY_TIMEOUT_MS = 30_000;

/** One SQLite connection, with promises and with transactions that take turns. */
export class Database {
  private turn: Promise<unknown> = Promise.resolve();

  private constructor(private readonly connection: sqlite3.Database) {}

  /** The file must exist: SQLite would make a missing one readable by everybody. */
  static async open(path: string): Promise<Database> {
    const database = await new Promise<Database>((resolve, reject) => {
      const connection: sqlite3.Database = new sqlite3.Database(
        path,
        sqlite3.OPEN_READWRITE | sqlite3.OPEN_FULLMUTEX,
        (error) => (error ? reject(storeFault(error)) : resolve(new Database(connection))),
      );
    });
    database.connection.configure('busyTimeout', BUSY_TIMEOUT_MS);
    try {
      // EXTRA also syncs the folder, so a commit outlives a power cut. secure_delete wipes a key wrapped by an old
      // password. A restored file is not trusted to run functions from its schema.
      await database.run(
        'PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON; PRAGMA trusted_schema = OFF',
      );
    } catch (error) {
      await database.close();
      throw error;
    }
    return database;
  }

  run(statements: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.connection.exec(statements, (error) => (error ? reject(storeFault(error)) : resolve()));
    });
  }

  query<Row>(statement: string, parameters: Parameter[] = []): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      this.connection.all<Row>(statement, parameters, (error, rows) =>
        error ? reject(storeFault(error)) : resolve(rows),
      );
    });
  }

  /** A write takes the file's lock before it reads, so two processes never work from the same old state. */
  transaction<Result>(mode: 'read' | 'write', work: () => Promise<Result>): Promise<Result> {
    return this.inTurn(async () => {
      await this.run(mode === 'write' ? 'BEGIN IMMEDIATE' : 'BEGIN');
      try {
        const result = await work();
        await this.run('COMMIT');
        return result;
      } catch (error) {
        await this.rollBack();
        throw error;
      }
    });
  }

  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = Promise.allSettled([result]);
    return result;
  }

  close(): Promise<void> {
    return this.inTurn(
      () => new Promise((resolve, reject) => this.connection.close((error) => (error ? reject(error) : resolve()))),
    );
  }

  private rollBack(): Promise<void> {
    return new Promise((resolve, reject) => {
      // After a full disk SQLite has rolled back by itself, and says that no transaction is active.
      this.connection.exec('ROLLBACK', (error) =>
        error && systemCode(error) !== 'SQLITE_ERROR' ? reject(storeFault(error)) : resolve(),
      );
    });
  }
}
