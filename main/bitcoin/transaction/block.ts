import { ByteReader, type Subject } from './bytes';

const BLOCK: Subject = { code: 'bad-block', name: 'block' };
const HEADER_BYTES = 80;
const MIN_TRANSACTION_BYTES = 60;

function skipTransaction(reader: ByteReader): void {
  reader.uint32();
  const stated = reader.compactSize();
  const segwit = stated === 0 && reader.byte() === 1;
  const inputCount = segwit ? reader.compactSize() : stated;
  for (let input = 0; input < inputCount; input++) reader.skip(36).skip(reader.compactSize()).skip(4);
  for (let outputs = reader.compactSize(); outputs > 0; outputs--) reader.skip(8).skip(reader.compactSize());
  for (let input = 0; segwit && input < inputCount; input++) {
    for (let items = reader.compactSize(); items > 0; items--) reader.skip(reader.compactSize());
  }
  reader.uint32();
}

/** The bytes of each transaction, as views of the block's. It finds only where each ends, and checks none. */
export function splitBlock(block: Buffer): Buffer[] {
  const reader = new ByteReader(block, BLOCK).skip(HEADER_BYTES);
  const transactions = Array.from({ length: reader.count(MIN_TRANSACTION_BYTES) }, () => {
    const start = block.length - reader.remaining;
    skipTransaction(reader);
    return block.subarray(start, block.length - reader.remaining);
  });
  reader.end();
  return transactions;
}
