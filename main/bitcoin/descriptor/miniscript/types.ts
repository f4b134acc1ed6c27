/** BIP-379's type system, under its own letters, so that each rule can be checked against its tables. */
import { badDescriptor, unsafe } from '../refusals';
import type { Fragment, Pair, Wrapper } from './fragment';

type Base = 'B' | 'V' | 'K' | 'W';

/**
 * Correctness: takes `z`ero or `o`ne stack items, the top one `n`onzero; can be `d`issatisfied; leaves a `u`nit.
 * Malleability: needs a `s`ignature; a dissatisfaction is `f`orced to have one, or is `e`xpressive (there is just one);
 * is not `m`alleable.
 */
type Type = { base: Base } & { [Property in 'z' | 'o' | 'n' | 'd' | 'u' | 's' | 'f' | 'e' | 'm']?: boolean };

const SIGNED = { d: true, u: true, s: true, e: true, m: true };

function demand(holds: boolean | undefined, fragment: string): void {
  if (!holds) throw badDescriptor(`its miniscript gives ${fragment} an argument of the wrong type`);
}

const isCondition = (x: Type): boolean | undefined => x.base === 'B' && x.d && x.u;

function wrapperType(kind: Wrapper, x: Type, taproot: boolean): Type {
  const { z, o, n, d, u, s, f, e, m } = x;
  const name = `the ${kind}: wrapper`;
  demand(x.base === (kind === 'c' ? 'K' : kind === 'd' ? 'V' : 'B'), name);
  switch (kind) {
    case 'a':
    case 's':
      demand(kind === 'a' || o, name);
      return { base: 'W', d, u, s, f, e, m };
    case 'c':
      return { base: 'B', o, n, d, u: true, s: true, f, e, m };
    case 'd':
      demand(z, name);
      // Only tapscript makes it a consensus rule that IF takes exactly 1.
      return { base: 'B', o: true, n: true, d: true, u: taproot, s, e: f, m };
    case 'v':
      return { base: 'V', z, o, n, s, f: true, m };
    case 'j':
      demand(n, name);
      return { base: 'B', o, n: true, d: true, u, s, e: f, m };
    case 'n':
      return { ...x, u: true };
  }
}

function pairType(kind: Pair, x: Type, y: Type): Type {
  const name = `${kind}()`;
  const z = x.z && y.z;
  const m = x.m && y.m;
  const o = (x.z && y.o) || (x.o && y.z);
  const oneSigned = x.s || y.s;
  const bothSigned = x.s && y.s;
  const conjunction = { z, o, n: x.n || (x.z && y.n), s: oneSigned, m };
  const fallThrough = { z, o: x.o && y.z, s: bothSigned, m: m && x.e && oneSigned };
  switch (kind) {
    case 'and_v':
      demand(x.base === 'V' && y.base !== 'W', name);
      return { base: y.base, ...conjunction, u: y.u, f: x.s || y.f };
    case 'and_b': {
      demand(x.base === 'B' && y.base === 'W', name);
      const f = (x.f && y.f) || (x.s && x.f) || (y.s && y.f);
      return { base: 'B', ...conjunction, d: x.d && y.d, u: true, f, e: x.e && y.e && bothSigned };
    }
    case 'or_b': {
      demand(x.base === 'B' && x.d && y.base === 'W' && y.d, name);
      const e = x.e && y.e;
      return { base: 'B', z, o, d: true, u: true, s: bothSigned, e, m: m && e && oneSigned };
    }
    case 'or_c':
      demand(isCondition(x) && y.base === 'V', name);
      return { base: 'V', ...fallThrough, f: true };
    case 'or_d':
      demand(isCondition(x) && y.base === 'B', name);
      return { base: 'B', ...fallThrough, d: y.d, u: y.u, f: y.f, e: y.e };
    case 'or_i': {
      demand(x.base === y.base && x.base !== 'W', name);
      const e = (x.e && y.f) || (x.f && y.e);
      return { base: x.base, o: z, d: x.d || y.d, u: x.u && y.u, s: bothSigned, f: x.f && y.f, e, m: m && oneSigned };
    }
  }
}

function andOrType(x: Type, y: Type, z: Type): Type {
  demand(isCondition(x) && y.base === z.base && y.base !== 'W', 'andor()');
  return {
    base: y.base,
    z: x.z && y.z && z.z,
    o: (x.z && y.o && z.o) || (x.o && y.z && z.z),
    d: z.d,
    u: y.u && z.u,
    s: z.s && (x.s || y.s),
    f: z.f && (x.s || y.f),
    e: z.e && (x.s || y.f),
    m: x.m && y.m && z.m && x.e && (x.s || y.s || z.s),
  };
}

function thresholdType(threshold: number, parts: Type[]): Type {
  for (const [at, part] of parts.entries())
    demand(part.base === (at === 0 ? 'B' : 'W') && part.d && part.u, 'thresh()');
  const items = parts.reduce((sum, part) => sum + (part.z ? 0 : part.o ? 1 : 2), 0);
  const unsigned = parts.filter((part) => !part.s).length;
  const expressive = parts.every((part) => part.e);
  return {
    base: 'B',
    z: items === 0,
    o: items === 1,
    d: true,
    u: true,
    s: unsigned < threshold,
    e: expressive && unsigned === 0,
    m: expressive && parts.every((part) => part.m) && unsigned <= threshold,
  };
}

function typeOf(fragment: Fragment, taproot: boolean): Type {
  const of = (part: Fragment): Type => typeOf(part, taproot);
  switch (fragment.kind) {
    case '0':
      return { base: 'B', z: true, ...SIGNED };
    case '1':
      return { base: 'B', z: true, u: true, f: true, m: true };
    case 'older':
    case 'after':
      return { base: 'B', z: true, f: true, m: true };
    case 'pk_k':
    case 'pk_h':
      return { base: 'K', o: fragment.kind === 'pk_k', n: true, ...SIGNED };
    case 'multi':
    case 'multi_a':
      return { base: 'B', n: fragment.kind === 'multi', ...SIGNED };
    case 'thresh':
      return thresholdType(fragment.threshold, fragment.parts.map(of));
    case 'andor':
      return andOrType(of(fragment.x), of(fragment.y), of(fragment.z));
    default:
      return 'y' in fragment
        ? pairType(fragment.kind, of(fragment.x), of(fragment.y))
        : wrapperType(fragment.kind, of(fragment.x), taproot);
  }
}

export function checkTypes(script: Fragment, taproot: boolean): void {
  const { base, s, m } = typeOf(script, taproot);
  if (base !== 'B') throw badDescriptor('its miniscript is not a complete condition');
  if (!s) throw unsafe('it has a way to spend that needs no signature, so anyone could take the coins');
  if (!m) throw unsafe('it is malleable, so a stranger could rewrite a signed payment and lower its fee rate');
}
