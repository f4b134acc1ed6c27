/** The coordinator's checks on a signer's key record, in BIP-129's second round. */
import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import { checkPrefix, parseAccountKey, splitOrigin } from '../../bitcoin/keys/account';
import { checkKeyNetwork, decodeXpub } from '../../bitcoin/keys/xpub';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import { decryptRecord, NO_TOKEN, sealedBytes } from '../../formats/bsms/encryption';
import { badRecord } from '../../formats/bsms/header';
import { type KeyRecord, readKeyRecord } from '../../formats/bsms/key-record';
import { readSource, withoutFrames } from '../../formats/source';
import type { SetupRecord } from './setup';

/** The BIP has a set-up expire, so that a token which leaks later, or is guessed in time, admits nobody. */
const LIFETIME_DAYS = 30;
const MAX_DESCRIPTION_LENGTH = 80;

function wrongToken(message: string): QuorateError {
  return new QuorateError('wrong-token', message);
}

/** The record, and the token that it came under. */
function open(content: Uint8Array, tokens: string[]): { record: KeyRecord; token: string } {
  const sealed = sealedBytes(withoutFrames(content));
  if (tokens.includes(NO_TOKEN)) {
    if (sealed) throw wrongToken('This record is encrypted, and this set-up has no tokens. Export it with none.');
    return { record: readKeyRecord(readSource(content)), token: NO_TOKEN };
  }
  if (!sealed) {
    throw wrongToken('This record is not encrypted, so anyone could have written it. Give the signer its token first.');
  }
  for (const token of new Set(tokens)) {
    const plain = decryptRecord(sealed, token);
    if (plain !== null) return { record: readKeyRecord(readSource(plain)), token };
  }
  throw wrongToken("None of this set-up's tokens opens this record. Check the token on the signer, and export again.");
}

/** The set-up with the record's key in its signer's place. The same record may come twice. */
export function admit(setup: SetupRecord, content: Uint8Array, network: Network, now: number): SetupRecord {
  if (now - setup.createdAt > LIFETIME_DAYS * 86_400_000) {
    throw new QuorateError('setup-expired', `A BSMS set-up takes keys for ${LIFETIME_DAYS} days. Start a new one.`);
  }
  const tokens = setup.signers.map((signer) => signer.token);
  const { record, token } = open(content, tokens);
  if (record.token !== token) throw wrongToken("This record names another set-up's token. Export it again.");
  if (!record.signed) throw badRecord('This key record is not signed, so nothing shows that the signer holds its key.');
  if (/^[0-9a-f]{66}$/i.test(splitOrigin(record.expression).rest)) {
    throw badRecord('This record holds one public key, which gives one address; a wallet needs an xpub.');
  }
  const { prefix, ...key } = parseAccountKey(record.expression);
  const extended = decodeXpub(key.xpub);
  checkKeyNetwork(extended, network);
  checkPrefix(prefix, setup.scriptType);

  const twin = setup.signers.find(
    (signer) => signer.key && equalBytes(decodeXpub(signer.key.xpub).publicKey, extended.publicKey),
  );
  const { xpub, fingerprint, path } = twin?.key ?? {};
  if (twin?.token === token && xpub === key.xpub && fingerprint === key.fingerprint && path === key.path) return setup;
  if (twin) throw new QuorateError('duplicate-key', 'Another signer has already given this key. Each needs its own.');
  const place = setup.signers.findIndex((signer) => signer.token === token && signer.key === null);
  if (place < 0) {
    throw new QuorateError(
      'signer-taken',
      'A different key has already taken this place. If nobody can explain that, delete the set-up and start again.',
    );
  }
  const description = plainText(record.description).slice(0, MAX_DESCRIPTION_LENGTH);
  const signers = setup.signers.map((signer, at) => (at === place ? { token, key: { ...key, description } } : signer));
  return { ...setup, signers };
}
