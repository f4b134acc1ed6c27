import { z } from 'zod';

/** ElectrumX sends at most 8.1 MB at a time, which holds the largest transaction in hex. */
export const MAX_LINE_BYTES = 16 * 1024 * 1024;

export type Message =
  | { id: number; result: unknown }
  /** With no id, the server could not read a request. */
  | { id: number | null; refusal: string }
  | { method: string; parameters: unknown[] };

/** Its message completes "The server sent …". */
export class BadMessage extends Error {}

const NEWLINE = 10;

const envelope = z.object({
  id: z.number().nullish(),
  result: z.unknown().optional(),
  error: z.union([z.string(), z.object({ message: z.string().catch('') })]).nullish(),
  method: z.string().optional(),
  params: z.array(z.unknown()).default([]),
});

function readMessage(value: unknown): Message {
  const parsed = envelope.safeParse(value);
  if (parsed.success) {
    const { id = null, result, error, method, params } = parsed.data;
    if (method !== undefined) return { method, parameters: params };
    if (error) return { id, refusal: typeof error === 'string' ? error : error.message };
    if (id !== null) return { id, result: result ?? null };
  }
  throw new BadMessage('something that is not JSON-RPC');
}

function readLine(line: string): Message[] {
  if (line.trim() === '') return [];
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch (cause) {
    throw new BadMessage('something that is not JSON', { cause });
  }
  return (Array.isArray(value) ? value : [value]).map(readMessage);
}

/** Turns a stream, however it is cut, into messages: one, or a batch, to a line. Throws only `BadMessage`. */
export class MessageReader {
  private parts: Buffer[] = [];
  private bytes = 0;

  constructor(private readonly maxLineBytes = MAX_LINE_BYTES) {}

  read(chunk: Buffer): Message[] {
    const lines: Message[][] = [];
    for (let start = 0; start < chunk.length; ) {
      const found = chunk.indexOf(NEWLINE, start);
      const end = found < 0 ? chunk.length : found;
      this.bytes += end - start;
      if (this.bytes > this.maxLineBytes) throw new BadMessage('a reply over the limit of 16 MiB');
      this.parts.push(chunk.subarray(start, end));
      if (found < 0) break;
      lines.push(readLine(Buffer.concat(this.parts).toString()));
      [this.parts, this.bytes, start] = [[], 0, found + 1];
    }
    return lines.flat();
  }
}
