import { createHash } from 'node:crypto';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { masterOfSeed } from '../../../main/bitcoin/keys/seed';

const digest = (text) => createHash('sha256').update(text).digest();
const key = (name, branches = '0;1') =>
  `[${digest(name).toString('hex').slice(0, 8)}]${masterOfSeed(digest(name), 'regtest').publicExtendedKey}/<${branches}>/*`;
const quorum = (name) => `sortedmulti(2,${key(`${name}1`)},${key(`${name}2`)},${key(`${name}3`)})`;

export const vault = parseDescriptor(`wsh(${quorum('a')})`, 'regtest');
export const shop = parseDescriptor(`wsh(${quorum('b')})`, 'regtest');
export const legacyVault = parseDescriptor(`sh(${quorum('a')})`, 'regtest');
export const lockedBy = (lock) =>
  parseDescriptor(
    `wsh(or_d(multi(2,${key('a1')},${key('a2')},${key('a3')}),and_v(v:pk(${key('heir')}),${lock})))`,
    'regtest',
  );

export const TIP = { height: 1000, medianTime: 1_700_000_000 };

export const scriptOf = (name) => Uint8Array.of(0, 20, ...digest(name).subarray(0, 20));

let made = 0;
export function coin(sats, more = {}) {
  const txid = more.txid ?? digest(`coin ${++made}`).toString('hex');
  const place = { branch: 'receive', index: ++made };
  return { outpoint: `${txid}:0`, txid, vout: 0, sats, place, height: 500, time: TIP.medianTime - 300_000, ...more };
}

export function seeded(seed) {
  let count = 0;
  return (bound) => digest(`${seed} ${count++}`).readUIntBE(0, 6) % bound;
}
