import { equal } from 'node:assert/strict';
import { newKdf, passwordKey } from '../../../main/store/password-key';
import { PASSWORD } from '../../support/app';
import { noElectron, openWindow } from '../../support/window';
import { bestOf, timed } from '../measure';

/** A whole unlock of an empty store, since only the desktop shell runs scrypt in a process of its own. */
async function inElectron(node, { rounds }) {
  const { electron, page, close } = await openWindow('electron', { env: node.env });
  const call = async (method, input) => {
    const { ok } = await page.evaluate((request) => globalThis.quorate.call(request), {
      callId: method,
      method,
      input,
    });
    equal(ok, true);
  };
  const pbkdf2 = (_, count) =>
    void process.mainModule.require('node:crypto').pbkdf2Sync('', 'salt', count, 32, 'sha512');
  try {
    await page.locator('button:has-text("Get started")').waitFor();
    await call('session.create', { password: PASSWORD });
    const { ours, former } = await bestOf(9, {
      async ours() {
        await call('session.lock', {});
        await page.waitForTimeout(500);
        return timed(() => call('session.unlock', { password: PASSWORD }));
      },
      former: () => page.waitForTimeout(500).then(() => timed(() => electron.evaluate(pbkdf2, rounds))),
    });
    return {
      work: 'Unlock in Electron; its PBKDF2 alone',
      unit: 'ms',
      ours: ours.ms,
      reference: former.ms,
      target: 1.5,
    };
  } finally {
    await close();
  }
}

export async function unlock({ node }) {
  const kdf = newKdf();
  const { ours, former } = await bestOf(9, {
    ours: () => timed(() => passwordKey(PASSWORD, kdf)),
    former: () =>
      timed(() => passwordKey(PASSWORD, { name: 'pbkdf2-hmac-sha512', rounds: kdf.rounds, salt: kdf.salt })),
  });
  return [
    {
      work: "Stretch a password; format 1's PBKDF2 alone",
      unit: 'ms',
      ours: ours.ms,
      reference: former.ms,
      target: 1.5,
    },
    ...(noElectron ? [] : [await inElectron(node, kdf)]),
  ];
}
