/**
 * What to press on each device. Menu names follow the makers' firmware and guides, and move between versions. A name
 * in quotes is a button of ours, which stands on the same screen as the steps.
 */
export interface DeviceSteps {
  exportKey: string[];
  enrol: string[];
  checkAddress: string[];
  sign: string[];
}

/** The button that shows the enrolment code again, for a device that has forgotten its wallet. */
export const SHOW_WALLET_CODE = 'Show the wallet’s code';

const COMPARE_ADDRESS = 'Compare every character with the address shown here.';
const CHECK_WALLET = 'Check the number of signatures and each fingerprint against the list below, then approve.';
const CHECK_PAYMENT = 'Compare its screen with “What the device should show” below, then approve.';
const SCAN_KEY = 'Press “Scan a QR code” here, and hold its code up to the camera.';
const SCAN_REPLY = 'Press “Scan the reply”, and hold its code up to the camera.';
const SCAN_HERE = 'and point it at the code shown here.';
const FORGETS = 'It forgets the wallet when switched off, so it needs this code again each time.';
const LEDGER_READY = 'Connect and unlock the Ledger, and open its Bitcoin app.';
const USB_READY = 'Connect and unlock the device, and close any other wallet program that uses it.';
const CHECK_BY_CABLE = 'Check each recipient, amount and the fee on its screen, then approve.';
const COLDCARD_ADDRESS = ['Choose Address Explorer, then this wallet by its name.', COMPARE_ADDRESS];
const COLDCARD_UNSORTED = 'If it refuses a wallet with a fixed key order, turn on Unsorted Multisig in that menu.';

function coldcardByCard(menu: string, ...hints: string[]): DeviceSteps {
  return {
    exportKey: [
      `Choose Settings > ${menu} > Export XPUB, with account 0.`,
      'Save it to the microSD card, and open the ccxp file here.',
    ],
    enrol: [
      'Press “Save the file”, and put the file on the Coldcard’s microSD card.',
      `Choose Settings > ${menu} > Import, and pick the file.`,
      ...hints,
      CHECK_WALLET,
    ],
    checkAddress: COLDCARD_ADDRESS,
    sign: [
      'Press “Save the PSBT file”, and put the file on the Coldcard’s microSD card.',
      'Choose Ready To Sign.',
      CHECK_PAYMENT,
      'Press “Choose the signed file”, and open the new .psbt or .txn file from the card.',
    ],
  };
}

