import { resolve } from 'node:path';
import type { Command } from 'commander';
import { formatFeeRate } from '../../../../shared/amounts';
import type { NodeStatus } from '../../../../shared/api/node';
import { readInput } from '../../input';
import { command, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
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
  proxy?: string;
}

function showStatus(status: NodeStatus): Output {
  const { address, state, software, height, pruneHeight, problem } = status;
  const summary = facts({
    Node: address,
    State: state,
    Software: software,
    Height: height,
    'Pruned below': pruneHeight,
  });
  return {
    json: status,
    text: paragraphs(summary, problem && `${problem.message} [${problem.code}]`, findingsText(status.findings)),
  };
}

export function addNodeCommands(program: Command): void {
  const node = command(program, 'node', 'Connect to your Bitcoin Core node', 'node status');

  command(node, 'status', "Show the node's state", 'node status').action(
    storeAction(async (cli) => showStatus(await cli.call('node.status', {}))),
  );

  command(
    node,
    'set',
    'Store how to reach the node; with no options, it is looked for on this computer',
    'node set --host 192.168.1.20 --user quorate',
  )
    .option('--host <name>', 'a name, an address or an onion address')
    .option('--port <number>', 'its RPC port', wholeNumber)
    .option('--user <name>', 'the RPC user; without one, the cookie is used')
    .option('--rpc-password-file <file>', "a file that holds that user's password")
    .option('--cookie <file>', "the node's cookie, if it is not in the usual place")
    .option('--tls', 'connect over TLS')
    .option('--certificate <file>', 'a PEM certificate to trust')
    .option('--proxy <host:port>', 'a SOCKS5 proxy, such as Tor')
    .action(
      storeAction(async (cli, { rpcPasswordFile, cookie, certificate, ...plain }: SetOptions) => {
        const source = { variable: 'BITCOIN_RPC_PASSWORD', file: rpcPasswordFile, flag: '--rpc-password-file' };
        const settings = {
          ...plain,
          password: plain.user && (await readPassword(source, 'RPC password: ')),
          cookiePath: cookie && resolve(cookie),
          certificate: certificate && new TextDecoder().decode(await readInput(certificate, 'walletFile')),
        };
        return showStatus(await cli.call('node.save', { settings }));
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
