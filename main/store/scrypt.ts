import { type ScryptOptions, scrypt } from 'node:crypto';

export type Scrypt = (
  secret: Uint8Array,
  salt: Uint8Array,
  keyBytes: number,
  options: ScryptOptions,
) => Promise<Uint8Array>;

let elsewhere: { run: Scrypt; onFault(error: unknown): void } | undefined;

/** For the whole process, whose shell has a better place to run it. */
export function moveScrypt(run: Scrypt, onFault: (error: unknown) => void): void {
  elsewhere = { run, onFault };
}

export const runScrypt: Scrypt = async (...job) => {
  try {
    if (elsewhere) return await elsewhere.run(...job);
  } catch (error) {
    // That must not keep anyone from their wallets.
    elsewhere?.onFault(error);
  }
  return new Promise((resolve, reject) => scrypt(...job, (error, key) => (error ? reject(error) : resolve(key))));
};
