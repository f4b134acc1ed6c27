import { z } from 'zod';
import { type Client, hexBytes } from '../client';
import { oddReply } from '../errors';
import { HEADER_BYTES, type Header, parseHeader } from './rules';

const headerBytes = hexBytes.refine((bytes) => bytes.length === HEADER_BYTES);
const announcement = z.object({ height: z.number().int().min(0), hex: headerBytes });
/** Protocol 1.6 gives a list, and 1.4 one string. */
const range = z.union([
  z.object({ headers: z.array(headerBytes) }).transform(({ headers }) => Buffer.concat(headers)),
  z.object({ hex: hexBytes }).transform(({ hex }) => hex),
]);

/** Unchecked, as is all that this file gives. */
export async function announcedTip(client: Client): Promise<Header> {
  const { height, hex } = await client.call('blockchain.headers.subscribe', [], announcement);
  return parseHeader(hex, height);
}

export async function genesisHash(client: Client, timeoutMs: number): Promise<string> {
  return parseHeader(await client.call('blockchain.block.header', [0], headerBytes, timeoutMs), 0).hash;
}

/** From `first` to `last`, or as many of those as the server has. */
export async function downloadHeaders(client: Client, first: number, last: number): Promise<Header[]> {
  const headers: Header[] = [];
  while (first + headers.length <= last) {
    const start = first + headers.length;
    const bytes = await client.call('blockchain.block.headers', [start, last - start + 1], range);
    const count = bytes.length / HEADER_BYTES;
    if (!Number.isInteger(count) || start + count - 1 > last)
      throw oddReply(client.server, 'headers of the wrong length');
    if (count === 0) break;
    for (let at = 0; at < count; at++) {
      headers.push(parseHeader(bytes.subarray(at * HEADER_BYTES, (at + 1) * HEADER_BYTES), start + at));
    }
  }
  return headers;
}
