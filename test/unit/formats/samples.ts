import { secp256k1 } from '@noble/curves/secp256k1.js';
import { multisigDescriptor, stagedDescriptor } from '../../../main/bitcoin/descriptor/templates';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { hash256 } from '../../../main/bitcoin/hash';
import { accountKeyOf } from '../../../main/bitcoin/keys/seed';
import { decodeXpub, encodeXpub } from '../../../main/bitcoin/keys/xpub';
import { ByteWriter } from '../../../main/bitcoin/transaction/bytes';
import { keyExpression } from '../../../shared/policy';
import { masterOf } from '../../support/quorum';

export const MASTERS = ['one', 'two', 'three'].map((name) => masterOf(`formats ${name}`));
export const KEYS = MASTERS.map((master) => accountKeyOf(master, 'm/48h/1h/0h/2h'));

export const slip132 = (xpub, scriptType) => encodeXpub(decodeXpub(xpub), scriptType);
export const textOf = ({ bytes }) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);

export function walletOf({ scriptType = 'p2wsh', threshold = 2, keys = KEYS, sorted = true, stages } = {}) {
  const design = { scriptType, threshold, keys, sorted, stages };
  return parseDescriptor(stages ? stagedDescriptor(design) : multisigDescriptor(design), 'regtest');
}

export const STAGES = [
  { threshold: 3, cosigners: [0, 1, 2], delayBlocks: 0 },
  { threshold: 2, cosigners: [0, 1, 2], delayBlocks: 5 },
];

export function exportOf(wallet, details = {}) {
  const cosigners = wallet.keys.map(({ xpub }, at) => ({ xpub, name: `Signer ${at + 1}`, device: 'coldcard' }));
  return { wallet, name: 'Family vault', cosigners, birthday: null, nextIndex: { receive: 0, change: 0 }, ...details };
}

/** A BIP-129 key record, as one of the sample signers would sign it. */
export function keyRecord(signer, token, { key = KEYS[signer], description = `Signer ${signer}’s key` } = {}) {
  const message = ['BSMS 1.0', token, keyExpression(key), description].join('\n');
  const signed = new ByteWriter().sizedBytes(Buffer.from('Bitcoin Signed Message:\n')).sizedBytes(Buffer.from(message));
  const { privateKey } = MASTERS[signer].derive("m/48'/1'/0'/2'");
  const signature = secp256k1.sign(hash256(signed.finish()), privateKey, { prehash: false, format: 'recovered' });
  signature[0] += 31;
  return `${message}\n${Buffer.from(signature).toString('base64')}`;
}
