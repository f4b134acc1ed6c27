import { z } from 'zod';
import { version } from '../../../package.json';
import { QuorateError } from '../../../shared/errors';
import { NETWORKS, type Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import type { BlockId } from '../watch';
import { Client, GREETING_MS } from './client';
import { oddReply, Refused, serverError } from './errors';
import type { HeaderChain } from './headers/chain';
import { genesisHash } from './headers/download';
import { CHAIN_RULES } from './headers/networks';
import { type CheckedHistories, Histories } from './histories';
import type { Server } from './server';

/** What has been checked of one server's answers. It outlives a connection, so a sync that is cut off carries on. */
export interface Checked {
  chain: HeaderChain;
  histories: CheckedHistories;
  /** By txid. */
  proofs: Map<string, BlockId & { position: number }>;
}

/** A connection to a server that is on our network. */
export interface Session extends Omit<Checked, 'histories'> {
  client: Client;
  histories: Histories;
  software: string;
  protocol: string;
}

const PROTOCOLS = ['1.4', '1.6'];
const greeting = z.tuple([z.string(), z.string()]);

/** Servers that take fewer calls at once than most. */
const BATCH_SIZES: [software: RegExp, size: number][] = [
  [/^ElectrumPersonalServer/i, 1],
  [/^mempool-electrs/i, 25],
];

async function greet(client: Client, network: Network): Promise<Pick<Session, 'software' | 'protocol'>> {
  const { server } = client;
  const timeoutMs = GREETING_MS[server.reach];
  const [software, protocol] = await client
    .call('server.version', [`Quorate ${version}`, PROTOCOLS], greeting, timeoutMs)
    .catch((error: unknown) => {
      if (!(error instanceof Refused && error.says(/version|protocol/i))) throw error;
      throw serverError(server, 'node-too-old', 'does not speak version 1.4 to 1.6 of the protocol.', error);
    });
  if (!/^1\.[4-6](\.\d{1,3})?$/.test(protocol)) throw oddReply(server, 'a protocol version that was not offered');
  client.batchSize = BATCH_SIZES.find(([pattern]) => pattern.test(software))?.[1] ?? client.batchSize;

  // Before any address is named: another chain's server has no business with this wallet.
  const genesis = await genesisHash(client, timeoutMs);
  const found = NETWORKS.find((name) => CHAIN_RULES[name].checkpoints[0]?.[1] === genesis) ?? 'another chain';
  if (found !== network) {
    throw new QuorateError(
      'wrong-network',
      `The Electrum server ${server.url} is on ${found}, and Quorate is on ${network}. Choose a ${network} server, or switch network.`,
      { details: { server: server.url, expected: network, found } },
    );
  }
  // The name is the server's to choose, so it gets no room for a sentence or a link.
  return { software: /^[\w-]{1,24}([ /]v?\d[\d.]{0,10})?/.exec(plainText(software))?.[0] ?? 'Unknown', protocol };
}

/** The connection ends when `signal` says so, however long after this resolves. */
export async function openSession(
  server: Server,
  network: Network,
  checked: Checked,
  signal: AbortSignal,
): Promise<Session> {
  const client = await Client.connect(server, signal);
  try {
    return {
      ...checked,
      ...(await greet(client, network)),
      client,
      histories: new Histories(client, checked.histories),
    };
  } catch (error) {
    client.close(serverError(server, 'node-interrupted', 'was given up.'));
    throw error;
  }
}
