import { z } from 'zod';
import { groupDigits } from '../../../../shared/amounts';
import { QuorateError } from '../../../../shared/errors';
import type { Connection } from '../connection';
import { count, readAnswer } from '../replies';

const INDEX = 'basic block filter index';
/** The first with `getdescriptoractivity`. */
const OLDEST_VERSION = 290_000;

const indexes = z.object({ [INDEX]: z.object({ best_block_height: count }).optional() });
const networkInfo = z.object({ version: z.number() });

/** `scanblocks` passes over blocks that its index lacks, and says nothing. So the index must have reached `height`. */
export async function checkFilters(node: Connection, height: number): Promise<void> {
  const [, network, info] = await node.batch([
    ['syncwithvalidationinterfacequeue'],
    ['getnetworkinfo'],
    ['getindexinfo'],
  ]);
  const index = readAnswer('getindexinfo', info, indexes)[INDEX];
  const recent = readAnswer('getnetworkinfo', network, networkInfo).version >= OLDEST_VERSION;
  if (!index || !recent) {
    throw new QuorateError(
      'node-no-wallet',
      "The node's wallet feature is off, so it cannot watch addresses. In bitcoin.conf, remove disablewallet, or " +
        `add blockfilterindex=1${recent ? '' : ' and upgrade to version 29 or later'}. Then restart the node.`,
    );
  }
  if (index.best_block_height >= height) return;
  throw new QuorateError(
    'node-indexing',
    `The node has made block filters up to block ${groupDigits(index.best_block_height)} of ${groupDigits(height)}. ` +
      'Wallets can be synced once it has finished.',
  );
}
