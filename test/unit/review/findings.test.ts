import { p2wpkh } from '@scure/btc-signer';
import { describe, expect, it } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { compactPsbt } from '../../../main/bitcoin/psbt/build';
import { field, fieldValue, GLOBAL, INPUT, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { witnessUtxoField } from '../../../main/bitcoin/psbt/values';
import { approve } from '../../../main/bitcoin/review/approve';
import { findLookalikes } from '../../../main/bitcoin/review/lookalike';
import { dataScript } from '../../../main/bitcoin/transaction/script';
import { parseTransaction } from '../../../main/bitcoin/transaction/transaction';
import { codesOf, makeQuorum, masterOf, STRANGER, seeded } from '../../support/quorum';

const quorum = makeQuorum();
const { wallet, coin, own, payment, review } = quorum;
const tip = { height: 500, medianTime: 1_700_000_000 };
const pay = (sats) => ({ script: STRANGER, sats });
const payOther = (sats) => ({ script: p2wpkh(masterOf('other').publicKey).script, sats });
const replaced = (fields, added) => [...withoutFields(fields, added.type), added];

/** The store's view of these coins. */
function synced(...coins) {
  const transaction = (txid) => {
    const raw = coins.find((known) => known.txid === txid)?.previousTransaction;
    return raw && { raw, output: (vout) => parseTransaction(raw).outputs[vout], confirmations: 1, time: 0 };
  };
  return { tip, transaction };
}

describe.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])('outputs of a %s wallet', (scriptType) => {
  const ours = makeQuorum({ scriptType });

  it('finds nothing wrong with an honest payment, and tells the roles apart', async () => {
    const outputs = [
      pay(600_000),
      ours.own('change', 3, 700_000),
      ours.own('receive', 9, 698_000),
      { script: dataScript(seeded('data')), sats: 0 },
    ];
    const judgement = await ours.review(ours.payment({ outputs }));
    expect(judgement.findings).toEqual([]);
    expect(judgement.outputs.map(({ role }) => role)).toEqual(['payment', 'change', 'self', 'data']);
    expect(judgement.feeSats).toBe(2000);
  });

  it.each([
    ['one key', { seeds: ['cosigner 0', 'cosigner 1', 'thief'] }],
    ['the threshold', { threshold: 1 }],
  ])('R1: blocks change in which %s differs', async (_, difference) => {
    const psbt = ours.payment();
    const theirs = makeQuorum({ scriptType, ...difference }).payment();
    psbt.tx.outputs[1] = theirs.tx.outputs[1];
    psbt.outputs[1] = theirs.outputs[1];
    const judgement = await ours.review(psbt);
    expect(judgement.findings).toMatchObject([{ code: 'false-change', severity: 'block', outputIndex: 1 }]);
    expect(judgement.outputs[1].role).toBe('payment');
    expect(() => approve(judgement)).toThrow(expect.objectContaining({ code: 'blocked' }));
  });

  it('R3: knows change with no derivation fields, and writes them for the signers', async () => {
    const psbt = ours.payment();
    const judgement = await ours.review({ ...psbt, outputs: [[], []] });
    expect(judgement.outputs.map(({ role }) => role)).toEqual(['payment', 'change']);
    expect(judgement.psbt.outputs).toEqual(psbt.outputs);
  });
});

describe('change', () => {
  it("R1: blocks our own fields on a stranger's script, with or without our fingerprints", async () => {
    const psbt = payment();
    psbt.tx.outputs[1].script = p2wpkh(masterOf('thief').publicKey).script;
    expect(codesOf(await review(psbt))).toEqual(['block false-change']);
    for (const { type, value } of psbt.outputs[1]) if (type === 2) value.fill(7, 0, 4);
    expect(codesOf(await review(psbt))).toEqual(['block false-change']);
  });

  it("lets a recipient's own derivations pass", async () => {
    const psbt = payment();
    const theirs = makeQuorum({ seeds: ['a', 'b', 'c'] }).payment();
    psbt.tx.outputs[0].script = theirs.tx.outputs[1].script;
    psbt.outputs[0] = theirs.outputs[1];
    expect(codesOf(await review(psbt))).toEqual([]);
  });

  it.each([
    [1040, []],
    [1041, ['block distant-change']],
    [2 ** 31 - 1, ['block distant-change']],
  ])('R2: with 40 the last used, change at %i gives %j', async (index, codes) => {
    const psbt = payment({ outputs: [pay(600_000), own('change', index, 1_398_000)] });
    expect(codesOf(await review(psbt, { known: { tip, lastUsed: { receive: 5000, change: 40 } } }))).toEqual(codes);
  });

  it('R2: a far input makes far change look near only before the first sync', async () => {
    const psbt = payment({ inputs: [coin(90_000)], outputs: [pay(600_000), own('change', 90_001, 398_000)] });
    expect(codesOf(await review(psbt))).toEqual([]);
    expect(codesOf(await review(psbt, { known: { tip } }))).toEqual(['block distant-change']);
  });

  it('R2: a coin planted where no wallet has been makes nothing look near', async () => {
    const inputs = [coin(0), coin(2 ** 30, 1000)];
    const psbt = payment({ inputs, outputs: [pay(600_000), own('change', 2 ** 30, 399_000)] });
    expect(codesOf(await review(psbt))).toEqual(['block distant-change']);
  });
});

