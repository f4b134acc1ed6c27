import { entropyToMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { multisigDescriptor, stagedDescriptor } from '../../main/bitcoin/descriptor/templates';
import { psbtForDevice } from '../../main/bitcoin/devices/trim';
import { accountPath } from '../../main/bitcoin/keys/path';
import { accountKeyOf, masterOfSeed, seedOf } from '../../main/bitcoin/keys/seed';
import { assembleProof } from '../../main/bitcoin/proof/proof';
import { INPUT, withoutFields } from '../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../main/bitcoin/psbt/serialize';
import { approve } from '../../main/bitcoin/review/approve';
import { writeEnrolment } from '../../main/formats/wallets/write';
import { encodeFrames } from '../../shared/qr/encode';
import { testKey } from './keys';
import { makeQuorum, STRANGER, seeded } from './quorum';

/** The seed that each firmware was given. */
export const WORDS = entropyToMnemonic(seeded('firmware').subarray(0, 16), wordlist);
const master = masterOfSeed(seedOf(WORDS, ''), 'regtest');

const heirs = (owners, heir) => [
  { threshold: 2, cosigners: owners, delayBlocks: 0 },
  { threshold: 1, cosigners: [heir], delayBlocks: 1000 },
];
const DECAYING = [
  { threshold: 3, cosigners: [0, 1, 2], delayBlocks: 0 },
  { threshold: 2, cosigners: [0, 1, 2], delayBlocks: 1000 },
];

/** The device holds the first key. */
export const POLICIES = {
  p2wsh: { scriptType: 'p2wsh' },
  'p2sh-p2wsh': { scriptType: 'p2sh-p2wsh' },
  p2sh: { scriptType: 'p2sh' },
  p2tr: { scriptType: 'p2tr' },
  unsorted: { scriptType: 'p2wsh', sorted: false },
  'ten keys': { scriptType: 'p2wsh', count: 10 },
  'p2wsh owner': { scriptType: 'p2wsh', stages: heirs([0, 1], 2) },
  'p2wsh heir': { scriptType: 'p2wsh', stages: heirs([1, 2], 0), pathIndex: 1 },
  'p2wsh decaying': { scriptType: 'p2wsh', stages: DECAYING },
  'p2sh-p2wsh owner': { scriptType: 'p2sh-p2wsh', stages: heirs([0, 1], 2) },
  'p2tr owner': { scriptType: 'p2tr', stages: heirs([0, 1], 2) },
  'p2tr heir': { scriptType: 'p2tr', stages: heirs([1, 2], 0), pathIndex: 1 },
  'p2tr decaying': { scriptType: 'p2tr', stages: DECAYING },
};

const made = new Map();

/** A wallet of one policy, with each thing that a device may be asked to sign for it. */
export function firmwareCase(policy) {
  if (!made.has(policy)) made.set(policy, makeCase(POLICIES[policy]));
  return made.get(policy);
}

async function makeCase({ count = 3, pathIndex = 0, ...design }) {
  const key = accountKeyOf(master, accountPath(design.scriptType, 'regtest'));
  const others = Array.from({ length: count - 1 }, (_, at) => testKey(at + 1, { scriptType: design.scriptType }));
  const write = design.stages ? stagedDescriptor : multisigDescriptor;
  const quorum = makeQuorum({ descriptorOf: () => write({ ...design, threshold: 2, keys: [key, ...others] }) });
  const { wallet } = quorum;
  const reviewed = async (psbt) =>
    approve(await quorum.review(psbt, { pathIndex, known: { findPlace: async () => null } }));
  const challenge = (purpose, form) => ({ purpose, form, place: { branch: 'receive', index: 0 }, message: 'A test' });
  const data = { script: Uint8Array.of(0x6a, 4, 1, 2, 3, 4), sats: 0 };
  const change = quorum.own('change', 0, 1_998_000);

  const payjoin = quorum.payment({ pathIndex });
  const stranger = makeQuorum({ descriptorOf: () => `wsh(multi(1,${testKey(99).text}/<0;1>/*))` }).payment();
  payjoin.tx.inputs[1] = stranger.tx.inputs[1];
  payjoin.inputs[1] = withoutFields(stranger.inputs[1], INPUT.derivation, INPUT.witnessScript);

  const signables = {
    payment: await reviewed(quorum.payment({ pathIndex })),
    health: await assembleProof(wallet, challenge('health', 'plain'), [], []),
    proof: await assembleProof(wallet, challenge('ownership', 'bip322'), [], []),
    data: await reviewed(quorum.payment({ pathIndex, outputs: [data, change] })),
    payjoin: await reviewed(payjoin),
    'high fee': await reviewed(quorum.payment({ pathIndex, outputs: [{ script: STRANGER, sats: 1_500_000 }] })),
  };
  return { wallet, key, keyIndex: wallet.keys.findIndex(({ xpub }) => xpub === key.xpub), signables, challenge };
}

function carried(device, kind, { bytes, fileName }) {
  if (!device.qr) return { fileName, file: Buffer.from(bytes).toString('base64') };
  return { frames: encodeFrames(bytes, { protocol: device.qr, kind, device }) };
}

/** The frames or the file that Quorate gives the device to enrol. */
export function enrolmentFor(device, wallet) {
  const details = { wallet, name: 'Family savings', cosigners: [], birthday: null };
  return carried(device, 'text', writeEnrolment(details, device));
}

/** The same, to sign. A memory card takes the whole PSBT. */
export function requestFor(device, signable) {
  const psbt = device.qr ? psbtForDevice(signable, device) : signable.psbt;
  return carried(device, 'psbt', { bytes: serializePsbt(psbt), fileName: 'payment.psbt' });
}
