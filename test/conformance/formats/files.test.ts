import { afterAll, expect, it } from 'vitest';
import { createApplication } from '../../../main/services/application';
import { codeOf } from '../../support/app';
import { tempFolder } from '../../support/folders';
import { FUZZ_SCALE } from '../../support/fuzz';
import { describeVectors, vectorBytes, vectorJson } from '../../support/vectors';
import { SAVED_FORMS } from '../../unit/formats/saved-forms';

// No store is made, as when the command line inspects a file.
const host = { shell: 'cli', env: {}, confirm: async () => false };
const quorate = createApplication(host, { home: tempFolder() });
const onTestnet = createApplication(host, { home: tempFolder(), network: 'testnet' });
afterAll(() => Promise.all([quorate.close(), onTestnet.close()]));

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
    const forms = Object.keys(SAVED_FORMS);
    // Each form takes its turn with a share of the files, and all of them in a long run.
    const turns = FUZZ_SCALE > 1 ? 1 : 4;
    it.each(forms)('reads them the same %s', async (form) => {
      for (const entry of mailable.filter((_, at) => (at + forms.indexOf(form)) % turns === 0)) {
        const content = SAVED_FORMS[form](Buffer.from(bytesOf(entry)).toString());
        const found = await inspect(content).catch((error) => expect.fail(`${entry.file}: ${error.message}`));
        expectAsIndexed(found, entry);
      }
    });
  });
}

describeVectors("inspecting real wallets' PSBTs", () => {
  // These have no xpub, and no coin type in their paths, so nothing in them tells their network.
  const silent = ['Coldcard 2-of-2', 'Electrum 2-of-2, one signature', 'Coldcard myself-72sig'];

  it.each(vectorJson('psbt/real.json'))('reads $name on its own network, in each encoding', async (entry) => {
    const binary = Buffer.from(entry.base64, 'base64');
    for (const content of [binary, Buffer.from(entry.base64), Buffer.from(binary.toString('hex'))]) {
      const found = await (silent.includes(entry.name) ? onTestnet : quorate).call('file.inspect', { content });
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
