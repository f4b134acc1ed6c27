import { type Command, CommanderError } from 'commander';
import { hasCode, reportOf } from '../../../../shared/errors';
import { NETWORK_FACTS, NETWORKS } from '../../../../shared/networks';
import { readInput } from '../../input';
import { choice, command, usageError, wholeNumber } from '../command';
import { Cli, type GlobalOptions } from '../context';
import { ProgressLine } from '../progress';

interface Options extends GlobalOptions {
  key?: string;
  wallet?: string;
  fingerprint?: string;
  chain?: string;
  stdin?: boolean;
  account: number;
  desc?: string;
}

/** What says that the signer may be on another network. */
const ELSEWHERE = ['no-store', 'no-such-key', 'ledger-wrong-app', 'emulator-on-mainnet'];

function namedNetwork({ chain, network }: Options): string | undefined {
  const ofChain = NETWORKS.find((each) => NETWORK_FACTS[each].coreChain === chain);
  if (ofChain && network && ofChain !== network) throw usageError(`--chain ${chain} contradicts --network ${network}`);
  return ofChain ?? network ?? process.env.BITCOIN_NETWORK;
}

async function onNetwork<T>(options: Options, network: string | undefined, work: (cli: Cli) => Promise<T>): Promise<T> {
  // On a failure Core shows only the first line of standard error, which must then be the reason.
  const held: string[] = [];
  const cli = new Cli({ ...options, network }, 'cli', new ProgressLine(held));
  try {
    const result = await work(cli);
    for (const line of held) console.error(line);
    return result;
  } finally {
    await cli.application.close();
  }
}

/** Core names no chain when it enumerates. Unless the user has, the signer is looked for on each network in turn. */
async function enumerate(options: Options, [network, ...others]: readonly (string | undefined)[]): Promise<unknown> {
  try {
    return await onNetwork(options, network, async (cli) => {
      if (options.key !== undefined) await cli.unlock();
      return (await cli.call('core-signer.enumerate', { key: options.key })).signers;
    });
  } catch (error) {
    if (others.length === 0 || !hasCode(error, ...ELSEWHERE)) throw error;
    return enumerate(options, others).catch((later) => {
      throw hasCode(later, 'no-store') ? error : later;
    });
  }
}

async function answer(options: Options, typed: (string | undefined)[]): Promise<unknown> {
  // Older versions of Core put the PSBT in quotes.
  const piped = options.stdin ? new TextDecoder().decode(await readInput('-', 'transaction')).match(/[^\s"']+/g) : [];
  const [request, psbt] = [...typed.filter((word) => word !== undefined), ...(piped ?? [])];
  const network = namedNetwork(options);
  if (request === 'enumerate') return enumerate(options, network ? [network] : NETWORKS);

  const { key, wallet, account, desc: descriptor } = options;
  const offer = { key, wallet, fingerprint: options.fingerprint?.toLowerCase() };
  const unlocked = (work: (cli: Cli) => Promise<unknown>): Promise<unknown> =>
    onNetwork(options, network, (cli) => cli.unlock().then(() => work(cli)));
  if (request === 'getdescriptors')
    return unlocked((cli) => cli.call('core-signer.descriptors', { ...offer, account }));
  if (request === 'displayaddress' && descriptor) {
    return unlocked((cli) => cli.call('core-signer.address', { ...offer, descriptor }));
  }
  if (request === 'signtx' && psbt) {
    return unlocked((cli) => cli.call('core-signer.sign', { ...offer, content: Buffer.from(psbt) }));
  }
  throw usageError('give enumerate, getdescriptors, displayaddress --desc DESCRIPTOR or signtx PSBT');
}

export function addSignerCommand(program: Command): void {
  const chains = NETWORKS.map((network) => NETWORK_FACTS[network].coreChain);
  command(
    program,
    'signer [request] [psbt]',
    'Be an external signer for Bitcoin Core: bitcoind -signer="quorate signer"',
    'signer enumerate',
    'signer --key laptop --chain signet getdescriptors',
  )
    .option('--key <name>', 'offer this software key in place of the Ledger; it signs without asking anyone')
    .option('--wallet <name>', 'sign for this wallet only')
    .option('--fingerprint <hex>', 'the signer that Core expects')
    .addOption(choice('--chain <name>', "the network, by Core's name for it", chains))
    .option('--stdin', 'read the request from standard input')
    .option('--account <number>', 'for getdescriptors: which wallet, oldest first', wholeNumber, 0)
    .option('--desc <descriptor>', 'for displayaddress')
    .action(async function (this: Command, request?: string, psbt?: string) {
      const options = this.optsWithGlobals<Options>();
      try {
        // On one line, since Core reads no more than that.
        console.log(JSON.stringify(await answer(options, [request, psbt])));
      } catch (error) {
        if (!options.json && !(error instanceof CommanderError)) {
          const { code, message } = reportOf(error);
          console.log(JSON.stringify({ error: message, code }));
        }
        throw error;
      }
    });
}
