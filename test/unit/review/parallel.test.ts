import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { answer } from '../../../main/bitcoin/parallel/answer';
import { deriveAhead } from '../../../main/bitcoin/parallel/keys-ahead';
import { answerAt, newSlots } from '../../../main/bitcoin/parallel/slots';
import { verifyBeside } from '../../../main/bitcoin/parallel/verify-beside';
import { INPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { hasSameTxid, txidOf } from '../../../main/bitcoin/transaction/transaction';
import { combine } from '../../../main/services/payments/combine';
import { runCli } from '../../support/cli';
import { tempFolder } from '../../support/folders';
import { makeQuorum, masterOf, seeded } from '../../support/quorum';

const HELPERS = {
  'does all': answer,
  'does nothing': () => undefined,
  'begins everything and finishes nothing': ({ slots }) => slots.next.fill(slots.filled.length),
};

const timeless = (review) => ({ ...review, createdAt: 0, timeline: [] });
const outcome = (promise) => promise.then(timeless, ({ code, message }) => ({ code, message }));

function filesOf({ wallet }, original, signed) {
  const walletFile = new TextEncoder().encode(wallet.descriptor);
  return { walletFile, original: serializePsbt(original), signed: signed.map((each) => serializePsbt(each)) };
}

const SIGNATURES = [INPUT.partialSignature, INPUT.tapScriptSignature];
function spoiled(psbt, index) {
  const spoil = (each) =>
    SIGNATURES.includes(each.type) ? { ...each, value: each.value.with(20, each.value[20] ^ 1) } : each;
  return { ...psbt, inputs: psbt.inputs.with(index, psbt.inputs[index].map(spoil)) };
}

describe.each(Object.entries(HELPERS))('beside a helper that %s', (_, help) => {
  const key = masterOf('signer');
  const hashes = Array.from({ length: 85 }, (_, at) => seeded(`hash ${at}`));
  const signatures = hashes.map((hash) => key.sign(hash));

  it.each([null, 0, 39, 40, 79, 84])('work is done again only if a signature fails: number %s', async (bad) => {
    let runs = 0;
    const verdicts = await verifyBeside(help, async (verify) => {
      runs++;
      return hashes.map((hash, at) => verify(signatures[at], at === bad ? seeded('other') : hash, key.publicKey));
    });
    expect(verdicts).toEqual(hashes.map((_, at) => at !== bad));
    expect(runs).toBe(bad === null ? 1 : 2);
  });

  it('an error that rested on a false signature is not thrown', async () => {
    const work = async (verify) => (verify(signatures[0], hashes[1], key.publicKey) ? expect.fail('assumed') : 'no');
    expect(await verifyBeside(help, work)).toBe('no');
  });

  it('what does not fit a slot is verified at once', async () => {
    const work = async (verify) => verify(Uint8Array.of(...signatures[0], 0), hashes[0], key.publicKey);
    expect(await verifyBeside(help, work)).toBe(false);
  });

  describe.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])('a %s payment', (scriptType) => {
    const quorum = makeQuorum({ scriptType });
    const psbt = quorum.payment({ inputs: 3 });
    const signed = [0, 1].map((cosigner) => quorum.deviceSigned(psbt, cosigner));
    async function expectAsAlone(files) {
      const alone = await outcome(combine(files, 'regtest'));
      expect(await outcome(combine(files, 'regtest', help))).toEqual(alone);
      return alone;
    }

    it('is finished as it is alone', async () => {
      expect((await expectAsAlone(filesOf(quorum, psbt, signed))).hex).toBeTypeOf('string');
    });

    it('is refused for one bad signature in a reply', async () => {
      const { code, message } = await expectAsAlone(filesOf(quorum, psbt, [signed[0], spoiled(signed[1], 2)]));
      expect([code, message]).toEqual(['bad-signature', expect.stringContaining('input 3')]);
    });

    it('is blocked for one in the original', async () => {
      const review = await expectAsAlone(filesOf(quorum, spoiled(signed[0], 1), [signed[1]]));
      expect(review.hex).toBeUndefined();
      expect(review.findings.map(({ code }) => code)).toContain('bad-signature');
    });

    it("has its keys from the descriptor, though the PSBT names another wallet's", () => {
      const theirs = makeQuorum({ scriptType, seeds: ['thief 1', 'thief 2', 'thief 3'] }).payment({ inputs: 3 });
      const jobs = [];
      const { wallet } = deriveAhead(quorum.wallet, theirs, (job) => jobs.push(job) && help(job));
      expect(jobs[0].places).toHaveLength(3);
      for (const place of jobs[0].places) expect(wallet.outputAt(place)).toEqual(quorum.wallet.outputAt(place));
    });
  });
});

it('fills few other slots for an answer that lies far ahead', () => {
  const filled = [];
  const fill = (slot, at) => slot.fill(filled.push(at) && at % 256);
  expect(answerAt(newSlots(20_000, 1), 19_999, fill)).toEqual(Uint8Array.of(19_999 % 256));
  expect(filled.length).toBeLessThan(20);
});

it('the command combines a large payment with a real thread, and finds one bad signature', async () => {
  const quorum = makeQuorum();
  const psbt = quorum.payment({ inputs: 250 });
  const signed = [];
  for (const cosigner of [0, 1]) {
    signed.push((await quorum.review(psbt, { returned: [await quorum.signatures(psbt, cosigner)] })).psbt);
  }
  async function run({ walletFile, original, signed: replies }) {
    const folder = tempFolder();
    const paths = [walletFile, original, ...replies].map((bytes, at) => {
      writeFileSync(join(folder, `${at}`), bytes);
      return join(folder, `${at}`);
    });
    const { json, stderr } = await runCli(['combine', '--json', '--network', 'regtest', '--wallet', ...paths]);
    expect(stderr).toBe('');
    return json;
  }
  const files = filesOf(quorum, psbt, signed);
  expect(files.original.length * 3).toBeGreaterThan(350_000);
  const alone = await combine(files, 'regtest');
  expect(alone.hex).toBeTypeOf('string');
  expect(timeless(await run(files))).toEqual(timeless(alone));
  for (const index of [0, 249]) {
    const { error } = await run(filesOf(quorum, psbt, [signed[0], spoiled(signed[1], index)]));
    expect(error).toMatchObject({ code: 'bad-signature', message: expect.stringContaining(`input ${index + 1} `) });
  }
});

it('two transactions compare as their txids do', () => {
  const bit = fc.integer({ min: 0, max: 1 });
  const bytes = bit.map((length) => new Uint8Array(length));
  const txid = bit.map((digit) => `${digit}`.repeat(64));
  const input = fc.record({
    txid,
    vout: bit,
    sequence: bit,
    scriptSig: bytes,
    witness: fc.array(bytes, { maxLength: 1 }),
  });
  const few = (item) => fc.array(item, { minLength: 1, maxLength: 2 });
  const parts = {
    version: bit,
    locktime: bit,
    inputs: few(input),
    outputs: few(fc.record({ sats: bit, script: bytes })),
  };
  const changed = fc.oneof(...Object.entries(parts).map(([name, part]) => fc.record({ [name]: part })));
  const property = fc.property(fc.record(parts), changed, (tx, change) => {
    const other = { ...tx, ...change };
    expect(hasSameTxid(tx, other)).toBe(txidOf(tx) === txidOf(other));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
