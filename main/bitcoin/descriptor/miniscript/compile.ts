/** A script is compiled once, with gaps for its keys, so that each address costs only a copy. */
import { OP, Script } from '@scure/btc-signer/script.js';
import { must } from '../../../../shared/errors';
import { hash160 } from '../../hash';
import { compareBytes } from '../../transaction/bytes';
import type { Fragment } from './fragment';

type Opcode = keyof typeof OP;

interface Gap {
  key: number;
  hashed: boolean;
}

type Item = Opcode | number | Gap;

export interface CompiledScript {
  /** With zeros where the keys go. */
  blank: Uint8Array;
  gaps: (Gap & { offset: number })[];
  sorted: boolean;
  /** Those that count towards P2WSH's limit, which pushes do not. */
  opcodes: number;
}

const VERIFY_FORMS = new Map<Item | undefined, Opcode>([
  ['CHECKSIG', 'CHECKSIGVERIFY'],
  ['CHECKMULTISIG', 'CHECKMULTISIGVERIFY'],
  ['EQUAL', 'EQUALVERIFY'],
  ['NUMEQUAL', 'NUMEQUALVERIFY'],
]);

const keyGap = (key: number): Gap => ({ key, hashed: false });

function itemsOf(fragment: Fragment): Item[] {
  switch (fragment.kind) {
    case '0':
    case '1':
      return [Number(fragment.kind)];
    case 'pk_k':
      return [keyGap(fragment.key)];
    case 'pk_h':
      return ['DUP', 'HASH160', { key: fragment.key, hashed: true }, 'EQUALVERIFY'];
    case 'older':
      return [fragment.value, 'CHECKSEQUENCEVERIFY'];
    case 'after':
      return [fragment.value, 'CHECKLOCKTIMEVERIFY'];
    case 'multi':
      return [fragment.threshold, ...fragment.keys.map(keyGap), fragment.keys.length, 'CHECKMULTISIG'];
    case 'multi_a': {
      const checks = fragment.keys.flatMap((key, at): Item[] => [keyGap(key), at === 0 ? 'CHECKSIG' : 'CHECKSIGADD']);
      return [...checks, fragment.threshold, 'NUMEQUAL'];
    }
    case 'thresh': {
      const sum = fragment.parts.flatMap((part, at): Item[] => (at === 0 ? itemsOf(part) : [...itemsOf(part), 'ADD']));
      return [...sum, fragment.threshold, 'EQUAL'];
    }
    case 'andor':
      return [...itemsOf(fragment.x), 'NOTIF', ...itemsOf(fragment.z), 'ELSE', ...itemsOf(fragment.y), 'ENDIF'];
    case 'and_v':
      return [...itemsOf(fragment.x), ...itemsOf(fragment.y)];
    case 'and_b':
      return [...itemsOf(fragment.x), ...itemsOf(fragment.y), 'BOOLAND'];
    case 'or_b':
      return [...itemsOf(fragment.x), ...itemsOf(fragment.y), 'BOOLOR'];
    case 'or_c':
      return [...itemsOf(fragment.x), 'NOTIF', ...itemsOf(fragment.y), 'ENDIF'];
    case 'or_d':
      return [...itemsOf(fragment.x), 'IFDUP', 'NOTIF', ...itemsOf(fragment.y), 'ENDIF'];
    case 'or_i':
      return ['IF', ...itemsOf(fragment.x), 'ELSE', ...itemsOf(fragment.y), 'ENDIF'];
    case 'a':
      return ['TOALTSTACK', ...itemsOf(fragment.x), 'FROMALTSTACK'];
    case 's':
      return ['SWAP', ...itemsOf(fragment.x)];
    case 'c':
      return [...itemsOf(fragment.x), 'CHECKSIG'];
    case 'd':
      return ['DUP', 'IF', ...itemsOf(fragment.x), 'ENDIF'];
    case 'j':
      return ['SIZE', '0NOTEQUAL', 'IF', ...itemsOf(fragment.x), 'ENDIF'];
    case 'n':
      return [...itemsOf(fragment.x), '0NOTEQUAL'];
    case 'v': {
      const items = itemsOf(fragment.x);
      const merged = VERIFY_FORMS.get(items.at(-1));
      return merged ? [...items.slice(0, -1), merged] : [...items, 'VERIFY'];
    }
  }
}

export function compileScript(fragment: Fragment, taproot: boolean): CompiledScript {
  const bytes: number[] = [];
  const gaps: CompiledScript['gaps'] = [];
  let opcodes = 0;
  for (const item of itemsOf(fragment)) {
    if (typeof item === 'string') {
      bytes.push(OP[item]);
      opcodes++;
    } else if (typeof item === 'number') {
      bytes.push(...Script.encode([item]));
    } else {
      const length = item.hashed ? 20 : taproot ? 32 : 33;
      gaps.push({ ...item, offset: bytes.length + 1 });
      bytes.push(length, ...new Uint8Array(length));
    }
  }
  return { blank: Uint8Array.from(bytes), gaps, sorted: 'sorted' in fragment && fragment.sorted, opcodes };
}

/** `scriptKeys` holds each key as a script does: x-only in taproot. */
export function fillScript({ blank, gaps, sorted }: CompiledScript, scriptKeys: readonly Uint8Array[]): Uint8Array {
  const keys = gaps.map(({ key }) => must(scriptKeys[key]));
  if (sorted) keys.sort(compareBytes);
  const script = blank.slice();
  gaps.forEach(({ hashed, offset }, at) => {
    const key = must(keys[at]);
    script.set(hashed ? hash160(key) : key, offset);
  });
  return script;
}
