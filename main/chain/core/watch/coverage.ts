import { z } from 'zod';
import { must } from '../../../../shared/errors';
import type { Network } from '../../../../shared/networks';
import { BRANCHES } from '../../../../shared/policy';
import { scriptToAddress } from '../../../bitcoin/address';
import type { Wallet } from '../../../bitcoin/wallet';
import { type LastIndexes, perBranch } from '../../watch';
import type { Connection } from '../connection';
import { count, readAnswer } from '../replies';
import type { Command } from '../transport';

/**
 * How far a scan has come. The node keeps a descriptor whether or not its scan finished, so we record that ourselves,
 * and inside the node's wallet: then the record cannot outlive that wallet, or be taken for another node's.
 */
export interface ScanMark {
  /** New for each scan. One that a store has not seen may have found old transactions. */
  id: string;
  from: number;
  /** The first height still to scan; null when done. */
  next: number | null;
  /**
   * The addresses that the scan began with. The node watches further as it meets payments, but does not look for those
   * addresses in the blocks that it has passed. Null in a mark from before this was recorded.
   */
  upTo: LastIndexes | null;
}

const addressInfo = z.object({ ismine: z.boolean(), labels: z.array(z.string()), parent_desc: z.string().optional() });
const descriptorList = z.object({
  descriptors: z.array(z.object({ desc: z.string(), range: z.tuple([count, count]).optional() })),
});

/** The mark is a label on an address that nobody can spend from: a P2WSH hash of zeros. */
function markAddress(network: Network): string {
  return must(scriptToAddress(Uint8Array.of(0, 32, ...new Uint8Array(32)), network));
}

function parseMark(label: string | undefined): ScanMark | null {
  const match = /^Quorate scan (\w+) from (\d+), (?:done|next (\d+))(?:, to (\d+)\/(\d+))?$/.exec(label ?? '');
  if (!match) return null;
  const [, id, from, next, receive, change] = match;
  const upTo = receive ? { receive: Number(receive), change: Number(change) } : null;
  return { id: must(id), from: Number(from), next: next ? Number(next) : null, upTo };
}

export async function writeMark(
  watch: Connection,
  network: Network,
  { id, from, next, upTo }: ScanMark,
): Promise<void> {
  const range = upTo ? `, to ${upTo.receive}/${upTo.change}` : '';
  const label = `Quorate scan ${id} from ${from}, ${next === null ? 'done' : `next ${next}`}${range}`;
  await watch.call('setlabel', [markAddress(network), label], z.unknown());
}

export async function readCoverage(
  watch: Connection,
  wallet: Wallet,
): Promise<{ mark: ScanMark | null; watched: LastIndexes }> {
  const addresses = [markAddress(wallet.network), ...BRANCHES.map((branch) => wallet.addressAt({ branch, index: 0 }))];
  const lookups = addresses.map((address): Command => ['getaddressinfo', address]);
  const [list, ...answers] = await watch.batch([['listdescriptors'], ...lookups]);
  const { descriptors } = readAnswer('listdescriptors', list, descriptorList);
  const [marker, receive, change] = answers.map((answer) => readAnswer('getaddressinfo', answer, addressInfo));
  // The node respells descriptors, so each is found by an address that we derived, which also shows that it agrees.
  const endOf = (parent: string | undefined): number =>
    descriptors.find(({ desc }) => desc === parent)?.range?.[1] ?? -1;
  const mark = parseMark(marker?.labels[0]);
  const watched = { receive: endOf(receive?.parent_desc), change: endOf(change?.parent_desc) };
  const bare = receive?.ismine && watched.receive < 0;
  return { mark, watched: bare && mark?.upTo ? await bareWatched(watch, wallet, mark.upTo) : watched };
}

/** Bare scripts are imported in order, so a branch's last one stands for all. */
async function bareWatched(watch: Connection, wallet: Wallet, upTo: LastIndexes): Promise<LastIndexes> {
  const lasts = BRANCHES.map((branch) => [wallet.addressAt({ branch, index: upTo[branch] })]);
  const found = await watch.lookUp('getaddressinfo', lasts, addressInfo);
  return perBranch((branch) => (found[BRANCHES.indexOf(branch)]?.ismine ? upTo[branch] : -1));
}
