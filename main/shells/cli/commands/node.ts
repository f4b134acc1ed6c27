import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Command } from 'commander';
import { formatFeeRate, groupDigits } from '../../../../shared/amounts';
import type { NodeSettings, NodeStatus } from '../../../../shared/api/node';
import { QuorateError } from '../../../../shared/errors';
import { readInput } from '../../input';
import { command, storeAction, usageError, wholeNumber } from '../command';
import type { Cli, Output } from '../context';
import { readPassword } from '../password';
import { facts, findingsText, listing, paragraphs } from '../text';

interface SetOptions {
  host?: string;
  port?: number;
  user?: string;
  rpcPasswordFile?: string;
  cookie?: string;
  tls?: boolean;
  certificate?: string;
  proxy?: string | false;
  electrum?: string[];
  fingerprint?: string[];
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function trustAdvice({ problem, certificates }: NodeStatus): string {
  const { server, fingerprint } = problem?.details ?? {};
  const waiting = certificates.length === 0 && fingerprint ? [{ url: server, fingerprint }] : certificates;
  const lines = waiting.map((each) => `  --electrum ${each.url} --fingerprint ${each.fingerprint}`);
  return lines.length > 0
    ? ['To trust a certificate that you have checked, run "quorate node set" with:', ...lines].join('\n')
    : '';
}

function serversOf({ electrum, fingerprint = [], ...rest }: SetOptions): NodeSettings['electrum'] {
  if (fingerprint.length > (electrum?.length ?? 0)) throw usageError('each --fingerprint needs its --electrum');
  const { host, port, user, cookie, tls, certificate } = rest;
  if (electrum && (host ?? port ?? user ?? cookie ?? tls ?? certificate) !== undefined) {
    throw usageError('--electrum takes the place of a node, so only --fingerprint and --proxy go with it');
  }
  return electrum?.map((url, index) => ({ url, fingerprint: fingerprint[index] }));
}

/** Reports each change of the node's state until the user interrupts, or the node ends. */
async function followOwnNode(cli: Cli): Promise<void> {
  for (let shown = ''; !cli.signal.aborted; ) {
    const { state, height, progress, problem } = await cli.application.call('node.status', {});
    if (problem?.code === 'node-stopped') throw new QuorateError(problem.code, problem.message);
    const share = state === 'catching-up' ? `, ${((progress ?? 0) * 100).toFixed(1)}% of the chain` : '';
    const line = height === null ? `The node is ${state}` : `Block ${groupDigits(height)}${share}`;
    if (line !== shown) process.stderr.write(`${line}\n`);
    shown = line;
    await Promise.allSettled([delay(state === 'starting' ? 500 : 10_000, null, { signal: cli.signal })]);
  }
}

function showStatus(status: NodeStatus): Output {
  const { source, address, state, progress, software, height, pruneHeight, problem } = status;
  const summary = facts({
    [source === 'electrum' ? 'Server' : 'Node']: address,
    State: state,
    Software: software,
    Height: height,
    Progress: state === 'catching-up' && progress !== null ? `${(progress * 100).toFixed(1)}%` : null,
    'Pruned below': pruneHeight,
  });
  return {
    json: status,
    text: paragraphs(
      summary,
      problem && `${problem.message} [${problem.code}]`,
      trustAdvice(status),
      findingsText(status.findings),
    ),
  };
}

export function addNodeCommands(program: Command): void {
  const node = command(program, 'node', 'Connect to a Bitcoin node or an Electrum server', 'node status');

  command(node, 'status', "Show the node's state", 'node status').action(
    storeAction(async (cli) => showStatus(await cli.call('node.status', {}))),
  );

  command(
    node,
    'set',
    'Store how to reach the node; with no options, it is looked for on this computer',
    'node set --host 192.168.1.20 --user quorate',
    'node set --electrum ssl://umbrel.local:50002',
  )
    .option('--host <name>', 'a name, an address or an onion address')
    .option('--port <number>', 'its RPC port', wholeNumber)
    .option('--user <name>', 'the RPC user; without one, the cookie is used')
    .option('--rpc-password-file <file>', "a file that holds that user's password")
    .option('--cookie <file>', "the node's cookie, if it is not in the usual place")
    .option('--tls', 'connect over TLS')
    .option('--certificate <file>', 'a PEM certificate to trust')
    .option('--proxy <host:port>', 'a SOCKS5 proxy, such as Tor, for all traffic; it stays until --no-proxy')
    .option('--no-proxy', 'stop using the proxy')
    .option('--electrum <url>', 'an Electrum server, ssl://HOST:PORT or tcp://HOST:PORT; repeat it for spares', collect)
    .option(
      '--fingerprint <sha256>',
      "that server's self-signed certificate; repeat it in the same order, naming such servers first",
      collect,
    )
    .action(
      storeAction(async (cli, options: SetOptions) => {
        const { rpcPasswordFile, cookie, certificate, fingerprint: _, ...plain } = options;
        const source = { variable: 'BITCOIN_RPC_PASSWORD', file: rpcPasswordFile, flag: '--rpc-password-file' };
        const settings = {
          ...plain,
          // Naming another server must not take the user off Tor.
          proxy: (plain.proxy ?? (await cli.call('node.settings', {})).settings.proxy) || undefined,
          electrum: serversOf(options),
          password: plain.user && (await readPassword(source, 'RPC password: ')),
          cookiePath: cookie && resolve(cookie),
          certificate: certificate && new TextDecoder().decode(await readInput(certificate, 'walletFile')),
        };
        return showStatus(await cli.call('node.save', { settings }));
      }),
    );

  command(node, 'run', 'Run a pruned Bitcoin Core until interrupted, and use it from now on', 'node run --download')
    .option('--download', 'fetch Bitcoin Core if it is not on this computer')
    .option('--proxy <host:port>', 'a SOCKS5 proxy, such as Tor, for its peers')
    .action(
      storeAction(async (cli, { download, proxy }: { download?: boolean; proxy?: string }) => {
        const { folder, diskGb, downloadGb } = await cli.call('node.ownNode', {});
        process.stderr.write(
          `The node downloads about ${downloadGb} GB once, and keeps about ${diskGb} GB in ${folder}.\n`,
        );
        await cli.call('node.start', { allowDownload: download, proxy });
        await followOwnNode(cli);
        process.stderr.write('Waiting for the node to write its files\n');
        await cli.application.call('node.stop', {});
        return { json: { folder }, text: 'The node has stopped.' };
      }),
    );

  command(node, 'fees', "Show the node's fee estimates", 'node fees').action(
    storeAction(async (cli) => {
      const json = await cli.call('node.fees', {});
      const rows = json.estimates.map(({ blocks, feeRateSatPerVb }) => [blocks, formatFeeRate(feeRateSatPerVb)]);
      const estimates = listing(['Blocks', 'Rate'], rows, 'The node has no estimate yet, so choose a rate yourself.');
      return {
        json,
        text: paragraphs(estimates, `The least that it relays is ${formatFeeRate(json.minimumSatPerVb)}.`),
      };
    }),
  );
}
