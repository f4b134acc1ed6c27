import { createDecipheriv, pbkdf2Sync, scryptSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import * as headers from '../../../main/store/header';
import { Store } from '../../../main/store/store';
import { codeOf, PASSWORD } from '../../support/app';
import { headerOf, oldStore, rowsOf } from '../../support/stores';

const unlock = async (path, password = PASSWORD) => (await Store.open(path, password)).close();

describe('a store in format 1', () => {
  it('is upgraded by its next unlock, with every record as it was and no trace of the weaker wrapping', async () => {
    const { path } = oldStore();
    const [old, rows] = [await headerOf(path), await rowsOf(path)];
    await unlock(path);
    const upgraded = await headerOf(path);
    expect([old.format, upgraded.format]).toEqual([1, 2]);
    expect(await rowsOf(path)).toEqual(rows);
    expect(readFileSync(path, 'latin1')).not.toContain(old.wrappedKey.slice(0, 16));
    await unlock(path);
    expect(await headerOf(path)).toEqual(upgraded);
  });

  it('is left as it is by a wrong password', async () => {
    const { path } = oldStore();
    const before = readFileSync(path);
    expect(await codeOf(unlock(path, 'another'))).toBe('wrong-password');
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  it('does not get its old password back from an upgrade that another process overtook', async () => {
    const { path } = oldStore();
    const { wrapKey } = headers;
    vi.spyOn(headers, 'wrapKey').mockImplementationOnce(async (...given) => {
      const other = await Store.open(path, PASSWORD);
      await other.changePassword(PASSWORD, 'the new one').finally(() => other.close());
      return wrapKey(...given);
    });
    await unlock(path);
    expect(await codeOf(unlock(path))).toBe('wrong-password');
    await unlock(path, 'the new one');
  });
});

it("format 2's data key opens by the manual's recipe, which takes 64 MiB", async () => {
  const { path } = oldStore();
  const dataKey = await headers.unwrapKey(await headerOf(path), PASSWORD);
  await unlock(path);
  const { kdf, wrappedKey } = await headerOf(path);
  const [salt, sealed] = [kdf.salt, wrappedKey].map((text) => Buffer.from(text, 'base64'));
  const halves = [
    scryptSync(PASSWORD, salt, 32, { N: 65_536, r: 8, p: 1, maxmem: 2 ** 27 }),
    pbkdf2Sync(PASSWORD, salt, 600_000, 32, 'sha512'),
  ];
  const key = pbkdf2Sync(Buffer.concat(halves), salt, 1, 32, 'sha512');
  const cipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, 12));
  cipher.setAAD(Buffer.from('quorate 2 regtest')).setAuthTag(sealed.subarray(-16));
  expect(Buffer.concat([cipher.update(sealed.subarray(12, -16)), cipher.final()])).toEqual(dataKey);
});
