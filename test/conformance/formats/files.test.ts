import { afterAll, beforeAll, expect, it } from 'vitest';
import { createApplication } from '../../../main/services/application';
import { codeOf } from '../../support/app';
import { tempFolder } from '../../support/folders';
import { describeVectors, vectorBytes, vectorJson } from '../../support/vectors';
import { SAVED_FORMS } from '../../unit/formats/saved-forms';

let quorate;
beforeAll(() => {
  // No store is made and no network is named, as when the command line inspects a file.
  quorate = createApplication({ shell: 'cli', env: {}, confirm: async () => false }, { home: tempFolder() });
});
afterAll(() => quorate.close());

const inspect = (content) => quorate.call('file.inspect', { content });

function expectAsIndexed(found, entry) {
  if (entry.receive) {
    const { threshold, receive, descriptor } = entry;
    expect(found).toMatchObject({ kind: 'wallet', threshold, receive, descriptor });
    expect(found.change[0]).toBe(entry.change[0]);
  } else if (entry.xpub) {
    expect(found).toEqual({ kind: 'key', fingerprint: entry.fingerprint, path: entry.path, xpub: entry.xpub });
  } else {
    expect(found).toMatchObject({ kind: entry.payload, txid: entry.txid });
  }
}

for (const folder of ['wallets', 'keys', 'qr']) {
  describeVectors(`inspecting the public files in ${folder}/`, () => {
    const entries = vectorJson(`${folder}/index.json`);
    const bytesOf = ({ file }) => vectorBytes(`${folder}/${file}`);
    const readable = entries.filter((entry) => !entry.refuse && entry.payload !== 'bytes');

    it.each(readable)('reads $file', async (entry) => expectAsIndexed(await inspect(bytesOf(entry)), entry));

    for (const entry of entries.filter((one) => !readable.includes(one))) {
      it(`refuses ${entry.file} with a code`, async () => {
        expect(await codeOf(inspect(bytesOf(entry)))).toMatch(/^(?!internal)[a-z]+(-[a-z]+)+$/);
      });
    }

    // Specter's frames carry free text, so a wrapped or padded one cannot be told from a different one.
    const mailable = readable.filter(({ protocol }) => protocol !== 'specter');
    it.each(Object.keys(SAVED_FORMS))('reads each the same %s', async (form) => {
      for (const entry of mailable) {
        const content = SAVED_FORMS[form](Buffer.from(bytesOf(entry)).toString());
        const found = await inspect(content).catch((error) => expect.fail(`${entry.file}: ${error.message}`));
        expectAsIndexed(found, entry);
      }
    });
  });
}

describeVectors("inspecting real wallets' PSBTs", () => {
  it.each(vectorJson('psbt/real.json'))('reads $name on its own network, in each encoding', async (entry) => {
    const binary = Buffer.from(entry.base64, 'base64');
    for (const content of [binary, Buffer.from(entry.base64), Buffer.from(binary.toString('hex'))]) {
      const found = await inspect(content);
      expect(found).toMatchObject({ kind: 'psbt', txid: entry.txid, psbt: entry.base64, feeSats: entry.feeSats });
      expect(found.outputs).toEqual(entry.pays);
      expect(found.inputs).toHaveLength(entry.inputs);
    }
    if (!entry.finalHex) return;
    expect(await inspect(Buffer.from(entry.finalHex))).toEqual({
      kind: 'transaction',
      txid: entry.finalTxid,
      hex: entry.finalHex,
    });
  });
});
