import { expect, it } from 'vitest';
import { joinDescriptors, parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { describeVectors, vectorJson } from '../../support/vectors';

describeVectors("other wallets' descriptors", () => {
  const entries = vectorJson('wallets/index.json').filter((entry) => !entry.refuse);

  it.each(entries)('$file gives the listed addresses, and is kept as written (S2)', (entry) => {
    const wallet = parseDescriptor(entry.descriptor);
    expect([0, 1].map((index) => wallet.addressAt({ branch: 'receive', index }))).toEqual(entry.receive);
    expect([wallet.addressAt({ branch: 'change', index: 0 })]).toEqual(entry.change);
    expect(wallet.descriptor).toBe(entry.descriptor);
    expect(wallet.multisig?.threshold ?? null).toBe(entry.threshold);
    expect(wallet.keys).toHaveLength(entry.keys);
    const rejoined = joinDescriptors(wallet.branchDescriptor('receive'), wallet.branchDescriptor('change'));
    expect(rejoined.descriptor).toBe(entry.descriptor);
  });
});