describe('R4: input amounts', () => {
  const understated = witnessUtxoField({ sats: 1000, script: wallet.scriptAt(coin(0).place) });
  const outputs = [pay(999_000)];

  it('blocks an amount that its previous transaction contradicts, and shows the real fee', async () => {
    const psbt = payment({ outputs });
    psbt.inputs[0] = replaced(psbt.inputs[0], understated);
    const judgement = await review(psbt);
    expect(codesOf(judgement)).toEqual(['block amount-mismatch', 'warn high-fee']);
    expect(judgement.feeSats).toBe(1_001_000);
  });

  it('blocks a forged previous transaction', async () => {
    const psbt = payment({ outputs });
    const forged = field(INPUT.previousTransaction, coin(0, 1000).previousTransaction);
    psbt.inputs[0] = replaced(replaced(psbt.inputs[0], understated), forged);
    expect(codesOf(await review(psbt))).toContain('block amount-mismatch');
  });

  it('warns of a bare amount, and blocks it once the store contradicts it', async () => {
    const psbt = compactPsbt(payment({ outputs }));
    psbt.inputs[0] = replaced(psbt.inputs[0], understated);
    expect(codesOf(await review(psbt))).toEqual(['warn unproven-amount']);
    expect(codesOf(await review(psbt, { known: synced(coin(0), coin(1)) }))).toContain('block amount-mismatch');
  });

  it("blocks our coin passed off as a stranger's", async () => {
    const psbt = payment();
    psbt.inputs[0] = [witnessUtxoField(pay(1_000_000))];
    expect(codesOf(await review(psbt, { known: synced(coin(0), coin(1)) }))).toEqual(['block amount-mismatch']);
  });

  it('takes amounts and previous transactions from the store', async () => {
    const psbt = payment();
    const judgement = await review({ ...psbt, inputs: [[], []] }, { known: synced(coin(0), coin(1)) });
    expect(judgement.findings).toEqual([]);
    expect(judgement.psbt.inputs).toEqual(psbt.inputs);
  });

  it('gives no fee when nothing states an amount', async () => {
    const psbt = payment();
    psbt.inputs[0] = [];
    const judgement = await review(psbt);
    expect(judgement.feeSats).toBeNull();
    expect(codesOf(judgement)).toEqual(['warn unproven-amount', 'warn foreign-input']);
  });

  it('blocks outputs above the inputs, and a coin counted twice', async () => {
    expect(codesOf(await review(payment({ outputs: [pay(2_000_001)] })))).toEqual(['block amount-mismatch']);
    expect(codesOf(await review(payment({ inputs: [coin(0), coin(0)] })))).toEqual(['block invalid-transaction']);
  });
});

