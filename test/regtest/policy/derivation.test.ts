import { once } from 'node:events';
import { expect, it } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { chunksOf, newJob, placesOf, slotOf } from '../../../main/services/wallets/span-job';
import { startWorker } from '../../../main/services/workers';
import { startBitcoind } from '../../support/bitcoind';
import { coreAddresses } from '../../support/core-cosigner';
import { withTestKeys } from '../../support/keys';

it("the built helper thread derives Core's addresses", async ({ onTestFinished }) => {
  const node = await startBitcoind({ blocks: 0 });
  onTestFinished(node.close);
  const wallet = parseDescriptor(withTestKeys('wsh(sortedmulti(2,@0,@1,@2))'), 'regtest');
  const job = newJob(wallet, chunksOf([{ branch: 'change', from: 0, count: 100 }]));
  await once(startWorker('derive', job), 'exit');
  const addresses = job.chunks.flatMap((span, chunk) =>
    placesOf(span).map((_, at) => scriptToAddress(slotOf(job, chunk, at), 'regtest')),
  );
  expect(addresses).toEqual((await coreAddresses(node, wallet.descriptor, 100)).change);
});
