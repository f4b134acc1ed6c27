/** What each device can do. Set-up, export and the review all ask this table, through `devices.ts`. */
import type { WalletFormat } from './api/files';
import { DEVICE_STEPS, type DeviceSteps, type GuideId } from './device-steps';
import { SCRIPT_TYPES, type ScriptType } from './policy';
import type { QrDensity, QrProtocol } from './qr/protocols';

export type DriverId = 'trezor' | 'bitbox02' | 'keepkey' | 'bitbox01' | 'hwi-ledger' | 'hwi-coldcard' | 'hwi-jade';
export type DeviceId = GuideId | DriverId;

/** How keys go on from their xpubs: all by `/<0;1>/*`, each by some `/<a;b>/*`, or in any other way. */
export const BRANCH_STYLES = ['usual', 'pairs', 'any'] as const;
export type BranchStyle = (typeof BRANCH_STYLES)[number];

/** A limit is null where none is known. */
export interface Device {
  id: DeviceId;
  title: string;
  /** The firmware that the facts are about. The comments in its row name the files that they come from. */
  firmware: string | null;
  connection: 'ledger' | 'external' | 'software' | 'airgap';
  /** The animated QR protocol that it reads; null with no camera. */
  qr: QrProtocol | null;
  density: QrDensity;
  maxFrameCharacters: number | null;
  /** Of all that one animated code carries. */
  maxCodeBytes: number | null;
  maxCodeParts: number | null;
  /** How it wants a PSBT on its memory card; null with no card. */
  psbtFile: 'psbt' | 'base64' | null;
  /** The file from which it learns a wallet; null if it needs none. */
  enrolment: WalletFormat | 'addwallet' | 'named-descriptor' | null;
  /** Whether it loses its wallets when switched off. */
  forgets: boolean;

  scriptTypes: readonly ScriptType[];
  /** The script types in which it takes more than a plain m-of-n. Every taproot wallet counts as such. */
  miniscript: readonly ScriptType[];
  /** Whether it takes `multi`, whose keys keep their order, as well as `sortedmulti`. */
  unsorted: boolean;
  musig2: boolean;
  /** In one `musig()`. */
  maxMusigKeys: number | null;
  branches: BranchStyle;
  minKeys: number;
  maxKeys: number | null;
  /** In one script outside taproot, where a key that stands on two paths counts twice. */
  maxKeyUses: number | null;
  /** Of a BIP-388 template. */
  maxPolicyCharacters: number | null;
  maxNameLength: number;
  testNetworks: boolean;
  /** What else its owner can do about a policy that it refuses. */
  wayOut: string | null;

  /** Of the whole script. 0 if it signs no payment with such an output. */
  maxOpReturnBytes: number | null;
  /** Whether it signs beside inputs of other wallets, as a payjoin has. */
  foreignInputs: boolean;
  /** Of inputs, and of outputs. */
  maxPerSide: number | null;
  /** Of all outputs together, change included. */
  maxFeePercent: number | null;
  /** Whether it signs BIP-322's transaction, which has version 0, sequence 0 and no value. */
  bip322: boolean;
  healthCheck: 'plain' | 'bip322';
  /** The parts of a PSBT that it has no use for. Nothing that it checks an amount or change with is among them. */
  ignores: readonly ('parents' | 'xpubs' | 'scripts')[];

  steps: DeviceSteps;
}

type Abilities = Omit<Device, 'id' | 'title' | 'steps'>;

const SEGWIT: readonly ScriptType[] = ['p2wsh', 'p2sh-p2wsh'];
const NO_TAPROOT: readonly ScriptType[] = [...SEGWIT, 'p2sh'];

