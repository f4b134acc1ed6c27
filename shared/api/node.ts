import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import { method } from './define';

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
  /** A SOCKS5 proxy as `host:port`. Payjoin requests use it too. */
  proxy: z.string().max(300).optional(),
});
export type NodeSettings = z.infer<typeof nodeSettings>;

export interface NodeStatus {
  state: 'connected' | 'catching-up' | 'starting' | 'offline';
  /** `host:port` */
  address: string;
  height: number | null;
  /** The node's own progress through the chain, from 0 to 1. */
  progress: number | null;
  software: string | null;
  pruneHeight: number | null;
  problem: ErrorReport | null;
  findings: Finding[];
}

export interface FeeEstimates {
  /** Empty when the node has no estimate. */
  estimates: { blocks: number; feeRateSatPerVb: number }[];
  minimumSatPerVb: number;
  incrementalSatPerVb: number;
}

export const nodeMethods = {
  /** Never fails because of the node: an unreachable one is a state. */
  'node.status': method<NodeStatus>()({}),
  /** The password is never sent back. `overridden` names the environment variables that win over these. */
  'node.settings': method<{ settings: NodeSettings; hasPassword: boolean; overridden: string[] }>()({}),
  /** Tries the settings without keeping them. With a user and no password, the stored password is used. */
  'node.test': method<NodeStatus>()({ settings: nodeSettings }),
  'node.save': method<NodeStatus>()({ settings: nodeSettings }),
  'node.fees': method<FeeEstimates>()({}),
};