function coldcardByCamera(menu: string, ...hints: string[]): DeviceSteps {
  return {
    exportKey: [`Choose Settings > ${menu} > Export XPUB, with account 0, and press the QR key.`, SCAN_KEY],
    enrol: [`Choose Settings > ${menu} > Import, press the QR key, ${SCAN_HERE}`, ...hints, CHECK_WALLET],
    checkAddress: COLDCARD_ADDRESS,
    sign: [`Choose Scan Any QR Code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  };
}

export const DEVICE_STEPS = {
  ledger: {
    exportKey: [LEDGER_READY, 'Press “Read the key”. Approve on the device if it asks.'],
    enrol: [
      LEDGER_READY,
      'Press “Register on Ledger”.',
      'Check the name, the policy and each key on it, then approve.',
    ],
    checkAddress: [LEDGER_READY, 'Press “Show on Ledger”.', COMPARE_ADDRESS],
    sign: [LEDGER_READY, CHECK_BY_CABLE],
  },
  usb: {
    exportKey: [USB_READY, 'Press “Read the key”.'],
    enrol: ['There is no file to load. A device that keeps a list of wallets asks when it first meets this one.'],
    checkAddress: [USB_READY, 'Press “Show on USB device”.', COMPARE_ADDRESS],
    sign: [USB_READY, CHECK_BY_CABLE],
  },
  software: {
    exportKey: ['Create a key here and write down its words, or restore one from its words.'],
    enrol: ['A software key needs no enrolling.'],
    checkAddress: ['A software key has no screen of its own. Check the address on another cosigner.'],
    sign: ['Read the review, then sign here.'],
  },
  coldcard: coldcardByCard('Multisig Wallets', COLDCARD_UNSORTED),
  'coldcard-q': coldcardByCamera('Multisig Wallets', COLDCARD_UNSORTED),
  'coldcard-edge': coldcardByCard('Multisig/Miniscript'),
  'coldcard-q-edge': coldcardByCamera('Multisig/Miniscript'),
  seedsigner: {
    exportKey: ['Choose Seeds, your seed, Export Xpub, Multisig, then the script type and Sparrow.', SCAN_KEY],
    enrol: [`Choose Scan ${SCAN_HERE}`, CHECK_WALLET, FORGETS],
    checkAddress: [
      `If it has been switched off since it learned the wallet, press “${SHOW_WALLET_CODE}” and scan that.`,
      'Choose Address Explorer > Receive, and go to the address number shown here.',
      COMPARE_ADDRESS,
    ],
    sign: [
      `Load your seed, choose Scan, ${SCAN_HERE}`,
      `When it offers to verify the change, press “${SHOW_WALLET_CODE}” and scan that.`,
      CHECK_PAYMENT,
      SCAN_REPLY,
    ],
  },
  keystone: {
    exportKey: [
      'With the Bitcoin-only firmware, open Multisig Wallet, then its menu, and choose Show/Export XPUB.',
      SCAN_KEY,
    ],
    enrol: [`Open Multisig Wallet, choose Import Multisig Wallet in its menu, ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: ['Open this wallet under Multisig Wallet, and show its receiving addresses.', COMPARE_ADDRESS],
    sign: [`Open this wallet, press the scan button, ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  passport: {
    exportKey: ['Choose Manage Account > Connect Wallet > Sparrow > Multisig > QR Code.', SCAN_KEY],
    enrol: [`Choose Settings > Bitcoin > Multisig > Import from QR ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: [
      `Choose Verify Address, pick this wallet, ${SCAN_HERE}`,
      'It must say that the address is verified.',
      COMPARE_ADDRESS,
    ],
    sign: [`Choose Sign with QR Code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  jade: {
    exportKey: ['Choose Options > Wallet > Export Xpub, and set the wallet type to Multisig.', SCAN_KEY],
    enrol: [`Choose Scan QR ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: [
      `Choose Scan QR ${SCAN_HERE}`,
      'Pick this wallet. It must say that the address is verified.',
      COMPARE_ADDRESS,
    ],
    sign: [`Choose Scan QR ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  krux: {
    exportKey: [
      'Load your mnemonic. Under Wallet > Customize, set the policy type: Multisig, or Miniscript for taproot or delays.',
      'Choose Extended Public Key, then the XPUB as a QR code.',
      SCAN_KEY,
    ],
    enrol: [`Choose Wallet > Wallet Descriptor ${SCAN_HERE}`, CHECK_WALLET, FORGETS],
    checkAddress: [
      `If it has no descriptor loaded, press “${SHOW_WALLET_CODE}” and load that.`,
      'Choose Address > List Addresses > Receive, and go to the address number shown here.',
      COMPARE_ADDRESS,
    ],
    sign: [
      `If it has no descriptor loaded, press “${SHOW_WALLET_CODE}” and load that.`,
      `Choose Sign > PSBT ${SCAN_HERE}`,
      CHECK_PAYMENT,
      SCAN_REPLY,
    ],
  },
  'specter-diy': {
    exportKey: [
      'Choose Master public keys, then Multisig.',
      'Turn off Use SLIP-132, or the key is marked for one address type, and a taproot wallet cannot take it.',
      SCAN_KEY,
    ],
    enrol: [`Choose Scan QR code ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: ['Choose Wallets, then this wallet, and step to the address number shown here.', COMPARE_ADDRESS],
    sign: [`Choose Scan QR code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  other: {
    exportKey: ['Export its multisig public key (xpub) with its fingerprint and path.', 'Open, paste or scan it here.'],
    enrol: ['Import the descriptor there: scan the code shown here, or press “Save the file”.', CHECK_WALLET],
    checkAddress: ["Show this wallet's receiving addresses there.", COMPARE_ADDRESS],
    sign: [`Open its scanner ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
} satisfies Record<string, DeviceSteps>;

/** The devices that have steps of their own. */
export type GuideId = keyof typeof DEVICE_STEPS;