const UNLIMITED: Abilities = {
  firmware: null,
  connection: 'airgap',
  qr: null,
  density: 'medium',
  maxFrameCharacters: null,
  maxCodeBytes: null,
  maxCodeParts: null,
  psbtFile: null,
  enrolment: null,
  forgets: false,
  scriptTypes: SCRIPT_TYPES,
  miniscript: SCRIPT_TYPES,
  unsorted: true,
  musig2: false,
  maxMusigKeys: null,
  branches: 'any',
  minKeys: 1,
  maxKeys: null,
  maxKeyUses: null,
  maxPolicyCharacters: null,
  maxNameLength: 64,
  testNetworks: true,
  wayOut: null,
  maxOpReturnBytes: null,
  foreignInputs: true,
  maxPerSide: null,
  maxFeePercent: null,
  bip322: true,
  healthCheck: 'plain',
  ignores: [],
};

const M_OF_N: Abilities = { ...UNLIMITED, scriptTypes: NO_TAPROOT, miniscript: [], unsorted: false, maxKeys: 15 };

/** What the Coldcard's set-up file can say, which most air-gapped devices took over. */
const SETUP_FILE: Abilities = {
  ...M_OF_N,
  qr: 'ur',
  psbtFile: 'psbt',
  enrolment: 'coldcard',
  branches: 'usual',
  maxNameLength: 20,
  bip322: false,
};

const DESCRIPTOR: Abilities = { ...UNLIMITED, qr: 'ur', psbtFile: 'psbt', enrolment: 'descriptor' };

const LEDGER: Abilities = {
  ...UNLIMITED,
  firmware: 'Bitcoin app 2.4.6',
  connection: 'ledger',
  // common/wallet.h; its changelog for MuSig2.
  branches: 'pairs',
  maxKeys: 15,
  maxPolicyCharacters: 512,
  musig2: true,
  maxMusigKeys: 5,
  // constants.h.
  maxOpReturnBytes: 83,
  maxPerSide: 512,
  healthCheck: 'bip322',
};

const COLDCARD: Abilities = {
  ...SETUP_FILE,
  firmware: '5.6.1 and 1.5.1Q',
  qr: null,
  // multisig.py: a fixed order only from a descriptor, and behind a setting.
  unsorted: true,
  wayOut: 'Its Edge firmware takes taproot and delays: if it runs that, choose Coldcard with Edge.',
  // psbt.py: the fee limit is a setting. It checks amounts against parents, and xpubs against the enrolled wallet.
  maxFeePercent: 10,
  bip322: true,
};

const EDGE: Abilities = {
  ...COLDCARD,
  firmware: '6.6.0X and 6.6.0QX',
  enrolment: 'named-descriptor',
  // descriptor.py, desc_utils.py and wallet.py.
  scriptTypes: SCRIPT_TYPES,
  miniscript: [...SEGWIT, 'p2tr'],
  musig2: true,
  branches: 'pairs',
  maxKeys: 20,
  maxKeyUses: 20,
  maxNameLength: 30,
  wayOut: null,
};

/** What all of HWI's drivers have in common, from its docs/devices/index.rst and each driver's `sign_tx`. */
const HWI: Abilities = { ...M_OF_N, firmware: 'HWI 3.2.0', connection: 'external', unsorted: true };

function device(id: GuideId, title: string, abilities: Abilities): Device {
  return { id, title, ...abilities, steps: DEVICE_STEPS[id] };
}

function driver(id: DriverId, title: string, abilities: Partial<Abilities>): Device {
  return { id, title, ...HWI, ...abilities, steps: DEVICE_STEPS.usb };
}

export const OTHER_DEVICE = device('other', 'Another wallet or device', { ...DESCRIPTOR, musig2: true });

