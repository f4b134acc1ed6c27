/** What to press on each device. Menu names follow the makers' firmware and guides, and move between versions. */
export interface DeviceSteps {
  exportKey: string[];
  enrol: string[];
  checkAddress: string[];
  sign: string[];
}

const COMPARE_ADDRESS = 'Compare every character with the address shown here.';
const CHECK_WALLET = 'Check the number of signatures and each fingerprint on its screen, then approve.';
const CHECK_PAYMENT = 'Check each recipient, amount and the fee on its screen, then approve.';
const SCAN_KEY = 'Scan the code that it shows.';
const SCAN_REPLY = 'Scan the code that it shows afterwards.';
const SCAN_HERE = 'and point it at the code shown here.';
const LEDGER_READY = 'Connect and unlock the Ledger, and open its Bitcoin app.';
const USB_READY = 'Connect and unlock the device, and close any other wallet program that uses it.';
const COLDCARD_EXPORT = 'Choose Settings > Multisig Wallets > Export XPUB, with account 0.';
const COLDCARD_ADDRESS = ['Choose Address Explorer, then this wallet by its name.', COMPARE_ADDRESS];
const COLDCARD_UNSORTED = 'If it refuses a wallet with a fixed key order, turn on Unsorted Multisig in that menu.';

export const DEVICE_STEPS = {
  ledger: {
    exportKey: [LEDGER_READY, 'Read its key here. Approve on the device if it asks.'],
    enrol: [LEDGER_READY, 'Register the wallet here.', 'Check the name, the policy and each key on it, then approve.'],
    checkAddress: [LEDGER_READY, 'Show the address on the device from here.', COMPARE_ADDRESS],
    sign: [LEDGER_READY, CHECK_PAYMENT],
  },
  usb: {
    exportKey: [USB_READY, 'Read its key here, through HWI or another signer program.'],
    enrol: ['There is no file to load. A device that keeps a list of wallets asks when it first meets this one.'],
    checkAddress: [USB_READY, 'Show the address on the device from here.', COMPARE_ADDRESS],
    sign: [USB_READY, CHECK_PAYMENT],
  },
  software: {
    exportKey: ['Create a key here and write down its words, or restore one from its words.'],
    enrol: ['A software key needs no enrolling.'],
    checkAddress: ['A software key has no screen of its own. Check the address on another cosigner.'],
    sign: ['Read the review, then sign here.'],
  },
  coldcard: {
    exportKey: [COLDCARD_EXPORT, 'Save it to the microSD card, and open the ccxp file here.'],
    enrol: [
      'Save the file to a microSD card and put it in the Coldcard.',
      'Choose Settings > Multisig Wallets > Import, and pick the file.',
      COLDCARD_UNSORTED,
      CHECK_WALLET,
    ],
    checkAddress: COLDCARD_ADDRESS,
    sign: [
      'Save the PSBT to a microSD card and put it in the Coldcard.',
      'Choose Ready To Sign.',
      CHECK_PAYMENT,
      'Open the new .psbt or .txn file from the card here.',
    ],
  },
  'coldcard-q': {
    exportKey: [COLDCARD_EXPORT, 'Press the QR key and scan the code, or open the ccxp file from its card.'],
    enrol: [
      `Choose Settings > Multisig Wallets > Import, press the QR key, ${SCAN_HERE}`,
      COLDCARD_UNSORTED,
      CHECK_WALLET,
    ],
    checkAddress: COLDCARD_ADDRESS,
    sign: [`Choose Scan Any QR Code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  seedsigner: {
    exportKey: ['Choose Seeds, your seed, Export Xpub, Multisig, then the script type and Sparrow.', SCAN_KEY],
    enrol: [
      `Choose Scan ${SCAN_HERE}`,
      CHECK_WALLET,
      'It forgets the wallet when switched off, so scan this again each time.',
    ],
    checkAddress: ["Scan the wallet's enrolment code, then choose Address Explorer > Receive.", COMPARE_ADDRESS],
    sign: [
      `Load your seed, choose Scan, ${SCAN_HERE}`,
      "When it offers to verify the change, scan the wallet's enrolment code.",
      CHECK_PAYMENT,
      SCAN_REPLY,
    ],
  },
  keystone: {
    exportKey: [
      'With the Bitcoin-only firmware, open Multisig Wallet, then its menu, and choose Show/Export XPUB.',
      'Scan the code that it shows, or open the file from its card.',
    ],
    enrol: [`Open Multisig Wallet, choose Import Multisig Wallet in its menu, ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: ['Open this wallet under Multisig Wallet, and show its receiving addresses.', COMPARE_ADDRESS],
    sign: [`Open this wallet, press the scan button, ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  passport: {
    exportKey: ['Choose Manage Account > Connect Wallet > Sparrow > Multisig > QR Code.', SCAN_KEY],
    enrol: [`Choose Settings > Bitcoin > Multisig > Import from QR ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: [
      "Choose Verify Address, pick this wallet, and scan the address's code.",
      'It must say that the address is verified.',
      COMPARE_ADDRESS,
    ],
    sign: [`Choose Sign with QR Code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  jade: {
    exportKey: ['Choose Options > Wallet > Export Xpub, and set the wallet type to Multisig.', SCAN_KEY],
    enrol: [`Choose Scan QR ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: [
      "Choose Scan QR, scan the address's code, and pick this wallet.",
      'It must say that the address is verified.',
      COMPARE_ADDRESS,
    ],
    sign: [`Choose Scan QR ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  krux: {
    exportKey: [
      'Load your mnemonic. Under Wallet > Customize, set the policy type to Multisig or Miniscript.',
      'Choose Extended Public Key, then the XPUB as a QR code.',
      SCAN_KEY,
    ],
    enrol: [
      `Choose Wallet > Wallet Descriptor ${SCAN_HERE}`,
      CHECK_WALLET,
      'It forgets the wallet when switched off, so load this again each time.',
    ],
    checkAddress: ['With the descriptor loaded, choose Address > List Addresses > Receive.', COMPARE_ADDRESS],
    sign: [`With the descriptor loaded, choose Sign > PSBT ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  'specter-diy': {
    exportKey: ['Choose Master public keys, then Multisig.', SCAN_KEY],
    enrol: [`Choose Scan QR code ${SCAN_HERE}`, CHECK_WALLET],
    checkAddress: ['Choose Wallets, then this wallet, and step to the same address number.', COMPARE_ADDRESS],
    sign: [`Choose Scan QR code ${SCAN_HERE}`, CHECK_PAYMENT, SCAN_REPLY],
  },
  other: {
    exportKey: ['Export its multisig public key (xpub) with its fingerprint and path.', 'Open, paste or scan it here.'],
    enrol: ['Import the descriptor there, as a file or a QR code.', CHECK_WALLET],
    checkAddress: ["Show this wallet's receiving addresses there.", COMPARE_ADDRESS],
    sign: ['Open or scan the PSBT there.', CHECK_PAYMENT, 'Open, paste or scan the signed PSBT here.'],
  },
} satisfies Record<string, DeviceSteps>;

export type DeviceId = keyof typeof DEVICE_STEPS;
