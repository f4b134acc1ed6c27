/**
 * Electron's BoringSSL checks scrypt's options by doing all of the work once more, on the thread that asks. So it runs in
 * a process of its own, which also takes its 64 MiB, made from the password, with it when it ends.
 */
import { join } from 'node:path';
import { utilityProcess } from 'electron';
import type { Scrypt } from '../../services/context';

/** Several times what the costliest header that is accepted takes. */
const PATIENCE_MS = 30_000;

export const scryptApart: Scrypt = (secret, salt, ...rest) =>
  new Promise((resolve, reject) => {
    const child = utilityProcess.fork(join(BUNDLE_FOLDER, 'scrypt.worker.js'), [], { serviceName: 'Quorate unlock' });
    const end = (): void => {
      clearTimeout(deadline);
      child.kill();
    };
    const fail = (why: string): void => {
      reject(new Error(why));
      end();
    };
    const deadline = setTimeout(() => fail('The process gave no answer'), PATIENCE_MS);
    child.once('error', (type) => fail(`The process failed: ${type}`));
    child.once('exit', (code) => fail(`The process ended with code ${code}`));
    child.once('message', (key: Uint8Array) => {
      resolve(key);
      end();
    });
    // Copies, since a view would be sent with the whole of Node's pool.
    child.postMessage([Uint8Array.from(secret), Uint8Array.from(salt), ...rest]);
  });
