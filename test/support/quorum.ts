import { p2wpkh, Transaction } from '@scure/btc-signer';
import { multisigDescriptor, stagedDescriptor } from '../../main/bitcoin/descriptor/templates';
import { parseDescriptor } from '../../main/bitcoin/descriptor/wallet';
import { sha256, toHex } from '../../main/bitcoin/hash';
import { accountKeyOf, masterOfSeed } from '../../main/bitcoin/keys/seed';
import { buildPsbt } from '../../main/bitcoin/psbt/build';
import { parsePsbt } from '../../main/bitcoin/psbt/parse';
import { serializePsbt } from '../../main/bitcoin/psbt/serialize';
import { approve } from '../../main/bitcoin/review/approve';
import { offlineKnowledge } from '../../main/bitcoin/review/knowledge';
import { reviewPsbt } from '../../main/bitcoin/review/review';
import { EMPTY } from '../../main/bitcoin/transaction/bytes';
import { locksFor } from '../../main/bitcoin/transaction/locks';
import { serializeTransaction, txidOf } from '../../main/bitcoin/transaction/transaction';
import { placeFinder } from '../../main/services/payments/places';
import { softwareSigner } from '../../main/signers/software';

const NAMES = ['Home', 'Bank', 'Office'];

export const seeded = (text) => sha256(Buffer.from(`quorate test ${text}`));
export const masterOf = (name) => masterOfSeed(seeded(name), 'regtest');
export const STRANGER = p2wpkh(masterOf('stranger').publicKey).script;

/** A wallet with its secrets and no chain: coins are made up, each with a previous transaction that proves it. */
export function makeQuorum({ scriptType = 'p2wsh', threshold = 2, count = 3, stages, seeds, descriptorOf } = {}) {
  const masters = (seeds ?? Array.from({ length: count }, (_, at) => `cosigner ${at}`)).map(masterOf);
  const keys = masters.map((master) => accountKeyOf(master, 'm/48h/1h/0h/2h'));
  const template = () =>
    stages ? stagedDescriptor({ scriptType, keys, stages }) : multisigDescriptor({ scriptType, threshold, keys });
  const wallet = parseDescriptor(descriptorOf ? descriptorOf(keys) : template(), 'regtest');
  const keyIndexOf = (cosigner) => wallet.keys.findIndex(({ xpub }) => xpub === keys[cosigner].xpub);
  const names = wallet.keys.map((key) => NAMES[keys.findIndex(({ xpub }) => xpub === key.xpub)] ?? 'Other');
  const knowledge = offlineKnowledge(placeFinder(wallet), names);

  function coin(index, sats = 1_000_000) {
    const place = { branch: 'receive', index };
    const input = { txid: toHex(seeded(`parent ${index}`)), vout: 0, sequence: 0, scriptSig: EMPTY, witness: [] };
    const tx = { version: 2, locktime: 0, inputs: [input], outputs: [{ sats, script: wallet.scriptAt(place) }] };
    return {
      txid: txidOf(tx),
      vout: 0,
      sequence: 0xfffffffd,
      place,
      sats,
      previousTransaction: serializeTransaction(tx),
    };
  }

  const own = (branch, index, sats) => ({ script: wallet.scriptAt({ branch, index }), sats, place: { branch, index } });

  /** By default 600,000 sats to a stranger, then change, for a fee of 2,000. */
  function payment({ inputs = 2, outputs, pathIndex = 0, locktime } = {}) {
    const { sequence, minLocktime } = locksFor(wallet.paths[pathIndex]);
    const coins = Array.isArray(inputs)
      ? inputs
      : Array.from({ length: inputs }, (_, at) => ({ ...coin(at), sequence }));
    const changeSats = coins.reduce((sum, { sats }) => sum + sats, -602_000);
    return buildPsbt(wallet, {
      inputs: coins,
      outputs: outputs ?? [{ script: STRANGER, sats: 600_000 }, own('change', 0, changeSats)],
      locktime: locktime ?? minLocktime,
    });
  }

  /** Through bytes, as a file would come. */
  const review = (psbt, { known, ...options } = {}) =>
    reviewPsbt(wallet, parsePsbt(serializePsbt(psbt)), { ...knowledge, ...known }, options);

  async function signatures(psbt, cosigner, pathIndex) {
    const request = approve(await review(psbt, { pathIndex }));
    return { kind: 'signatures', signatures: await softwareSigner('test', masters[cosigner]).sign(request) };
  }

  /** The PSBT as a device would give it back, signed by @scure/btc-signer with no code of ours. */
  function deviceSigned(psbt, ...cosigners) {
    const tx = Transaction.fromPSBT(serializePsbt(psbt), {
      unknown: 'ignore',
      proprietary: 'ignore',
      allowUnknownOutputs: true,
    });
    for (const cosigner of cosigners) {
      for (let index = 0; index < tx.inputsLength; index++) {
        const { bip32Derivation = [], tapBip32Derivation = [] } = tx.getInput(index);
        const origins = [...bip32Derivation.map(([, der]) => der), ...tapBip32Derivation.map(([, { der }]) => der)];
        const { path } = origins.find(({ fingerprint }) => fingerprint === masters[cosigner].fingerprint);
        tx.signIdx(path.reduce((key, step) => key.deriveChild(step), masters[cosigner]).privateKey, index);
      }
    }
    return parsePsbt(tx.toPSBT());
  }

  return { wallet, masters, keys, keyIndexOf, coin, own, payment, review, signatures, deviceSigned };
}

export const codesOf = ({ findings }) => findings.map(({ code, severity }) => `${severity} ${code}`);
export const asReply = (psbt) => ({ kind: 'psbt', psbt });
