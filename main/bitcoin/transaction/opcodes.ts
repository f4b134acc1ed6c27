import { ripemd160 } from '@noble/hashes/legacy.js';
import { OP } from '@scure/btc-signer/script.js';
import { must } from '../../../shared/errors';
import { hash160, hash256, sha256 } from '../hash';
import { equalBytes } from './bytes';
import { meetsAfter, meetsOlder } from './locks';
import { decodeNumber, inconclusive, invalid, isTrue, type Machine } from './machine';
import { ecdsaFault, FAULT_WORDS, type SignatureFault, schnorrFault } from './signature';

type Step = (machine: Machine) => void;

const MAX_MULTISIG_KEYS = 20;
const SIGNATURE_COST = 50;

export function refuseSignature(fault: SignatureFault): never {
  return invalid(`a signature ${FAULT_WORDS[fault]}`);
}

function ecdsaDigest({ sighasher, index, dialect, script }: Machine): Uint8Array {
  return dialect.kind === 'legacy' ? sighasher.legacy(index, script) : sighasher.segwit(index, script);
}

function checkKey({ dialect }: Machine, key: Uint8Array): void {
  const compressed = key.length === 33 && (key[0] === 2 || key[0] === 3);
  const uncompressed = key.length === 65 && key[0] === 4 && dialect.kind === 'legacy';
  if (!compressed && !uncompressed) invalid('a public key in the script is malformed');
}

/** False only for the empty signature: any other must verify (NULLFAIL). */
function checkSignature(machine: Machine, signature: Uint8Array, key: Uint8Array): boolean {
  const { dialect, sighasher, index } = machine;
  if (dialect.kind !== 'tapscript') checkKey(machine, key);
  else if (key.length === 0) invalid('a public key in the script is empty');
  else if (key.length !== 32) inconclusive('it uses a kind of public key that is reserved for upgrades');
  if (signature.length === 0) return false;
  let fault: SignatureFault | null;
  if (dialect.kind === 'tapscript') {
    dialect.budget -= SIGNATURE_COST;
    if (dialect.budget < 0) invalid('it checks more signatures than its size allows');
    fault = schnorrFault(signature, key, (type) => sighasher.taproot(index, dialect.leafHash, type));
  } else {
    fault = ecdsaFault(signature, key, ecdsaDigest(machine));
  }
  return fault ? refuseSignature(fault) : true;
}

function popList(machine: Machine, most: number): Uint8Array[] {
  const count = machine.popNumber();
  if (count < 0 || count > most) invalid('a count of keys or signatures is out of range');
  return Array.from({ length: count }, () => machine.pop());
}

const checkMultisig: Step = (machine) => {
  if (machine.dialect.kind === 'tapscript') invalid('taproot does not allow CHECKMULTISIG');
  const keys = popList(machine, MAX_MULTISIG_KEYS);
  const signatures = popList(machine, keys.length);
  machine.operationCount += keys.length;
  if (machine.pop().length > 0) invalid('the spare item of a multisig is not empty');
  if (signatures.every((signature) => signature.length === 0)) {
    machine.pushBoolean(signatures.length === 0);
    return;
  }
  const digest = ecdsaDigest(machine);
  let matched = 0;
  for (const key of keys) {
    const signature = signatures[matched];
    if (!signature) break;
    checkKey(machine, key);
    const fault = ecdsaFault(signature, key, digest);
    if (fault === null) matched++;
    else if (fault !== 'invalid') refuseSignature(fault);
  }
  if (matched < signatures.length) refuseSignature('invalid');
  machine.pushBoolean(true);
};

const checkSig: Step = (machine) => {
  const key = machine.pop();
  machine.pushBoolean(checkSignature(machine, machine.pop(), key));
};

const checkSigAdd: Step = (machine) => {
  if (machine.dialect.kind !== 'tapscript') invalid('only taproot allows CHECKSIGADD');
  const key = machine.pop();
  const count = machine.popNumber();
  machine.pushNumber(count + Number(checkSignature(machine, machine.pop(), key)));
};

function lock(meets: (machine: Machine, sequence: number, value: number) => boolean): Step {
  return (machine) => {
    const value = decodeNumber(machine.top(), 5);
    const { sequence } = must(machine.sighasher.tx.inputs[machine.index]);
    if (value < 0 || !meets(machine, sequence, value)) invalid('a time lock of the script is not met');
  };
}

function arithmetic(compute: (a: number, b: number) => number | boolean): Step {
  return (machine) => {
    const b = machine.popNumber();
    machine.pushNumber(Number(compute(machine.popNumber(), b)));
  };
}

function thenVerify(step: Step): Step {
  return (machine) => {
    step(machine);
    machine.verify();
  };
}

const equal: Step = (machine) => machine.pushBoolean(equalBytes(machine.pop(), machine.pop()));
const numberEqual = arithmetic((a, b) => a === b);

/** The opcodes of the standard scripts and of all miniscript, but for pushes and branches. */
export const STEPS: Partial<Record<number, Step>> = {
  [OP.VERIFY]: (machine) => machine.verify(),
  [OP.RETURN]: () => invalid('the script can never be satisfied'),
  [OP.TOALTSTACK]: (machine) => machine.alternate.push(machine.pop()),
  [OP.FROMALTSTACK]: (machine) => machine.push(machine.alternate.pop() ?? invalid('the script is malformed')),
  [OP.IFDUP]: (machine) => isTrue(machine.top()) && machine.push(machine.top()),
  [OP.DROP]: (machine) => machine.pop(),
  [OP.DUP]: (machine) => machine.push(machine.top()),
  [OP.SWAP]: (machine) => machine.push(machine.pop(), machine.pop()),
  [OP.SIZE]: (machine) => machine.pushNumber(machine.top().length),
  [OP.EQUAL]: equal,
  [OP.EQUALVERIFY]: thenVerify(equal),
  [OP.NOT]: (machine) => machine.pushBoolean(machine.popNumber() === 0),
  [OP['0NOTEQUAL']]: (machine) => machine.pushBoolean(machine.popNumber() !== 0),
  [OP.ADD]: arithmetic((a, b) => a + b),
  [OP.BOOLAND]: arithmetic((a, b) => a !== 0 && b !== 0),
  [OP.BOOLOR]: arithmetic((a, b) => a !== 0 || b !== 0),
  [OP.NUMEQUAL]: numberEqual,
  [OP.NUMEQUALVERIFY]: thenVerify(numberEqual),
  [OP.GREATERTHANOREQUAL]: arithmetic((a, b) => a >= b),
  [OP.RIPEMD160]: (machine) => machine.push(ripemd160(machine.pop())),
  [OP.SHA256]: (machine) => machine.push(sha256(machine.pop())),
  [OP.HASH160]: (machine) => machine.push(hash160(machine.pop())),
  [OP.HASH256]: (machine) => machine.push(hash256(machine.pop())),
  [OP.CHECKSIG]: checkSig,
  [OP.CHECKSIGVERIFY]: thenVerify(checkSig),
  [OP.CHECKMULTISIG]: checkMultisig,
  [OP.CHECKMULTISIGVERIFY]: thenVerify(checkMultisig),
  [OP.CHECKSIGADD]: checkSigAdd,
  [OP.CHECKLOCKTIMEVERIFY]: lock(({ sighasher }, sequence, after) =>
    meetsAfter(sighasher.tx.locktime, sequence, after),
  ),
  [OP.CHECKSEQUENCEVERIFY]: lock(({ sighasher }, sequence, older) => meetsOlder(sighasher.tx.version, sequence, older)),
};
