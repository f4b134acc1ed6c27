import { z } from 'zod';
import { hasCode, QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';
import type { SourceFacts } from '../source';
import type { Connection } from './connection';
import { checkFilters } from './filters/readiness';
import { hasWalletFeature } from './wallets';

const networkInfo = z.object({ version: z.number(), subversion: z.string() });

const OLDEST_VERSION = 260_000;

function softwareName({ version, subversion }: z.infer<typeof networkInfo>): string {
  const release = `${Math.floor(version / 10_000)}.${Math.floor(version / 100) % 100}`;
  if (subversion.includes('Knots')) return `Bitcoin Knots ${release}`;
  return subversion.startsWith('/Satoshi:') ? `Bitcoin Core ${release}` : plainText(subversion.slice(0, 60));
}

async function watchFindings(node: Connection): Promise<Finding[]> {
  if (await hasWalletFeature(node)) return [];
  try {
    await checkFilters(node, node.info.height);
    const message = "The node's wallet feature is off, so Quorate searches its block filters. The node keeps no xpub.";
    return [{ code: 'node-filters', severity: 'info', message }];
  } catch (error) {
    if (!hasCode(error, 'node-no-wallet', 'node-indexing')) throw error;
    return [{ code: error.code, severity: 'warn', message: error.message }];
  }
}

export async function describeNode(node: Connection): Promise<SourceFacts> {
  const info = await node.call('getnetworkinfo', [], networkInfo);
  const software = softwareName(info);
  if (info.version < OLDEST_VERSION) {
    const message = `The node is ${software}. Quorate needs version 26 or later.`;
    throw new QuorateError('node-too-old', message, { details: { software } });
  }
  const { progress, pruneHeight } = node.info;
  return { software, progress, pruneHeight, findings: await watchFindings(node) };
}
