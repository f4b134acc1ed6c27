/** How to find and spend a wallet's coins: with Quorate, or with Bitcoin Core and nothing else. */
import { NETWORK_FACTS } from '../../../shared/networks';
import { BRANCHES, type SpendPath } from '../../../shared/policy';
import { describeWhen } from '../../../shared/policy-words';
import { locksFor } from '../../bitcoin/transaction/locks';
import { coreImports } from '../wallets/core';
import type { WalletExport } from '../wallets/file';

export interface RecoveryStep {
  text: string;
  commands: string[];
}

/** For someone who has never used Bitcoin. The words in quotes are those of the window. */
export const FIRST_STEPS = [
  'Find the keys. "Who can spend" below says whose are needed. A key is a small signing device, or 12 or 24 secret words.',
  'Install the program Quorate on a computer that you trust. On its first screen, choose "I am recovering a wallet".',
  'When it asks for the wallet, hold the QR code of this kit up to the camera, or give it a photo of the code.',
  'It searches for the money, and shows what can be moved today and when the rest can. Waiting loses nothing.',
  'Get a Bitcoin address of your own, from a wallet or an exchange account in your name. Choose "Move everything out", and paste it.',
  'Sign with each key as the screen asks. Compare the address on the device with your own before you agree: a payment cannot be undone.',
  'Keep this kit and the keys afterwards, since more money may arrive. Without Quorate, a helper whom you trust can follow the last part of this kit.',
];

const quoted = (value: unknown): string => `'${JSON.stringify(value)}'`;

/** Core signs for any script in a PSBT once it has the keys, so one list of bare keys serves every policy. */
function signingKeys(details: WalletExport): { desc: string; range: number }[] {
  const outputs = BRANCHES.map((branch) => details.wallet.outputAt({ branch, index: 0 }));
  const branches = outputs.flatMap(({ keys }) =>
    keys.flatMap(({ steps }) => (steps.length > 0 ? [...steps.slice(0, -1), '*'].join('/') : [])),
  );
  const range = Math.max(...coreImports(details).map((entry) => entry.range[1]));
  return [...new Set(branches)].map((branch) => ({ desc: `pk(XPRV/PATH/${branch})`, range }));
}

function delayedSpend(path: SpendPath, inWallet: string): RecoveryStep {
  const { sequence, minLocktime } = locksFor(path);
  return {
    text:
      `Only if you use way ${path.index + 1} to spend (${describeWhen(path).toLowerCase()}): make the payment like this ` +
      'instead, once for each coin, with its TXID, VOUT and AMOUNT from listunspent.',
    commands: [
      `${inWallet} listunspent`,
      `${inWallet} -named walletcreatefundedpsbt inputs='[{"txid":"TXID","vout":VOUT,"sequence":${sequence}}]' ` +
        `outputs='[{"ADDRESS":AMOUNT}]' locktime=${minLocktime} options='{"fee_rate":RATE,"subtractFeeFromOutputs":[0]}'`,
    ],
  };
}

/** Which Bitcoin Core the steps need. */
export function coreNeeded({ wallet }: WalletExport): string {
  if (!wallet.paths.some(({ musig2 }) => musig2)) return 'These steps need only Bitcoin Core 26 or later.';
  const byScript = wallet.paths.some(({ musig2 }) => !musig2)
    ? ' The ways to spend that take one round can be signed by any of these, and with no MuSig2 at all.'
    : '';
  return `This wallet uses MuSig2. Bitcoin Core 30 or later can watch it, and Bitcoin Core 31 or later can sign by MuSig2.${byScript}`;
}

/** An older Core takes the same addresses with one xpub in the place of each musig(). */
function olderCoreSteps(details: WalletExport, inWallet: string): RecoveryStep[] {
  const { wallet } = details;
  const imports = coreImports(details).map((entry) => ({
    ...entry,
    desc: wallet.watchDescriptor(entry.internal ? 'change' : 'receive'),
  }));
  if (!wallet.paths.some(({ musig2 }) => musig2) || imports.some(({ desc }) => desc.includes('musig('))) return [];
  const text =
    'Only if your node refuses musig(), as Bitcoin Core 26 to 29 and Knots 29 do: import this instead. It gives the same ' +
    'addresses, and serves for every step but signing by MuSig2.';
  return [{ text, commands: [`${inWallet} -rpcclienttimeout=0 importdescriptors ${quoted(imports)}`] }];
}

