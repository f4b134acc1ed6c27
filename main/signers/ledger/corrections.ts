/** Two faults of device-signer-kit-bitcoin 1.3.3, mended from outside. The package is pinned to that version. */
import type { SignerBtc } from '@ledgerhq/device-signer-kit-bitcoin';
import { CompactSize } from '@scure/btc-signer';

const HASH_BYTES = 32;

/**
 * SIGN_PSBT holds the global map's commitment, the input count and root, the output count and root, the wallet's id
 * and its HMAC. The counts are compact sizes; the kit writes one byte up to 255, and nothing at all above that.
 */
export function withTrueCounts(apdu: Uint8Array, inputCount: number, outputCount: number): Uint8Array {
  if (apdu[0] !== 0xe1 || apdu[1] !== 0x04) return apdu;
  const writtenBytes = (count: number): number => (count > 255 ? 0 : 1);
  const outputsRoot = apdu.length - 3 * HASH_BYTES;
  const inputsRoot = outputsRoot - writtenBytes(outputCount) - HASH_BYTES;
  const body = Buffer.concat([
    apdu.subarray(5, inputsRoot - writtenBytes(inputCount)),
    CompactSize.encode(BigInt(inputCount)),
    apdu.subarray(inputsRoot, inputsRoot + HASH_BYTES),
    CompactSize.encode(BigInt(outputCount)),
    apdu.subarray(outputsRoot),
  ]);
  return Uint8Array.from([...apdu.subarray(0, 4), body.length, ...body]);
}

interface DataStoreService {
  merkleMapBuilder: { build(keys: Uint8Array[], values: Uint8Array[]): unknown };
  merklizePsbtMap(fields: Map<string, { data: Uint8Array }>): unknown;
}

interface Container {
  get(name: symbol): DataStoreService;
  rebindSync(name: symbol): { toConstantValue(value: DataStoreService): void };
}

/** The kit orders a PSBT's hex keys with `localeCompare`, and Danish puts "aa" after "z". The device wants bytes. */
export function sortKeysByBytes(signer: SignerBtc): void {
  const container = (signer as unknown as { _container: Container })._container;
  const name = Symbol.for('DataStoreService');
  const service = container.get(name);
  service.merklizePsbtMap = (fields) => {
    const sorted = [...fields].sort(([a], [b]) => (a < b ? -1 : 1));
    return service.merkleMapBuilder.build(
      sorted.map(([key]) => Uint8Array.from(Buffer.from(key, 'hex'))),
      sorted.map(([, value]) => value.data),
    );
  };
  container.rebindSync(name).toConstantValue(service);
}
