import { once } from 'node:events';
import { expect, it } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { isFilled, newSlots, slotAt } from '../../../main/bitcoin/parallel/slots';
import { startWorker } from '../../../main/services/workers';
import { startBitcoind } from '../../support/bitcoind';
import { coreAddresses } from '../../support/core-cosigner';
import { withTestKeys } from '../../support/keys';

it("the built helper thread derives Core's addresses", async ({ onTestFinished }) => {
  const node = await startBitcoind({ blocks: 0 });
  onTestFinished(node.close);
  const wallet = parseDescriptor(withTestKeys('wsh(sortedmulti(2,@0,@1,@2))'), 'regtest');
  const chunks = [0, 50].map((from) => ({ branch: 'change', from, count: 50 }));
  const slots = newSlots(2, 50 * 34);
  const thread = startWorker('helper', { brief: false });
  thread.postMessage({ kind: 'scripts', descriptor: wallet.descriptor, network: 'regtest', chunks, slots });
  thread.postMessage(null);
  await once(thread, 'exit');
  expect([isFilled(slots, 0), isFilled(slots, 1)]).toEqual([true, true]);
  const addresses = chunks.flatMap(({ count }, chunk) =>
    Array.from({ length: count }, (_, at) =>
      scriptToAddress(slotAt(slots, chunk).slice(34 * at, 34 * at + 34), 'regtest'),
    ),
  );
  expect(addresses).toEqual((await coreAddresses(node, wallet.descriptor, 100)).change);
});