export const DEVICES: readonly Device[] = [
  device('ledger', 'Ledger', LEDGER),
  device('usb', 'Another USB device', HWI),
  device('software', 'Software key', { ...UNLIMITED, connection: 'software', musig2: true, healthCheck: 'bip322' }),
  device('coldcard', 'Coldcard Mk4', COLDCARD),
  device('coldcard-q', 'Coldcard Q', { ...COLDCARD, qr: 'bbqr' }),
  device('coldcard-edge', 'Coldcard Mk4 with Edge', EDGE),
  device('coldcard-q-edge', 'Coldcard Q with Edge', { ...EDGE, qr: 'bbqr' }),
  device('seedsigner', 'SeedSigner', {
    ...SETUP_FILE,
    firmware: '0.8.0',
    psbtFile: null,
    forgets: true,
    // models/decode_qr.py: what it takes from a set-up file.
    scriptTypes: SEGWIT,
    maxKeys: 9,
    // models/psbt_parser.py: "Mixed inputs", and amounts taken as stated.
    foreignInputs: false,
    ignores: ['parents'],
  }),
  device('keystone', 'Keystone', {
    ...SETUP_FILE,
    firmware: '3.0.0',
    // multi_sig/wallet.rs. It checks amounts against parents, in psbt/wrapped_psbt.rs.
    minKeys: 2,
    testNetworks: false,
    density: 'high',
  }),
  device('passport', 'Passport', {
    ...SETUP_FILE,
    firmware: '2.3.7',
    // Plain P2SH failed in one trial of its firmware, so it is not offered. It checks parents' txids, in psbt.py.
    scriptTypes: SEGWIT,
    // ur/decoder.rs: frames of 1,408 characters, less a margin, since it sizes fragments for its longest header.
    density: 'high',
    maxFrameCharacters: 1380,
    maxCodeBytes: 24 * 1024,
    maxCodeParts: 128,
  }),
  device('jade', 'Jade', {
    ...SETUP_FILE,
    firmware: '1.0.40',
    psbtFile: null,
    // multisig.h and qrscan.h.
    unsorted: true,
    maxNameLength: 15,
    maxFrameCharacters: 1023,
    // qrmode.c takes no descriptor.
    wayOut: 'It learns a wallet with delays only by cable, from programs that Quorate does not drive.',
    // process/sign_psbt.c: amounts as stated, and change by the enrolled wallet.
    ignores: ['parents', 'xpubs'],
  }),
  device('krux', 'Krux', {
    ...DESCRIPTOR,
    firmware: '26.04.0',
    forgets: true,
    // wallet.py and psbt.py: it compares sorted cosigners, two steps below each xpub.
    miniscript: ['p2wsh', 'p2tr'],
    unsorted: false,
    branches: 'pairs',
    // psbt.py: every output must have an address, all inputs one policy, and amounts are taken as stated.
    maxOpReturnBytes: 0,
    foreignInputs: false,
    bip322: false,
    ignores: ['parents'],
  }),
  device('specter-diy', 'Specter DIY', {
    ...DESCRIPTOR,
    firmware: '1.10.4',
    qr: 'specter',
    psbtFile: 'base64',
    enrolment: 'addwallet',
    // apps/wallets/manager.py: it verifies parents, and derives scripts from the enrolled wallet.
    ignores: ['xpubs', 'scripts'],
  }),
  OTHER_DEVICE,
];

/** What "Another USB device" turns out to be, once HWI has named it. */
export const HWI_DRIVERS: readonly Device[] = [
  // Foreign inputs went with firmware 1.10.6 and 2.4.4. The driver cuts an OP_RETURN at a fixed offset.
  driver('trezor', 'Trezor', { foreignInputs: false, maxOpReturnBytes: 77, bip322: false }),
  driver('bitbox02', 'BitBox02', {
    scriptTypes: SEGWIT,
    unsorted: false,
    minKeys: 2,
    branches: 'usual',
    foreignInputs: false,
    maxOpReturnBytes: 0,
    bip322: false,
  }),
  driver('keepkey', 'KeepKey', { maxOpReturnBytes: 77, bip322: false }),
  driver('bitbox01', 'BitBox01', { miniscript: SEGWIT }),
  // The driver registers every multisig as sorted.
  driver('hwi-ledger', 'Ledger through HWI', {
    unsorted: false,
    branches: 'usual',
    maxOpReturnBytes: LEDGER.maxOpReturnBytes,
    maxPerSide: LEDGER.maxPerSide,
    wayOut: 'Choose Ledger as its device instead: Quorate then reaches it without HWI, for any policy.',
  }),
  driver('hwi-coldcard', 'Coldcard through HWI', { unsorted: false, maxFeePercent: COLDCARD.maxFeePercent }),
  driver('hwi-jade', 'Jade through HWI', { bip322: false }),
];
