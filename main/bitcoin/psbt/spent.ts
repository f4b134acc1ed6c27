import { totalSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import { ByteReader, equalBytes, type Subject } from '../transaction/bytes';
import { readTransaction, type TxOutput, txidOf } from '../transaction/transaction';
import { fieldValue, INPUT, PSBT, type Psbt } from './psbt';
import { witnessUtxoOf } from './values';

/** What a PSBT says that one input spends. */
export interface StatedOutput {
  output: TxOutput | null;
  /** Whether `output` comes from a previous transaction that hashes to the input's txid. */
  proven: boolean;
  /** How the PSBT contradicts itself about this input, to follow the words "Input 1". */
  contradiction: string | null;
}

const PREVIOUS: Subject = { code: PSBT.code, name: 'PSBT, for a previous transaction in it is damaged' };

export function sameOutput(a: TxOutput, b: TxOutput): boolean {
  return a.sats === b.sats && equalBytes(a.script, b.script);
}

interface Previous {
  bytes: Uint8Array;
  /** Only those that the PSBT spends, so that memory follows the inputs and not their ancestors. */
  outputs: Map<number, TxOutput | undefined>;
}

export function statedOutputs(psbt: Psbt): StatedOutput[] {
  const wanted = new Map<string, number[]>();
  for (const { txid, vout } of psbt.tx.inputs) {
    if (!wanted.get(txid)?.push(vout)) wanted.set(txid, [vout]);
  }
  // Hundreds of coins may come from one large transaction, which is then parsed and hashed once.
  const seen = new Map<string, Previous>();
  const previousOf = (txid: string, bytes: Uint8Array): Previous | null => {
    const known = seen.get(txid);
    if (known && equalBytes(known.bytes, bytes)) return known;
    const tx = readTransaction(new ByteReader(bytes, PREVIOUS));
    if (txidOf(tx) !== txid) return null;
    const outputs = known?.outputs ?? new Map(must(wanted.get(txid)).map((vout) => [vout, tx.outputs[vout]]));
    seen.set(txid, { bytes, outputs });
    return { bytes, outputs };
  };

  return psbt.tx.inputs.map(({ txid, vout }, index) => {
    const fields = must(psbt.inputs[index]);
    const claimed = witnessUtxoOf(fields);
    const bytes = fieldValue(fields, INPUT.previousTransaction);
    if (!bytes) return { output: claimed, proven: false, contradiction: null };
    const previous = previousOf(txid, bytes);
    if (!previous) {
      return { output: claimed, proven: false, contradiction: 'comes with a previous transaction that is not its own' };
    }
    const output = previous.outputs.get(vout);
    if (!output) {
      return { output: claimed, proven: false, contradiction: 'spends an output that its previous transaction lacks' };
    }
    const agrees = !claimed || sameOutput(claimed, output);
    const contradiction = agrees ? null : 'states another amount or address than its previous transaction shows';
    return { output, proven: true, contradiction };
  });
}

/** The fee by the PSBT's own word; null if an amount is missing or contradicted. */
export function statedFeeSats(psbt: Psbt): number | null {
  let sats = 0;
  for (const { output, contradiction } of statedOutputs(psbt)) {
    if (!output || contradiction) return null;
    sats += output.sats;
  }
  const feeSats = sats - totalSats(psbt.tx.outputs);
  return psbt.inputs.length > 0 && feeSats >= 0 && Number.isSafeInteger(sats) ? feeSats : null;
}
