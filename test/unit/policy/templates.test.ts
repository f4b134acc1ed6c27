import { describe, expect, it } from 'vitest';
import { toWalletPolicy } from '../../../main/bitcoin/descriptor/bip388';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { multisigDescriptor, stagedDescriptor } from '../../../main/bitcoin/descriptor/templates';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { describeBlocks, summarisePaths } from '../../../shared/policy-words';
import { testKey } from '../../support/keys';
import { refusalOf } from '../../support/refusals';

const keysFor = (count) => Array.from({ length: count }, (_, at) => testKey(at));
const stage = (threshold, cosigners, delayBlocks = 0) => ({ threshold, cosigners, delayBlocks });

function staged(scriptType, stages, count = new Set(stages.flatMap(({ cosigners }) => cosigners)).size) {
  return parseDescriptor(stagedDescriptor({ scriptType, keys: keysFor(count), stages }));
}

describe('templates', () => {
  it('give a taproot quorum no key path, and the same addresses in any order of keys', () => {
    const [wallet, reversed] = [keysFor(3), keysFor(3).reverse()].map((keys) =>
      parseDescriptor(multisigDescriptor({ scriptType: 'p2tr', threshold: 2, keys })),
    );
    expect(toWalletPolicy(wallet).template).toBe('tr(@0/**,sortedmulti_a(2,@1/**,@2/**,@3/**))');
    expect(wallet.keys.map(({ unspendable }) => unspendable)).toEqual([true, false, false, false]);
    expect(summarisePaths(wallet.paths)).toBe('2 of 3');
    expect(reversed.addressAt({ branch: 'receive', index: 0 })).toBe(wallet.addressAt({ branch: 'receive', index: 0 }));
  });

  const inheritance = [stage(2, [0, 1]), stage(1, [2], 100)];
  const decay = [stage(2, [0, 1]), stage(1, [0, 1], 100)];

  it.each([
    ['p2wsh', inheritance, 'wsh(or_d(multi(2,@0/**,@1/**),and_v(v:pkh(@2/**),older(100))))'],
    ['p2wsh', decay, 'wsh(or_d(multi(2,@0/**,@1/**),and_v(v:multi(1,@0/<2;3>/*,@1/<2;3>/*),older(100))))'],
    ['p2tr', inheritance, 'tr(@0/**,{multi_a(2,@1/**,@2/**),and_v(v:pk(@3/**),older(100))})'],
    ['p2tr', [stage(1, [0]), stage(1, [1], 100)], 'tr(@0/**,and_v(v:pk(@1/**),older(100)))'],
  ])('write stages in %s as a BIP-388 policy (%#)', (scriptType, stages, template) => {
    expect(toWalletPolicy(staged(scriptType, stages)).template).toBe(template);
  });

  it.each(['p2wsh', 'p2tr'])('give ten stages in %s one path each, in order, with nothing to warn of', (scriptType) => {
    const stages = Array.from({ length: 10 }, (_, at) => stage(2, [0, at + 1], 10 * at));
    const wallet = staged(scriptType, stages);
    expect(wallet.paths.map(({ olderBlocks }) => olderBlocks ?? 0)).toEqual(
      stages.map(({ delayBlocks }) => delayBlocks),
    );
    expect(walletFindings(wallet)).toEqual([]);
  });

  it.each([
    [/P2SH cannot/, 'p2sh', inheritance],
    [/open at any time/, 'p2wsh', [stage(1, [0], 5), stage(1, [1], 9)]],
    [/later than/, 'p2wsh', [stage(1, [0]), stage(1, [1], 0)]],
    [/65,535/, 'p2wsh', [stage(1, [0]), stage(1, [1], 65_536)]],
    [/could not already/, 'p2wsh', [stage(1, [0, 1]), stage(2, [0, 1], 9)]],
    [/twice/, 'p2wsh', [stage(2, [0, 0]), stage(1, [1], 9)]],
    [/not listed/, 'p2wsh', [stage(1, [0]), stage(1, [7], 9)]],
    [/in no stage/, 'p2wsh', inheritance, 4],
  ])('refuse stages with %s', (reason, ...design) => {
    expect(refusalOf(() => staged(...design))).toMatchObject({
      code: 'bad-stages',
      message: expect.stringMatching(reason),
    });
  });
});

it('says delays as time', () => {
  expect([1, 6, 144, 1008, 26_280, 52_560, 65_535].map(describeBlocks)).toEqual(
    ['10 minutes', '1 hour', '1 day', '7 days', '6 months', '1 year', '15 months'].map((time) => `about ${time}`),
  );
});
