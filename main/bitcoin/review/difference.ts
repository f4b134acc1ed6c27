import { formatSats } from '../../../shared/amounts';
import type { Network } from '../../../shared/networks';
import { scriptToAddress } from '../address';
import { toHex } from '../hash';
import { outpointOf, type Transaction, type TxOutput } from '../transaction/transaction';

function missingFrom<T>(these: readonly T[], those: readonly T[], idOf: (item: T) => string): T[] {
  const left = new Map<string, number>();
  for (const item of those) left.set(idOf(item), (left.get(idOf(item)) ?? 0) + 1);
  return these.filter((item) => {
    const count = left.get(idOf(item)) ?? 0;
    left.set(idOf(item), count - 1);
    return count <= 0;
  });
}

/** How `other` differs from the approved transaction, the money first. Each starts with "it" or "its". */
export function differences(approved: Transaction, other: Transaction, network: Network): string[] {
  const outputId = ({ sats, script }: TxOutput): string => `${sats} ${toHex(script)}`;
  const paid = ({ sats, script }: TxOutput): string =>
    `${formatSats(sats)} to ${scriptToAddress(script, network) ?? 'a script with no address'}`;
  const sequences = new Map(approved.inputs.map((input) => [outpointOf(input), input.sequence]));
  const resequenced = other.inputs.some(
    (input) => (sequences.get(outpointOf(input)) ?? input.sequence) !== input.sequence,
  );
  const found = [
    ...missingFrom(other.outputs, approved.outputs, outputId).map((output) => `it pays ${paid(output)}`),
    ...missingFrom(approved.outputs, other.outputs, outputId).map((output) => `it does not pay ${paid(output)}`),
    ...missingFrom(other.inputs, approved.inputs, outpointOf).map((input) => `it spends ${outpointOf(input)}`),
    ...missingFrom(approved.inputs, other.inputs, outpointOf).map((input) => `it does not spend ${outpointOf(input)}`),
  ];
  if (other.locktime !== approved.locktime) found.push(`its locktime is ${other.locktime}, not ${approved.locktime}`);
  if (other.version !== approved.version) found.push(`its version is ${other.version}, not ${approved.version}`);
  if (resequenced) found.push('its inputs have other sequence numbers');
  return found.length > 0 ? found : ['its inputs or outputs are in another order'];
}
