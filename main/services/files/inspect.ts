import type { Inspection } from '../../../shared/api/files';
import { must, QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { addressToScript, decodeAddress, scriptToAddress } from '../../bitcoin/address';
import { walletFindings } from '../../bitcoin/descriptor/findings';
import { toHex } from '../../bitcoin/hash';
import { HARDENED } from '../../bitcoin/keys/path';
import { checkKeyNetwork, decodeXpub, PREFIXES } from '../../bitcoin/keys/xpub';
import { payjoinVersionOf, readMailbox } from '../../bitcoin/payjoin/v2/mailbox';
import { parsePsbt } from '../../bitcoin/psbt/parse';
import { fieldsOf, GLOBAL, type Psbt } from '../../bitcoin/psbt/psbt';
import { statedFeeSats, statedOutputs } from '../../bitcoin/psbt/spent';
import { originsOf } from '../../bitcoin/psbt/values';
import { toBase64 } from '../../bitcoin/transaction/bytes';
import { outpointOf, parseTransaction, txidOf } from '../../bitcoin/transaction/transaction';
import { bufferOf } from '../../formats/content';
import { detect } from '../../formats/detect';
import { keyFrom } from '../../formats/keys/read';
import { onChainAddress, type PaymentUri, readUri } from '../../formats/uri';
import { readWalletFile, type WalletFile, walletFrom } from '../../formats/wallets/read';
import type { Call } from '../context';
import { firstAddresses } from '../wallets/spans';

interface Options {
  count: number;
  /** With none, each file gives its own. */
  network: Network | undefined;
  /** Opens an encrypted backup. */
  key?: Uint8Array | undefined;
}

async function inspectWallet(
  { format, wallet, findings }: WalletFile,
  { count }: Options,
  call: Call,
): Promise<Inspection> {
  return {
    kind: 'wallet',
    format,
    descriptor: wallet.descriptor,
    threshold: wallet.multisig?.threshold ?? null,
    ...(await firstAddresses(wallet, count, call.signal)),
    findings: [...findings, ...walletFindings(wallet)],
  };
}

/** A PSBT names no network. Its xpubs tell, or else the coin type in its key paths. */
function networkOf({ global, inputs, outputs }: Psbt): Network {
  const versions = fieldsOf(global, GLOBAL.xpub).map(({ key }) => bufferOf(key).readUInt32BE(0));
  const stated = PREFIXES.find(({ version }) => versions.includes(version));
  if (stated) return stated.mainnet ? 'mainnet' : 'testnet';
  const onTestPath = (side: 'input' | 'output') => (fields: Psbt['global']) =>
    originsOf(fields, side).some(({ path }) => path[1] === HARDENED + 1);
  return inputs.some(onTestPath('input')) || outputs.some(onTestPath('output')) ? 'testnet' : 'mainnet';
}

function inspectPsbt(bytes: Uint8Array, named: Network | undefined): Inspection {
  const psbt = parsePsbt(bytes);
  const network = named ?? networkOf(psbt);
  const spent = statedOutputs(psbt);
  return {
    kind: 'psbt',
    txid: txidOf(psbt.tx),
    psbt: toBase64(bytes),
    inputs: psbt.tx.inputs.map((input, index) => {
      const { output, contradiction } = must(spent[index]);
      return { outpoint: outpointOf(input), sats: output && !contradiction ? output.sats : null };
    }),
    outputs: psbt.tx.outputs.map(({ script, sats }) => ({ address: scriptToAddress(script, network), sats })),
    feeSats: statedFeeSats(psbt),
  };
}

function inspectUri(text: string, network: Network | undefined): Inspection {
  const uri = readUri(text);
  const written = onChainAddress(uri, network);
  const on = network ?? must(decodeAddress(written).networks[0]);
  const address = must(scriptToAddress(addressToScript(written, on), on));
  return {
    kind: 'uri',
    address,
    amountSats: uri.amountSats,
    label: uri.label,
    message: uri.message,
    payjoin: payjoinIn(uri),
  };
}

function payjoinIn({ payjoin }: PaymentUri): Extract<Inspection, { kind: 'uri' }>['payjoin'] {
  if (!payjoin) return null;
  if (payjoinVersionOf(payjoin.endpoint) === 1) return { version: 1, endpoint: payjoin.endpoint, expiresAt: null };
  const { url, expiresAt } = readMailbox(payjoin.endpoint);
  return { version: 2, endpoint: url.href, expiresAt };
}

export async function inspect(content: Uint8Array, options: Options, call: Call): Promise<Inspection> {
  const { network } = options;
  const found = detect(content);
  switch (found.kind) {
    case 'wallet': {
      const file = found.source ? walletFrom(found.source, network) : readWalletFile(content, network, options.key);
      return inspectWallet(file, options, call);
    }
    case 'key': {
      const { key } = keyFrom(found.source, null);
      if (network) checkKeyNetwork(decodeXpub(key.xpub), network);
      return { kind: 'key', ...key };
    }
    case 'psbt':
      return inspectPsbt(found.bytes, network);
    case 'transaction':
      return { kind: 'transaction', txid: txidOf(parseTransaction(found.bytes)), hex: toHex(found.bytes) };
    case 'uri':
      return inspectUri(found.text, network);
    case 'address':
      return inspectUri(`bitcoin:${found.text}`, network);
    case 'labels':
      throw new QuorateError('unknown-format', 'This is a label file. Import it into a wallet with `labels import`.');
    case 'recipients':
      throw new QuorateError('unknown-format', 'This is a list of recipients. Pay it with `payment create --csv`.');
  }
}
