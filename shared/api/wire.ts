import { base64 } from '@scure/base';

/** JSON for the browser shell, in which bytes travel as `{ "$bytes": BASE64 }`. */
export function toWire(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    // `item` has been through toJSON, which turns a Buffer into a list of numbers.
    const original = this[key];
    return original instanceof Uint8Array ? { $bytes: base64.encode(original) } : item;
  });
}

export function fromWire(text: string): unknown {
  return JSON.parse(text, (_, item: unknown) =>
    typeof item === 'object' && item !== null && '$bytes' in item && typeof item.$bytes === 'string'
      ? base64.decode(item.$bytes)
      : item,
  );
}