describe('the other findings', () => {
  it.each([2, 3, 0x81, 0x82, 0x83, 0x101])('blocks sighash type %i', async (type) => {
    const psbt = payment();
    psbt.inputs[1].push(field(INPUT.sighashType, Uint8Array.of(type & 0xff, type >> 8, 0, 0)));
    expect((await review(psbt)).findings).toMatchObject([{ code: 'unsafe-sighash', severity: 'block', inputIndex: 1 }]);
  });

  it.each([
    [{ kind: 'confirmed', txid: 'ab' }, 'block spent-input'],
    [{ kind: 'mempool', txid: 'ab' }, 'warn conflict'],
    [{ kind: 'payment', id: 'ab' }, 'warn conflict'],
  ])('a rival %j gives %s', async (rival, code) => {
    const rivalFor = (outpoint) => (outpoint.startsWith(coin(1).txid) ? rival : undefined);
    expect(codesOf(await review(payment(), { known: { rivalFor } }))).toEqual([code]);
  });

  it.each([
    ['a tenth of the payment', [pay(100_000), own('change', 0, 1_890_000)], []],
    ['one sat more', [pay(100_000), own('change', 0, 1_889_999)], ['warn high-fee']],
    ['a tenth of the inputs, with nothing paid out', [own('change', 0, 1_800_000)], []],
    ['one sat more than that', [own('change', 0, 1_799_999)], ['warn high-fee']],
    ['small, with an output at the dust limit', [payOther(294), pay(1_999_000)], []],
    ['small, with an output under it', [payOther(293), pay(1_999_000)], ['warn dust-output']],
    ['small, with money in a data output', [{ script: dataScript(seeded('x')), sats: 1_999_000 }], ['warn no-address']],
  ])('a fee that is %s', async (_, outputs, codes) =>
    expect(codesOf(await review(payment({ outputs })))).toEqual(codes),
  );

  it("warns of a rate far above the node's estimate", async () => {
    const psbt = payment({ outputs: [pay(1_980_000)] });
    expect(codesOf(await review(psbt, { known: { feeEstimateSatPerVb: 30 } }))).toEqual([]);
    expect(codesOf(await review(psbt, { known: { feeEstimateSatPerVb: 2 } }))).toEqual(['warn high-fee']);
  });

  it('notes a reused address, a future locktime and a payment that cannot be replaced', async () => {
    const usedAddresses = new Set([scriptToAddress(STRANGER, 'regtest')]);
    const psbt = payment({ inputs: [{ ...coin(0), sequence: 0xfffffffe }], locktime: 501 });
    expect(codesOf(await review(psbt, { known: { tip, usedAddresses } }))).toEqual([
      'info address-reuse',
      'info locktime',
      'info not-replaceable',
    ]);
    expect(codesOf(await review(payment({ locktime: 500 }), { known: { tip } }))).toEqual([]);
  });

  it('blocks a payment that a device would show as a message', async () => {
    const psbt = payment();
    psbt.global.push(field(GLOBAL.signedMessage, seeded('message')));
    expect(codesOf(await review(psbt))).toEqual(['block not-a-payment']);
    expect(codesOf(await review(payment({ outputs: [{ script: Uint8Array.of(0x6a), sats: 0 }] })))).toContain(
      'block not-a-payment',
    );
  });

  it('cuts a flood of one finding short, and counts the rest', async () => {
    const { findings } = await review(payment({ outputs: [pay(1_990_000), ...Array(500).fill(pay(1))] }));
    const dust = findings.filter(({ code }) => code === 'dust-output');
    expect([dust.length, findings.length]).toEqual([21, 42]);
    expect(dust.at(-1).message).toContain('480 more');
  });
});

describe('R5: lookalike addresses', () => {
  const addressOf = (name) => scriptToAddress(Uint8Array.of(0, 20, ...seeded(name).subarray(0, 20)), 'mainnet');
  const known = Array.from({ length: 10_000 }, (_, at) => addressOf(`known ${at}`));

  it('names the address that a recipient resembles', async () => {
    const recipient = scriptToAddress(STRANGER, 'regtest');
    const other = scriptToAddress(p2wpkh(masterOf('other').publicKey).script, 'regtest');
    const resembles = recipient.slice(0, 10) + other.slice(10, -4) + recipient.slice(-4);
    const { findings } = await review(payment(), { known: { usedAddresses: new Set([resembles]) } });
    expect(findings).toMatchObject([{ code: 'lookalike-address', severity: 'warn', outputIndex: 0, resembles }]);
  });

  it('finds three characters at each end among 10,000 known addresses, and not the address itself', () => {
    const twin = known[77].slice(0, 7) + addressOf('twin').slice(7, -3) + known[77].slice(-3);
    expect([...findLookalikes([twin, known[5]], known)]).toEqual([[twin, known[77]]]);
  });

  it('raises no false alarm for 10,000 recipients against 10,000 known addresses', () => {
    const recipients = known.map((_, at) => addressOf(`recipient ${at}`));
    expect(findLookalikes(recipients, known).size).toBe(0);
    expect(recipients.slice(0, 50).flatMap((one) => [...findLookalikes([one], known)])).toEqual([]);
  });
});

describe('C7: what signers get', () => {
  it("has the descriptor's origins, scripts and xpubs, whatever the file said", async () => {
    const honest = payment();
    const psbt = payment();
    const thief = makeQuorum({ seeds: ['cosigner 0', 'x', 'y'] }).payment();
    psbt.global = thief.global;
    psbt.inputs[0] = replaced(
      psbt.inputs[0],
      field(INPUT.witnessScript, fieldValue(thief.inputs[0], INPUT.witnessScript)),
    );
    for (const { type, value } of psbt.inputs[1]) if (type === INPUT.derivation) value.fill(9, 0, 8);
    expect((await review(psbt)).psbt).toEqual(honest);
  });

  it('has no witness UTXO on a legacy input, even in the compact form', () => {
    const { inputs } = compactPsbt(makeQuorum({ scriptType: 'p2sh' }).payment());
    expect(inputs[0].map(({ type }) => type)).toEqual([0, 4, 6, 6, 6]);
  });

  it('S4: keeps the origins in the file when the wallet knows none', async () => {
    const descriptorOf = (keys) => `wsh(sortedmulti(2,${keys.map(({ xpub }) => `${xpub}/<0;1>/*`).join()}))`;
    const judgement = await makeQuorum({ descriptorOf }).review(payment());
    expect(judgement.psbt).toEqual(payment());
  });
});
