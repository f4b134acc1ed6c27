import { randomBytes } from 'node:crypto';
import { HDKey } from '@scure/bip32';
import { type Bitcoind, TEST_VERSIONS } from './bitcoind';

/** One descriptor for each branch, without checksums: Bitcoin Core takes `<0;1>` only from version 29. */
export function splitMultipath(descriptor: string): string[] {
  const body = descriptor.replace(/#.*$/, '');
  if (!body.includes('<')) return [body];
  return [0, 1].map((branch) => body.replace(/<([^>]*)>/g, (_, steps) => steps.split(';')[branch]));
}

/** The first addresses of a multipath descriptor, as Core derives them. */
export async function coreAddresses(node: Bitcoind, descriptor: string, count: number) {
  const [receive, change]: string[][] = await Promise.all(
    splitMultipath(descriptor).map(async (branch) =>
      node.rpc('deriveaddresses', await node.withChecksum(branch), [0, count - 1]),
    ),
  );
  return { receive, change };
}

/** A Core wallet that holds one new key, and signs with none of Quorate's code. */
export async function coreCosigner(node: Bitcoind, { path = '48h/1h/0h/2h' } = {}) {
  const steps = path.replace(/^m\//, '');
  const master = HDKey.fromMasterSeed(randomBytes(32), TEST_VERSIONS);
  const account = master.derive(`m/${steps.replaceAll('h', "'")}`);
  const fingerprint = master.fingerprint.toString(16).padStart(8, '0');
  const xpub = account.publicExtendedKey;
  const name = `cosigner-${fingerprint}`;
  await node.rpc('createwallet', { wallet_name: name, blank: true, load_on_startup: true });
  const rpc = node.wallet(name);

  return {
    key: `[${fingerprint}/${steps}]${xpub}`,
    fingerprint,
    path: `m/${steps}`,
    xpub,
    rpc,
    /** Imports a descriptor that holds this cosigner's key. */
    async join(descriptor: string) {
      if (!descriptor.includes(xpub)) throw new Error(`The descriptor does not hold the key of ${fingerprint}`);
      const branches = splitMultipath(descriptor.replaceAll(xpub, account.privateExtendedKey));
      const requests = await Promise.all(
        branches.map(async (branch) => ({ desc: await node.withChecksum(branch), timestamp: 'now' })),
      );
      for (const result of await rpc('importdescriptors', requests)) {
        if (!result.success) throw new Error(`Core refused the descriptor: ${result.error.message}`);
      }
    },
    /** Takes and gives base64. */
    async sign(psbt: string, { finalize = false, sighash = undefined as string | undefined } = {}): Promise<string> {
      return (await rpc('walletprocesspsbt', { psbt, finalize, sighashtype: sighash })).psbt;
    },
  };
}
