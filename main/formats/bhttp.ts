/** Binary HTTP (RFC 9292), as far as a client of a mailbox needs it. */
import { textBytes } from '../../shared/text';
import { ByteReader } from '../bitcoin/transaction/bytes';

export interface BinaryRequest {
  method: 'GET' | 'POST' | 'PUT';
  url: URL;
  body?: Uint8Array;
}

export interface BinaryResponse {
  status: number;
  body: Uint8Array;
}

const FRAMING = { knownRequest: 0, knownResponse: 1, indeterminateResponse: 3 };
const SUBJECT = { code: 'payjoin-bad-reply', name: "directory's reply" };

/** QUIC's integers: the top two bits give the length. */
function integer(value: number): Uint8Array {
  if (value < 0x40) return Uint8Array.of(value);
  if (value < 0x4000) return Uint8Array.of(0x40 | (value >> 8), value & 0xff);
  return Uint8Array.of(0x80 | (value >>> 24), (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff);
}

function readInteger(reader: ByteReader): number {
  const first = reader.byte();
  return reader.bytes(2 ** (first >> 6) - 1).reduce((value, byte) => value * 256 + byte, first & 0x3f);
}

/** With no headers, which could only tell clients apart. */
export function writeRequest({ method, url, body = new Uint8Array() }: BinaryRequest): Uint8Array {
  const none = new Uint8Array();
  const control = [method, url.protocol.slice(0, -1), url.host, url.pathname + url.search].map(textBytes);
  const parts = [...control, none, body, none].flatMap((part) => [integer(part.length), part]);
  return Buffer.concat([integer(FRAMING.knownRequest), ...parts]);
}

/** Headers, trailers and padding are passed over. A message may stop short of its empty sections. */
export function readResponse(bytes: Uint8Array): BinaryResponse {
  const reader = new ByteReader(bytes, SUBJECT);
  const framing = readInteger(reader);
  if (framing !== FRAMING.knownResponse && framing !== FRAMING.indeterminateResponse) reader.fail('it is no response');
  const sized = (): Uint8Array => reader.bytes(reader.remaining > 0 ? readInteger(reader) : 0);
  function section(kind: 'fields' | 'content'): Uint8Array {
    if (framing === FRAMING.knownResponse) return sized();
    const chunks: Uint8Array[] = [];
    for (let chunk = sized(); chunk.length > 0; chunk = sized()) chunks.push(kind === 'fields' ? sized() : chunk);
    return Buffer.concat(chunks);
  }
  for (;;) {
    const status = readInteger(reader);
    if (status < 100 || status > 599) reader.fail('its status is none that HTTP has');
    section('fields');
    if (status >= 200) return { status, body: section('content') };
  }
}
