/** A file, a paste or a scan, as it came. */
export type Content = Uint8Array | string;

/** A view of the same memory, for Buffer's fast searching and decoding. */
export function bufferOf(content: Content): Buffer {
  if (typeof content === 'string') return Buffer.from(content, 'utf8');
  return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
}

/** The start of it. Bytes are cut between characters, since half of one would hide that they are UTF-8. */
export function headOf(content: Content, length: number): Content {
  if (typeof content === 'string') return content.slice(0, length);
  let end = Math.min(length, content.length);
  while (end < content.length && end > length - 4 && ((content[end] ?? 0) & 0xc0) === 0x80) end--;
  return content.subarray(0, end);
}
