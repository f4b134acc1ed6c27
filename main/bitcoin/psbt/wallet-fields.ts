import { must } from '../../../shared/errors';
import { TAPSCRIPT_VERSION } from '../descriptor/derive';
import { base58check } from '../keys/secrets';
import { ByteWriter, equalBytes } from '../transaction/bytes';
import { type DerivedOutput, holdersOf, type Wallet } from '../wallet';
import { type Field, field, GLOBAL, INPUT, OUTPUT } from './psbt';
import { writeOrigin } from './values';

const XPUB_DEPTH_AT = 4;

export function xOnly(publicKey: Uint8Array): Uint8Array {
  return publicKey.length === 32 ? publicKey : publicKey.subarray(1);
}

/** A PSBT may hold a key once, and a policy may repeat a leaf or reach one public key by two expressions. */
function distinct<T>(items: readonly T[], bytesOf: (item: T) => Uint8Array): T[] {
  const seen: Uint8Array[] = [];
  return items.filter((item) => {
    const bytes = bytesOf(item);
    return !seen.some((earlier) => equalBytes(earlier, bytes)) && seen.push(bytes);
  });
}

function scriptsAndKeys(output: DerivedOutput, types: typeof INPUT | typeof OUTPUT): Field[] {
  const { redeemScript, witnessScript, taproot } = output;
  const fields: Field[] = [];
  if (redeemScript) fields.push(field(types.redeemScript, redeemScript));
  if (witnessScript) fields.push(field(types.witnessScript, witnessScript));
  if (taproot) fields.push(field(types.tapInternalKey, xOnly(taproot.internalKey.publicKey)));
  for (const { root, participants } of distinct(output.aggregates, (key) => key.root)) {
    fields.push(field(types.musigParticipants, Buffer.concat(participants.map(({ publicKey }) => publicKey)), root));
  }
  // A signer learns from this which steps lead from an aggregate to the key in the script.
  const stepped = output.aggregates.flatMap((key) => (key.steps.length > 0 ? [{ ...key, path: key.steps }] : []));
  const keys = distinct([...output.keys, ...stepped], ({ publicKey }) => (taproot ? xOnly(publicKey) : publicKey));
  const allLeaves = distinct(taproot?.leaves ?? [], ({ hash }) => hash);
  for (const { publicKey, fingerprint, path } of keys) {
    const writer = new ByteWriter(32);
    if (taproot) {
      const leaves = allLeaves.filter((leaf) =>
        leaf.keys.some((key) => [key, ...holdersOf(key)].some((each) => equalBytes(each.publicKey, publicKey))),
      );
      writer.compactSize(leaves.length);
      for (const leaf of leaves) writer.bytes(leaf.hash);
    }
    const origin = writeOrigin(writer, fingerprint, path);
    fields.push(
      taproot ? field(types.tapDerivation, origin, xOnly(publicKey)) : field(types.derivation, origin, publicKey),
    );
  }
  return fields;
}

/** What a signer needs, beside the amount, to sign for this address. */
export function inputFieldsFor(output: DerivedOutput): Field[] {
  const fields = scriptsAndKeys(output, INPUT);
  if (output.taproot?.merkleRoot) fields.push(field(INPUT.tapMerkleRoot, output.taproot.merkleRoot));
  for (const { script, controlBlock } of distinct(output.taproot?.leaves ?? [], (leaf) => leaf.controlBlock)) {
    fields.push(
      field(INPUT.tapLeafScript, new ByteWriter().bytes(script).byte(TAPSCRIPT_VERSION).finish(), controlBlock),
    );
  }
  return fields;
}

/** What a signer needs to see for itself that an output comes back to the wallet. */
export function outputFieldsFor(output: DerivedOutput): Field[] {
  const fields = scriptsAndKeys(output, OUTPUT);
  if (!output.taproot?.merkleRoot) return fields;
  const tree = new ByteWriter();
  for (const { depth, script } of output.taproot.leaves) tree.byte(depth).byte(TAPSCRIPT_VERSION).sizedBytes(script);
  return [...fields, field(OUTPUT.tapTree, tree.finish())];
}

/** Each account key as a PSBT spells it, with the origin that its derivations start with. */
export function accountKeyFields(wallet: Wallet): Field[] {
  const derived = wallet.outputAt({ branch: 'receive', index: 0 }).keys;
  return wallet.keys.map(({ xpub }, keyIndex) => {
    const { fingerprint, path, steps } = must(derived.find((key) => key.keyIndex === keyIndex));
    const origin = writeOrigin(new ByteWriter(), fingerprint, path.slice(0, path.length - steps.length));
    return field(GLOBAL.xpub, origin, base58check.decode(xpub));
  });
}

/**
 * All of the wallet's xpubs, or none. BIP-174 wants a path as long as its key's depth, which a key with an unknown
 * or wrong origin cannot give, and a partial list would describe another wallet.
 */
export function globalFieldsFor(wallet: Wallet): Field[] {
  const fields = accountKeyFields(wallet);
  return fields.every(({ key, value }) => key[XPUB_DEPTH_AT] === value.length / 4 - 1) ? fields : [];
}
