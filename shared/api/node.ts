import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import { type Done, method } from './define';

const electrumServer = z.strictObject({
  /** `ssl://host:port` or `tcp://host:port` */
  url: z.string().max(300),
  /** The SHA-256 of the one certificate to accept, for a server whose certificate no public authority signed. */
  fingerprint: z.string().max(200).optional(),
});
export type ElectrumServerSetting = z.infer<typeof electrumServer>;

export const MAX_SERVERS = 8;

/** A field left out takes the network's default; with no user, the cookie is used, found by itself if not named. */
export const nodeSettings = z.strictObject({
  host: z.string().max(255).optional(),
  port: z.number().int().min(1).max(65535).optional(),
  user: z.string().max(255).optional(),
  password: z.string().max(1024).optional(),
  cookiePath: z.string().max(4096).optional(),
  tls: z.boolean().optional(),
  /** PEM, for a node whose certificate no public authority signed. */
  certificate: z.string().max(65536).optional(),
  /** A SOCKS5 proxy as `host:port`. All other traffic uses it too. */
  proxy: z.string().max(300).optional(),
  /** In place of a node, in the order in which to try them. */
  electrum: z.array(electrumServer).max(MAX_SERVERS).optional(),
  /** Quorate runs the node. Only `node.start` sets it. */
  ownNode: z.literal(true).optional(),
});
export type NodeSettings = z.infer<typeof nodeSettings>;

export type SourceKind = 'core' | 'electrum' | 'own-node';

export interface NodeStatus {
  state: 'connected' | 'catching-up' | 'starting' | 'offline';
  source: SourceKind;
  /** `host:port`, or a server's URL. */
  address: string;
  height: number | null;
  /** The node's own progress through the chain, from 0 to 1. */
  progress: number | null;
  software: string | null;
  pruneHeight: number | null;
  problem: ErrorReport | null;
  /** Those that wait for the user's trust. `position` is the server's in the settings. */
  certificates: { position: number; url: string; fingerprint: string; changed: boolean }[];
  findings: Finding[];
}

export interface FeeEstimates {
  /** Empty when the node has no estimate. */
  estimates: { blocks: number; feeRateSatPerVb: number }[];
  minimumSatPerVb: number;
  incrementalSatPerVb: number;
}

/** The node that Quorate runs, or would. */
export interface OwnNodeView {
  folder: string;
  diskGb: number;
  /** What it downloads once, keeping only the end. */
  downloadGb: number;
  freeGb: number;
  /** It has run before, so some of `diskGb` is taken already. */
  begun: boolean;
  /** False if Bitcoin Core must be downloaded first. */
  installed: boolean;
  running: boolean;
}

export const nodeMethods = {
  /** Never fails because of the node: an unreachable one is a state. */
  'node.status': method<NodeStatus>()({}),
  /** The password is never sent back. `overridden` names the environment variables that win over these. */
  'node.settings': method<{ settings: NodeSettings; hasPassword: boolean; overridden: string[] }>()({}),
  /** Tries the settings without keeping them. With a user and no password, the stored password is used. */
  'node.test': method<NodeStatus>()({ settings: nodeSettings }),
  'node.save': method<NodeStatus>()({ settings: nodeSettings }),
  'node.ownNode': method<OwnNodeView>()({}),
  /** Has Quorate run a pruned node, and use it from now on. With no `proxy` the stored one stays; an empty one is none. */
  'node.start': method<NodeStatus>()({ allowDownload: z.boolean().default(false), proxy: nodeSettings.shape.proxy }),
  /** Resolves once that node has written everything and ended. */
  'node.stop': method<Done>()({}),
  'node.fees': method<FeeEstimates>()({}),
};