function signingStep(details: WalletExport, cli: string): RecoveryStep {
  return {
    text:
      'Have enough cosigners sign the PSBT in turn, each passing the result on. A signing device takes it as a file ' +
      "or a QR code. Core can sign too, best on a computer that stays offline: give the cosigner's master private key " +
      'as XPRV, and its PATH from the table above without "m/". Core does not read seed words: restore those on a ' +
      'signing device, or turn them into an XPRV with an offline BIP-39 tool.',
    commands: [`${cli} descriptorprocesspsbt PSBT ${quoted(signingKeys(details))}`],
  };
}

function musigStep(cli: string): RecoveryStep {
  const asSigner = `${cli} -rpcwallet=signer`;
  return {
    text:
      'Only to sign by MuSig2, with Bitcoin Core 31 or later: each of those cosigners makes a wallet, and imports the same ' +
      "two descriptors with their account's private key in the place of its public one, as IMPORTS (getdescriptorinfo gives " +
      'the new checksums). Pass the PSBT through every one of these wallets, and then through each again. Do not restart ' +
      'Core in between; if you did, begin again from the unsigned PSBT.',
    commands: [
      `${cli} -named createwallet wallet_name=signer blank=true`,
      `${asSigner} importdescriptors IMPORTS`,
      `${asSigner} -named walletprocesspsbt psbt=PSBT finalize=false`,
    ],
  };
}

export function recoverySteps(details: WalletExport): RecoveryStep[] {
  const { wallet } = details;
  const cli =
    wallet.network === 'mainnet' ? 'bitcoin-cli' : `bitcoin-cli -chain=${NETWORK_FACTS[wallet.network].coreChain}`;
  const inWallet = `${cli} -rpcwallet=recovered`;
  const inRounds = wallet.paths.some(({ musig2 }) => musig2);
  const alone = wallet.paths.some(({ musig2 }) => !musig2);
  const delayed = wallet.paths.filter(
    (path) => (path.olderBlocks ?? path.olderSeconds ?? path.afterHeight ?? path.afterTime) !== null,
  );
  return [
    {
      text: 'Start Bitcoin Core without pruning, let it catch up with the chain, and create a wallet that only watches.',
      commands: [`${cli} -named createwallet wallet_name=recovered disable_private_keys=true blank=true`],
    },
    {
      text:
        'Import the descriptor, once for receiving and once for change. To save typing, scan the QR code and make two ' +
        'copies of its text: keep the first number of each <a;b> in one and the second in the other, and end each with ' +
        'the checksum (#…) printed here. The scan of the chain can take hours.',
      commands: [`${inWallet} -rpcclienttimeout=0 importdescriptors ${quoted(coreImports(details))}`],
    },
    ...olderCoreSteps(details, inWallet),
    {
      text:
        'Check that Core gives the first receiving addresses printed above, then look at the balance. If the wallet ' +
        'was used much after this kit was printed, import again with a higher range.',
      commands: [`${cli} deriveaddresses '${wallet.watchDescriptor('receive')}' '[0,2]'`, `${inWallet} getbalances`],
    },
    {
      text:
        'Make a payment of everything to an ADDRESS of yours, at a fee RATE in sat/vB. The reply holds a PSBT.' +
        (inRounds && alone
          ? ' Core reckons the fee for a MuSig2 signature, so double the RATE if you will sign without one.'
          : ''),
      commands: [`${inWallet} -named sendall recipients='["ADDRESS"]' fee_rate=RATE options='{"psbt":true}'`],
    },
    ...delayed.map((path) => delayedSpend(path, inWallet)),
    ...(alone ? [signingStep(details, cli)] : []),
    ...(inRounds ? [musigStep(cli)] : []),
    {
      text: 'Turn the signed PSBT into a transaction, which the reply gives as HEX, and send it.',
      commands: [`${cli} finalizepsbt PSBT`, `${cli} sendrawtransaction HEX`],
    },
  ];
}
