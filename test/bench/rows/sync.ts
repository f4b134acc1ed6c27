import { deepEqual, equal } from 'node:assert/strict';
import { PASSWORD } from '../../support/app';
import { toSats } from '../../support/bitcoind';
import { withTestKeys } from '../../support/keys';
import { coreWallet, receiveEach } from '../chain';
import { bestOf, seededSats, timed } from '../measure';
import { timeCli, withServed } from '../product';
import { firstSync, LARGE, WALLET } from '../stage';
import { MULTISIG } from './derive';

async function firstSyncs(node, descriptor: string, core) {
  const best = await bestOf(5, {
    first: () => firstSync(node.env, descriptor),
    rescan: () => timed(() => core('rescanblockchain')),
    listing: () => timed(() => core('listtransactions', '*', 2 * LARGE)),
  });
  equal(best.first.value.confirmedSats, toSats(await core('getbalance')));
  return best;
}

/** With too few in a block for it to be fetched whole, as on mainnet, each transaction is a call of its own. */
export async function scattered({ node }) {
  const descriptor = withTestKeys(MULTISIG, { account: LARGE + 1 });
  await receiveEach(node, descriptor, seededSats('scattered', LARGE, 10_000, 1_000_000), 10);
  await firstSync(node.env, descriptor);
  const { first, rescan, listing } = await firstSyncs(
    node,
    descriptor,
    await coreWallet(node, 'scattered', descriptor, LARGE),
  );
  const work = 'First sync with 10 transactions to a block; rescan and listing';
  return [{ work, unit: 'ms', ours: first.ms, reference: rescan.ms + listing.ms }];
}

export async function sync({ node, wallet }) {
  const large = await wallet(LARGE);
  const { value: core, ms: importMs } = await large.core();
  const { first, rescan, listing } = await firstSyncs(node, large.descriptor, core);

  const { again } = await withServed({ env: node.env, home: first.home }, async (call) => {
    const { transactions } = await call('chain.history', { wallet: WALLET });
    deepEqual(
      new Map(transactions.map(({ txid, netSats }) => [txid, netSats])),
      new Map(listing.value.map(({ txid, amount }) => [txid, toSats(amount)])),
    );
    return bestOf(9, { again: () => timed(() => call('chain.sync', { wallet: WALLET })) });
  });
  equal(again.value.confirmedSats, large.sats);

  const env = { ...node.env, QUORATE_HOME: first.home, QUORATE_PASSWORD: PASSWORD };
  const { command, unlockOnly } = await bestOf(5, {
    command: () => timeCli(['sync', WALLET], env),
    unlockOnly: () => timeCli(['wallet', 'list'], env),
  });
  equal(command.value.confirmedSats, large.sats);

  return [
    { work: 'Sync with nothing new; `listtransactions`', ours: again.ms, reference: listing.ms, target: 0.1 },
    { work: 'The same as `quorate sync`, less `wallet list`', ours: command.ms - unlockOnly.ms, reference: listing.ms },
    {
      work: "First sync after the node's scan; rescan and listing",
      ours: first.ms,
      reference: rescan.ms + listing.ms,
      target: 1.2,
    },
    {
      work: "The same with the node's scan; import and listing",
      ours: large.coldSyncMs,
      reference: importMs + listing.ms,
    },
  ].map((row) => ({ unit: 'ms', ...row }));
}
