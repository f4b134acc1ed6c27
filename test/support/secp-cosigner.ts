import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { hex } from '@scure/base';
import { Transaction } from '@scure/btc-signer';
import { root } from './folders';

/** The shared library of libsecp256k1 0.6 or later, with its MuSig2 module. */
export const LIBSECP = process.env.QUORATE_LIBSECP256K1;

/** A key-path cosigner that learns all from the PSBT, and uses none of Quorate's code. `account` is its HDKey. */
export function secpCosigner(account) {
  const script = join(root, 'test', 'fixtures', 'signers', 'secp-musig.py');
  const child = spawn('python3', [script, LIBSECP], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const parities = new Set();
  const same = (a, b) => hex.encode(a) === hex.encode(b);

  /** Gives its nonce, or its share if every nonce is there, after verifying the others' shares. In base64. */
  async function sign(psbt) {
    const tx = Transaction.fromPSBT(Buffer.from(psbt, 'base64'), { allowUnknown: true });
    const inputs = Array.from({ length: tx.inputsLength }, (_, at) => tx.getInput(at));
    const spent = (part) => inputs.map(({ witnessUtxo }) => witnessUtxo[part]);
    for (const [at, input] of inputs.entries()) {
      const [[, participants]] = input.musig2ParticipantPubkeys;
      const of = (entries = []) =>
        participants.map((key) => entries.find(([id]) => same(id.participantPubkey, key))?.[1]);
      const nonces = of(input.musig2PubNonce);
      const second = nonces.every(Boolean);
      const request = {
        secret: hex.encode(account.privateKey),
        participants: participants.map(hex.encode),
        steps: input.tapBip32Derivation.find(([key]) => same(key, input.tapInternalKey))[1].der.path,
        merkleRoot: input.tapMerkleRoot ? hex.encode(input.tapMerkleRoot) : '',
        message: hex.encode(tx.preimageWitnessV1(at, spent('script'), 0, spent('amount'))),
        nonces: second ? nonces.map(hex.encode) : undefined,
        shares: of(input.musig2PartialSig).flatMap((share, whose) => (share ? [[whose, hex.encode(share)]] : [])),
      };
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { outputKey, value } = JSON.parse((await lines.next()).value);
      parities.add(outputKey.slice(0, 2));
      const id = { participantPubkey: account.publicKey, aggregatePubkey: hex.decode(outputKey) };
      tx.updateInput(at, { [second ? 'musig2PartialSig' : 'musig2PubNonce']: [[id, hex.decode(value)]] }, true);
    }
    return Buffer.from(tx.toPSBT()).toString('base64');
  }
  return { sign, parities, close: () => child.stdin.end() };
}
