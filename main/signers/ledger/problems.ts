import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';

const WORDS = {
  'ledger-not-found': 'No Ledger is connected. Plug it in with a USB cable, unlock it and open the Bitcoin app.',
  'ledger-several': 'More than one Ledger is connected. Unplug all but the one that you want to use.',
  'ledger-unknown-model': 'Quorate does not know this model of Ledger. Update Quorate, or use the device through HWI.',
  'ledger-locked': 'Your Ledger is locked. Enter its PIN on the device.',
  'ledger-app-closed': 'The Bitcoin app is not open. Open it on your Ledger.',
  'ledger-rejected': 'The request was rejected on the Ledger, and nothing has changed. You can try again.',
  'ledger-unplugged': 'The Ledger was disconnected before it had finished. Nothing is lost: plug it in and try again.',
  'ledger-busy':
    'Your Ledger is in use. Finish or reject what its screen shows, close other programs that use it, such as ' +
    'Ledger Live, and try again.',
  'ledger-no-permission':
    'Linux does not let Quorate open the Ledger. Copy 51-quorate-ledger.rules from Quorate’s resources/udev folder ' +
    'to /etc/udev/rules.d, run "sudo udevadm control --reload", then unplug the Ledger and plug it in again.',
  'ledger-no-libusb':
    'Quorate needs libusb to see a Ledger. Install it (libusb-1.0-0 on Debian and Ubuntu, libusb1 on Fedora), ' +
    'and start Quorate again.',
  'ledger-no-usb': 'Quorate cannot use USB on this computer. Use another computer for the Ledger.',
  'ledger-registration-refused':
    'This Ledger does not accept the registration that Quorate holds for the wallet. Register the wallet on it again.',
  'ledger-unsupported':
    'The Ledger’s Bitcoin app does not support this request. If the app is old, update it with Ledger Live; else use another cosigner.',
  'ledger-bad-request':
    'The Ledger’s Bitcoin app could not accept the request. Update the app with Ledger Live, and try again.',
  'ledger-failed': 'The Ledger gave an answer that makes no sense. Unplug it, plug it in again, and try once more.',
} as const;

export type LedgerProblem = keyof typeof WORDS;

export function problem(code: LedgerProblem, cause?: unknown): QuorateError {
  return new QuorateError(code, WORDS[code], { cause });
}

const BY_STATUS: Record<string, LedgerProblem> = {
  '5515': 'ledger-locked',
  '6982': 'ledger-locked',
  '6985': 'ledger-rejected',
  '6511': 'ledger-app-closed',
  '6d00': 'ledger-app-closed',
  '6d02': 'ledger-app-closed',
  '6e00': 'ledger-app-closed',
  '6e01': 'ledger-app-closed',
  '6601': 'ledger-busy',
  '6901': 'ledger-busy',
  '6a80': 'ledger-bad-request',
  '6a82': 'ledger-unsupported',
  b008: 'ledger-registration-refused',
};

/** `status` is the device's last status word, in hex. */
export function statusProblem(status: string, cause?: unknown): QuorateError {
  const code = BY_STATUS[status] ?? 'ledger-failed';
  return new QuorateError(code, WORDS[code], { details: { status }, cause });
}

/** The kit's errors are plain objects that wrap the system's own. */
function systemText(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  if ('originalError' in error && error.originalError) return systemText(error.originalError);
  return 'message' in error ? String(error.message) : '';
}

/** Why the list of devices could not be had. The kit reports an empty list and a missing library alike. */
export function discoveryProblem(error: unknown): QuorateError {
  const text = systemText(error);
  if (/libusb[^ ]*\.so/.test(text)) return problem('ledger-no-libusb', error);
  if (/not recognized/.test(text)) return problem('ledger-unknown-model', error);
  return problem(/No selected device/.test(text) ? 'ledger-not-found' : 'ledger-no-usb', error);
}

/** Linux lets programs share a HID device, so a refusal there is about rights; elsewhere, another program holds it. */
export function openingProblem(error: unknown, platform: NodeJS.Platform = process.platform): QuorateError {
  const text = systemText(error);
  if (/Unknown device|no such (file|device)/i.test(text)) return problem('ledger-not-found', error);
  return problem(platform === 'linux' && !/busy/i.test(text) ? 'ledger-no-permission' : 'ledger-busy', error);
}

export const RECOVERY_APP = 'Bitcoin Recovery';
const MAINNET_APPS = ['Bitcoin', RECOVERY_APP];
const TEST_APP = 'Bitcoin Test';

export function checkAppName(name: string, mainnet: boolean, networkTitle: string): void {
  if (mainnet ? MAINNET_APPS.includes(name) : name === TEST_APP) return;
  const wanted = mainnet ? 'Bitcoin' : TEST_APP;
  const details = { open: plainText(name), wanted };
  if (name === TEST_APP || MAINNET_APPS.includes(name)) {
    const message = `Your Ledger has the ${name} app open, but Quorate is on ${networkTitle}. Open the ${wanted} app.`;
    throw new QuorateError('ledger-wrong-app', message, { details });
  }
  // The dashboard calls itself BOLOS, or OLOS on some firmware.
  const next = /^B?OLOS/.test(name) ? 'Open' : `Quit the ${details.open} app, and open`;
  throw new QuorateError('ledger-app-closed', `${next} the ${wanted} app on your Ledger.`, { details });
}

export function isAtLeast(version: string, oldest: string): boolean {
  const rank = (text: string): number =>
    (/^(\d+)\.(\d+)\.(\d+)/.exec(text) ?? []).slice(1).reduce((sum, part) => sum * 1000 + Number(part), 0);
  return rank(version) >= rank(oldest);
}

export function checkAppVersion(version: string, oldest: string): void {
  if (isAtLeast(version, oldest)) return;
  throw new QuorateError(
    'ledger-app-too-old',
    `Your Ledger’s Bitcoin app is version ${plainText(version)}, and this needs ${oldest} or later. ` +
      'Update it with Ledger Live.',
    { details: { version: plainText(version), needed: oldest } },
  );
}
