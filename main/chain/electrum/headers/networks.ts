import type { Network } from '../../../../shared/networks';

export interface ChainRules {
  /** The easiest target, in compact form. */
  easiestBits: number;
  /** `free`: a block may take the easiest target when none has come for a while, so no exact one is demanded. */
  difficulty: 'retargets' | 'free';
  /** By rising height, from the genesis block. */
  checkpoints: readonly (readonly [height: number, hash: string])[];
}

/**
 * The limits, genesis blocks and snapshot heights of Bitcoin Core's `chainparams.cpp`. Mainnet's blocks from 322,559 to
 * 747,935 are as Electrum 4.3 lists them; they shorten the walk back to an old transaction.
 */
export const CHAIN_RULES: Record<Network, ChainRules> = {
  mainnet: {
    easiestBits: 0x1d00ffff,
    difficulty: 'retargets',
    checkpoints: [
      [0, '000000000019d6689c085ae165831e934ff763ae46a2a6c172b3f1b60a8ce26f'],
      [322_559, '00000000000000001607d1a21507dea1c0e5f398daf94d35fb7e0a3238f96a0f'],
      [362_879, '000000000000000006721943f23cfacf20c17c2ad6ea4e902af36b01f92e3c06'],
      [403_199, '00000000000000000404b6939e6c35a5448386e5d58f318c82ce2fefb7d73e47'],
      [443_519, '000000000000000000b3ff31d54e9e83515ee18360c7dc59e30697d083c745ff'],
      [483_839, '000000000000000000d0ad638ad61e7c4c3113618b8b26b2044347c00c042278'],
      [524_159, '0000000000000000000d4a6c2237c6c46b963b17f60d9c850c4915518deb6678'],
      [564_479, '00000000000000000017e5c36734296b27065045f181e028c0d91cebb336d50c'],
      [604_799, '00000000000000000002fb021eeb13e47021920faf6e5daa3c40bc552c4d248e'],
      [645_119, '000000000000000000049a66ca322371799e1cb51d85c8937764ba6a2abb8ed9'],
      [685_439, '00000000000000000006248c28751a176336f5c070f901dc86df190c391d761d'],
      [725_759, '000000000000000000041e39e07eefe69a84140b1020fe46b329a20ce5b74a77'],
      [747_935, '00000000000000000001095f6deb27964f80c74f38217a32044c20265e0f40e3'],
      [840_000, '0000000000000000000320283a032748cef8227873ff4872689bf23f1cda83a5'],
      [880_000, '000000000000000000010b17283c3c400507969a9c2afd1dcf2082ec5cca2880'],
      [910_000, '0000000000000000000108970acb9522ffd516eae17acddcb1bd16469194a821'],
      [935_000, '0000000000000000000147034958af1652b2b91bba607beacc5e72a56f0fb5ee'],
    ],
  },
  testnet: {
    easiestBits: 0x1d00ffff,
    difficulty: 'free',
    checkpoints: [
      [0, '000000000933ea01ad0ee984209779baaec3ced90fa3f408719526f8d77f4943'],
      [2_500_000, '0000000000000093bcb68c03a9a168ae252572d348a2eaeba2cdf9231d73206f'],
      [4_840_000, '00000000000000f4971a7fb37fbdff89315b69a2e1920c467654a382f0d64786'],
    ],
  },
  testnet4: {
    easiestBits: 0x1d00ffff,
    difficulty: 'free',
    checkpoints: [
      [0, '00000000da84f2bafbbc53dee25a72ae507ff4914b867c565be350b0da8bf043'],
      [90_000, '0000000002ebe8bcda020e0dd6ccfbdfac531d2f6a81457191b99fc2df2dbe3b'],
      [120_000, '000000000bd2317e51b3c5794981c35ba894ce27d3e772d5c39ecd9cbce01dc8'],
    ],
  },
  signet: {
    easiestBits: 0x1e0377ae,
    difficulty: 'retargets',
    checkpoints: [
      [0, '00000008819873e925422c1ff0f99f7cc9bbb232af63a077a480a3633bee1ef6'],
      [160_000, '0000003ca3c99aff040f2563c2ad8f8ec88bd0fd6b8f0895cfaf1ef90353a62c'],
      [290_000, '0000000577f2741bb30cd9d39d6d71b023afbeb9764f6260786a97969d5c9ac0'],
    ],
  },
  regtest: {
    easiestBits: 0x207fffff,
    difficulty: 'free',
    checkpoints: [[0, '0f9188f13cb7b2c71f2a335e3a4fc328bf5beb436012afca590b1a11466e2206']],
  },
};
