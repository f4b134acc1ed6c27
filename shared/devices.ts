import type { WalletFormat } from './api/files';
import { DEVICE_STEPS, type DeviceId, type DeviceSteps } from './device-steps';
import { SCRIPT_TYPES, type ScriptType } from './policy';

export type { DeviceId, DeviceSteps };

export interface Device {
  id: DeviceId;
  title: string;
  connection: 'ledger' | 'external' | 'software' | 'airgap';
  /** The animated QR protocol that it reads; null with no camera. */
  qr: 'bbqr' | 'ur' | 'specter' | null;
  /** How it wants a PSBT on its memory card; null with no card. */
  psbtFile: 'psbt' | 'base64' | null;
  /** The file from which it learns a wallet; null if it needs none. */
  enrolment: WalletFormat | 'addwallet' | null;
  /** Null where no limit is known. */
  maxKeys: number | null;
  maxNameLength: number;
  scriptTypes: readonly ScriptType[];
  miniscript: boolean;
  /** Whether it takes `multi`, whose keys keep their order, as well as `sortedmulti`. */
  unsorted: boolean;
  steps: DeviceSteps;
}

type Abilities = Omit<Device, 'id' | 'title' | 'steps'>;

const ANY_POLICY = { maxKeys: null, maxNameLength: 64, scriptTypes: SCRIPT_TYPES, miniscript: true, unsorted: true };
const WIRED = { ...ANY_POLICY, qr: null, psbtFile: null, enrolment: null };
/** What the Coldcard's set-up file can say, which most air-gapped devices took over. */
const SETUP_FILE: Abilities = {
  connection: 'airgap',
  qr: 'ur',
  psbtFile: 'psbt',
  enrolment: 'coldcard',
  maxKeys: 15,
  maxNameLength: 20,
  scriptTypes: ['p2wsh', 'p2sh-p2wsh', 'p2sh'],
  miniscript: false,
  unsorted: false,
};
const DESCRIPTOR: Abilities = { ...SETUP_FILE, ...ANY_POLICY, enrolment: 'descriptor' };

function device(id: DeviceId, title: string, abilities: Abilities): Device {
  return { id, title, ...abilities, steps: DEVICE_STEPS[id] };
}

const OTHER = device('other', 'Another wallet or device', DESCRIPTOR);

export const DEVICES: readonly Device[] = [
  device('ledger', 'Ledger', { ...WIRED, connection: 'ledger', maxKeys: 15 }),
  device('usb', 'Another USB device', { ...WIRED, connection: 'external' }),
  device('software', 'Software key', { ...WIRED, connection: 'software' }),
  device('coldcard', 'Coldcard Mk4', { ...SETUP_FILE, qr: null, unsorted: true }),
  device('coldcard-q', 'Coldcard Q', { ...SETUP_FILE, qr: 'bbqr', unsorted: true }),
  device('seedsigner', 'SeedSigner', { ...SETUP_FILE, psbtFile: null, scriptTypes: ['p2wsh', 'p2sh-p2wsh'] }),
  device('keystone', 'Keystone', SETUP_FILE),
  device('passport', 'Passport', SETUP_FILE),
  device('jade', 'Jade', { ...SETUP_FILE, psbtFile: null, maxNameLength: 15, unsorted: true }),
  device('krux', 'Krux', DESCRIPTOR),
  device('specter-diy', 'Specter DIY', { ...DESCRIPTOR, qr: 'specter', psbtFile: 'base64', enrolment: 'addwallet' }),
  OTHER,
];

export function deviceById(id: string): Device {
  return DEVICES.find((known) => known.id === id) ?? OTHER;
}

export interface PolicyShape {
  scriptType: ScriptType;
  /** A plain m-of-n, as opposed to miniscript. */
  plain: boolean;
  sorted: boolean;
  keyCount: number;
}

/** Why the device cannot be a cosigner of such a wallet, or null if it can. */
export function deviceRefusal({ title, ...can }: Device, policy: PolicyShape): string | null {
  if (!can.scriptTypes.includes(policy.scriptType)) {
    const type = policy.scriptType === 'p2tr' ? 'taproot' : policy.scriptType.toUpperCase();
    return `${title} cannot enrol a ${type} wallet from Quorate.`;
  }
  if (!policy.plain && !can.miniscript) return `${title} can enrol only a plain m-of-n wallet from Quorate.`;
  if (policy.plain && !policy.sorted && !can.unsorted) {
    return `${title} sorts a wallet's keys, and this wallet keeps them in a fixed order: it would show other addresses.`;
  }
  if (can.maxKeys !== null && policy.keyCount > can.maxKeys) {
    return `${title} takes at most ${can.maxKeys} keys, and this wallet has ${policy.keyCount}.`;
  }
  return null;
}
