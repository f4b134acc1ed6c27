import { equal, ok } from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { toHex } from '../../../main/bitcoin/hash';
import { serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { encodeFrames } from '../../../shared/qr/encode';
import { PASSWORD } from '../../support/app';
import { withTestKeys } from '../../support/keys';
import { median } from '../measure';
import { fileOf, MB, newProbe, timeCli } from '../product';
import { LARGE, WALLET } from '../stage';
import { MULTISIG } from './derive';

const ROUNDS = 13;
const TRIAL_BYTES = 1_000_000;

/** Each kind of work at three sizes: next to nothing, which stands for start-up, then N and 10 N. */
const KINDS = [
  { what: 'inputs', sizes: [1, 100, 1000], prepare: inputs },
  { what: 'coins', sizes: [10, LARGE / 10, LARGE], prepare: coins },
  { what: 'addresses', sizes: [2, 4000, 40_000], prepare: addresses },
  { what: 'UR frames', sizes: [1, 1000, 10_000], prepare: (_, size) => frames('ur', 'medium', size) },
  { what: 'BBQr frames', sizes: [1, 120, 1200], prepare: (_, size) => frames('bbqr', 'high', size) },
  { what: 'Specter frames', sizes: [1, 4000, 40_000], prepare: (_, size) => frames('specter', 'medium', size) },
];

async function inputs({ spend }, size: number) {
  const { args } = await spend(size);
  return { args, check: (review) => ok(review.complete && review.inputs.length === size) };
}

async function coins({ node, wallet }, size: number) {
  const funded = await wallet(size);
  return {
    args: ['payment', 'create', WALLET, '--to', `${await node.newAddress()}=50000sat`, '--fee-rate', '5'],
    env: () => ({ ...node.env, QUORATE_HOME: funded.newHome(), QUORATE_PASSWORD: PASSWORD }),
    check: (review) => ok(review.outputs.some(({ sats }) => sats === 50_000)),
  };
}

function addresses(_, size: number) {
  return {
    args: ['inspect', fileOf(withTestKeys(MULTISIG)), '--count', String(size / 2)],
    check: ({ receive, change }) => equal(new Set([...receive, ...change]).size, size),
  };
}

/** A transaction that is padded until it takes `size` frames. */
function frames(protocol, density, size: number) {
  const transactionOf = (outputLength) => {
    const witness = [createHash('shake256', { outputLength }).update('padding').digest()];
    const input = { txid: '11'.repeat(32), vout: 0, sequence: 0, scriptSig: new Uint8Array(), witness };
    const outputs = [{ sats: 1000, script: Uint8Array.of(0x51) }];
    return serializeTransaction({ version: 2, locktime: 0, inputs: [input], outputs });
  };
  const framesOf = (bytes) => encodeFrames(bytes, { protocol, density, kind: 'transaction' });
  const bytesPerFrame = TRIAL_BYTES / framesOf(transactionOf(TRIAL_BYTES)).length;
  const bytes = transactionOf(size === 1 ? 1 : Math.floor(size * bytesPerFrame));
  const lines = framesOf(bytes);
  ok(Math.abs(lines.length - size) <= size / 50);
  return { args: ['inspect', fileOf(lines.join('\n'))], check: ({ hex }) => equal(hex, toHex(bytes)) };
}

function measure({ args, env, check }) {
  const [probe, settings] = [newProbe(), env?.()];
  const { ms, value } = timeCli(args, { ...settings, ...probe.env });
  const endedAt = Date.now();
  const { peakBytes, kdfEnds } = probe.read();
  check(value);
  // The KDF's time varies by more than a small wallet's payment takes.
  return { ms: kdfEnds.length > 0 ? endedAt - kdfEnds[0] : ms, MB: peakBytes / MB };
}

export async function scaling(stage) {
  const rows = [];
  for (const { what, sizes, prepare } of KINDS) {
    const commands = [];
    for (const size of sizes) commands.push(await prepare(stage, size));
    const rounds = Array.from({ length: ROUNDS }, () => commands.map(measure));
    const [small, large] = sizes.slice(1).map((size) => size.toLocaleString('en-US'));
    for (const [quantity, unit, target] of [
      ['Time', 'ms', 12],
      ['Added memory', 'MB', 10],
    ]) {
      // Start-up is taken off within each round, since a busy spell slows neighbouring runs alike.
      const added = (at) => median(rounds.map((round) => round[at][unit] - round[0][unit]));
      const work = `${quantity} for ${large} ${what}; for ${small}`;
      rows.push({ work, unit, ours: added(2), reference: added(1), target });
    }
  }
  return rows;
}
