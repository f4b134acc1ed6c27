/** A file, a paste or a scan, as it came. */
export type Content = Uint8Array | string;

/** A view of the same memory, for Buffer's fast searching and decoding. */
export function bufferOf(content: Content): Buffer {
  if (typeof content === 'string') return Buffer.from(content, 'utf8');
  return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
}

export function textBytes(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
