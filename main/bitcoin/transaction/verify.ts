import { OP, Script } from '@scure/btc-signer/script.js';
import { must } from '../../../shared/errors';
import { scriptKind } from '../address';
import { isPoint, tweakAdd } from '../curve';
import { TAPSCRIPT_VERSION } from '../descriptor/derive';
import { hash160, sha256, taggedHash } from '../hash';
import { ByteWriter, EMPTY, equalBytes } from './bytes';
import { decodeScript, isPush, runScript, satisfyScript } from './interpreter';
import { type Dialect, inconclusive, invalid, Machine, ScriptHalt, type Verdict } from './machine';
import { refuseSignature } from './opcodes';
import { witnessProgramOf } from './script';
import type { Sighasher } from './sighash';
import { schnorrFault } from './signature';
import { signedInputWeight } from './size';
import type { TxInput } from './transaction';

type Unlocking = Pick<TxInput, 'scriptSig' | 'witness'>;

const ANNEX_TAG = 0x50;
const MAX_CONTROL_BYTES = 33 + 32 * 128;
const OTHER_ADDRESS = 'it is for another address';

/** The hash of the leaf, once the control block proves that the output key commits to it. */
function provenLeaf(outputKey: Uint8Array, script: Uint8Array, control: Uint8Array): Uint8Array {
  if (control.length < 33 || control.length % 32 !== 1 || control.length > MAX_CONTROL_BYTES) {
    invalid('its control block is malformed');
  }
  const first = must(control[0]);
  const leaf = new ByteWriter().byte(first & 0xfe).sizedBytes(script);
  const leafHash = taggedHash('TapLeaf', leaf.peek());
  let node = leafHash;
  for (let at = 33; at < control.length; at += 32) {
    node = taggedHash('TapBranch', ...[node, control.subarray(at, at + 32)].sort(Buffer.compare));
  }
  const internalKey = Uint8Array.of(2, ...control.subarray(1, 33));
  if (!isPoint(internalKey)) invalid(OTHER_ADDRESS);
  const tweaked = tweakAdd(internalKey, taggedHash('TapTweak', internalKey.subarray(1), node));
  if (!equalBytes(tweaked, Uint8Array.of(2 + (first & 1), ...outputKey))) invalid(OTHER_ADDRESS);
  if ((first & 0xfe) !== TAPSCRIPT_VERSION) inconclusive('it uses a kind of script that is reserved for upgrades');
  return leafHash;
}

function verifyTaproot(sighasher: Sighasher, index: number, outputKey: Uint8Array, witness: Uint8Array[]): void {
  const stack = [...witness];
  const last = must(stack.pop());
  if (!sighasher.knowsAllSpent()) inconclusive('the amount of another input is not known');
  const script = stack.pop();
  if (!script) {
    const fault = schnorrFault(last, outputKey, (type) => sighasher.taproot(index, null, type));
    if (fault) refuseSignature(fault);
    return;
  }
  if (last[0] === ANNEX_TAG) inconclusive('it has an annex, which is reserved for upgrades');
  const witnessBytes = signedInputWeight({ scriptSig: EMPTY, witness }, true) - 4 * 41;
  const dialect: Dialect = {
    kind: 'tapscript',
    leafHash: provenLeaf(outputKey, script, last),
    budget: 50 + witnessBytes,
  };
  satisfyScript(new Machine(sighasher, index, dialect, script, stack));
}

function verifyWitness(sighasher: Sighasher, index: number, script: Uint8Array, unlocking: Unlocking): void {
  const { version, program } = must(witnessProgramOf(script));
  const nested = unlocking.scriptSig.length > 0;
  const taproot = version === 1 && program.length === 32 && !nested;
  if (version > 0 && !taproot) inconclusive('it uses a segwit version that is reserved for upgrades');
  const stack = [...unlocking.witness];
  if (stack.length === 0) invalid('its witness is empty');
  if (taproot) {
    verifyTaproot(sighasher, index, program, stack);
    return;
  }
  const keyHash = program.length === 20;
  const code = keyHash ? Script.encode(['DUP', 'HASH160', program, 'EQUALVERIFY', 'CHECKSIG']) : must(stack.pop());
  if (!keyHash && !equalBytes(sha256(code), program)) invalid(OTHER_ADDRESS);
  satisfyScript(new Machine(sighasher, index, { kind: 'segwit' }, code, stack));
}

function verify(sighasher: Sighasher, index: number, unlocking: Unlocking): void {
  const { scriptSig, witness } = unlocking;
  let { script } = sighasher.spent[index] ?? inconclusive('the output that it spends is not known');
  if (witnessProgramOf(script)) {
    if (scriptSig.length > 0) invalid('a segwit input has a scriptSig');
    verifyWitness(sighasher, index, script, unlocking);
    return;
  }
  const pushes = decodeScript(scriptSig);
  if (!pushes.every(isPush)) invalid('its scriptSig does more than push data');
  const stack: Uint8Array[] = [];
  runScript(new Machine(sighasher, index, { kind: 'legacy' }, scriptSig, stack));
  if (scriptKind(script) === 'p2sh') {
    const redeemScript = stack.pop() ?? invalid('its scriptSig is empty');
    if (!equalBytes(hash160(redeemScript), script.subarray(2, 22))) invalid(OTHER_ADDRESS);
    if (witnessProgramOf(redeemScript)) {
      if (pushes.length !== 1 || must(pushes[0]).opcode >= OP.PUSHDATA1)
        invalid('its scriptSig holds more than the script');
      verifyWitness(sighasher, index, redeemScript, unlocking);
      return;
    }
    script = redeemScript;
  }
  if (witness.length > 0) invalid('a legacy input has a witness');
  satisfyScript(new Machine(sighasher, index, { kind: 'legacy' }, script, stack));
}

/**
 * Runs an input's scripts, by default those in the sighasher's transaction. It is for inputs whose script we cannot
 * derive: another party's in a payment, and any in a BIP-322 proof. A sighash type but ALL or DEFAULT is invalid.
 */
export function verifyInput(
  sighasher: Sighasher,
  index: number,
  unlocking: Unlocking = must(sighasher.tx.inputs[index]),
): Verdict {
  try {
    verify(sighasher, index, unlocking);
    return { state: 'valid', reason: '' };
  } catch (error) {
    if (error instanceof ScriptHalt) return error.verdict;
    throw error;
  }
}
