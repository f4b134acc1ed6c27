import { base64 } from '@scure/base';
import { hasCode, must } from '../../../shared/errors';
import { scriptKind } from '../address';
import { parsePsbt } from '../psbt/parse';
import { fieldValue, INPUT } from '../psbt/psbt';
import { statedOutputs } from '../psbt/spent';
import { extractTransaction } from '../psbt/values';
import { timeSlice } from '../time-slice';
import { ByteReader, equalBytes } from '../transaction/bytes';
import { inconclusive, invalid, ScriptHalt, type Verdict } from '../transaction/machine';
import { Sighasher } from '../transaction/sighash';
import {
  outpointOf,
  parseTransaction,
  readWitness,
  TRANSACTION,
  type Transaction,
  type TxOutput,
  txidOf,
} from '../transaction/transaction';
import { verifyInput } from '../transaction/verify';
import { verifyLegacy } from './legacy';
import { OP_RETURN_SCRIPT, toSign, toSpend } from './message';

interface Claim {
  tx: Transaction;
  /** What the inputs after the first spend. */
  funds: TxOutput[];
}

function decodeBase64(text: string): Uint8Array {
  try {
    return base64.decode(text);
  } catch {
    return invalid('it is not base64, or its prefix is not smp, ful or pof');
  }
}

function readSimple(bytes: Uint8Array, spend: Transaction): Claim {
  const reader = new ByteReader(bytes, TRANSACTION);
  const witness = readWitness(reader);
  reader.end();
  const tx = toSign(spend);
  return { tx: { ...tx, inputs: tx.inputs.map((input) => ({ ...input, witness })) }, funds: [] };
}

function readFunds(bytes: Uint8Array): Claim {
  const psbt = parsePsbt(bytes);
  const tx = extractTransaction(psbt) ?? invalid('its PSBT is not finalised');
  // BIP-322 lets a previous transaction be left out where an earlier input has it.
  const previous = new Map<string, (typeof psbt.inputs)[number]>();
  const inputs = psbt.inputs.map((fields, index) => {
    const { txid } = must(tx.inputs[index]);
    if (!fieldValue(fields, INPUT.previousTransaction)) return fields.concat(previous.get(txid) ?? []);
    previous.set(
      txid,
      fields.filter(({ type }) => type === INPUT.previousTransaction),
    );
    return fields;
  });
  const stated = statedOutputs({ ...psbt, inputs }).slice(1);
  const funds = stated.map(({ output, proven, contradiction }, at) => {
    // A legacy signature does not cover its amount, so only the previous transaction vouches for that.
    const vouched = proven || must(tx.inputs[at + 1]).witness.length > 0;
    return output && vouched && !contradiction ? output : invalid(`it does not show what input ${at + 2} spends`);
  });
  return { tx, funds };
}

function readClaim(signature: string, spend: Transaction): Claim {
  const prefix = /^(smp|ful|pof)/.exec(signature)?.[0];
  const bytes = decodeBase64(signature.slice(prefix?.length ?? 0));
  try {
    if (prefix === 'pof') return readFunds(bytes);
    return prefix === 'ful' ? { tx: parseTransaction(bytes), funds: [] } : readSimple(bytes, spend);
  } catch (error) {
    if (hasCode(error, 'bad-transaction', 'bad-psbt', 'too-large')) invalid('it is damaged or cut short');
    throw error;
  }
}

/** A real payment's signature must never pass for a proof: the first input has to spend the coin that cannot exist. */
function checkShape({ tx, funds }: Claim, spend: Transaction): void {
  const [first] = tx.inputs;
  const [output] = tx.outputs;
  if (first?.txid !== txidOf(spend) || first.vout !== 0) invalid('it is for another message or address');
  if (tx.inputs.length !== funds.length + 1) invalid('it has further inputs, and does not say what they spend');
  if (new Set(tx.inputs.map(outpointOf)).size < tx.inputs.length) invalid('it counts one coin twice');
  if (tx.outputs.length !== 1 || output?.sats !== 0 || !equalBytes(output.script, OP_RETURN_SCRIPT)) {
    invalid('it is a payment, not a signed message');
  }
}

async function verifyClaim(script: Uint8Array, message: string, signature: string): Promise<string> {
  const spend = toSpend(script, message);
  const claim = readClaim(signature, spend);
  checkShape(claim, spend);
  const { tx, funds } = claim;
  const sighasher = new Sighasher(tx, [...spend.outputs, ...funds]);
  const slice = timeSlice();
  let doubt: string | null = tx.version === 0 || tx.version === 2 ? null : `its transaction has version ${tx.version}`;
  for (const index of tx.inputs.keys()) {
    const { state, reason } = verifyInput(sighasher, index);
    if (state === 'invalid') invalid(reason);
    if (state === 'inconclusive') doubt ??= reason;
    if (slice.due()) await slice.rest();
  }
  if (doubt) inconclusive(doubt);
  const { sequence } = must(tx.inputs[0]);
  const notes = [];
  if (tx.locktime > 0 || sequence > 0)
    notes.push(
      `It holds at locktime ${tx.locktime} and sequence ${sequence}, so its signers may have to wait before they can spend.`,
    );
  if (funds.length > 0)
    notes.push(`It also signs for ${funds.length} more coins; whether they exist and are unspent was not checked.`);
  return notes.join(' ');
}

/** BIP-322 in all four forms. For a valid signature, `reason` holds any limits to what it proves. */
export async function verifyMessage(script: Uint8Array, message: string, signatureText: string): Promise<Verdict> {
  const signature = signatureText.replace(/\s+/g, '');
  try {
    if (signature === '') invalid('it is empty');
    if (scriptKind(script) === 'p2pkh' && /^[G-I].{86}=$/.test(signature)) {
      return verifyLegacy(script, message, decodeBase64(signature));
    }
    return { state: 'valid', reason: await verifyClaim(script, message, signature) };
  } catch (error) {
    if (error instanceof ScriptHalt) return error.verdict;
    throw error;
  }
}
