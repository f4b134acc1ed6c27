import { BRANCHES, type Place } from '../../../shared/policy';
import { HARDENED } from '../keys/path';
import { INPUT, type Psbt } from '../psbt/psbt';
import { readOrigin } from '../psbt/values';
import type { Wallet } from '../wallet';
import { fillKeys, type Help, KEY_BYTES } from './jobs';
import { abandon, answerAt, newSlots } from './slots';

const nameOf = ({ branch, index }: Place): string => `${branch} ${index}`;

/** Where each input says that it is. A false hint costs one derivation, and changes no result. */
function hintedPlaces(wallet: Wallet, { inputs }: Psbt): Map<string, Place> {
  const branchSteps = BRANCHES.map((branch) => wallet.outputAt({ branch, index: 0 }).keys.at(-1)?.steps.at(-2));
  const places = new Map<string, Place>();
  for (const fields of inputs) {
    const hint = fields.findLast(({ type }) => type === INPUT.derivation || type === INPUT.tapDerivation);
    const path = hint ? readOrigin(hint.value, hint.type === INPUT.tapDerivation).path : [];
    const [branch, index] = [BRANCHES[branchSteps.indexOf(path.at(-2))], path.at(-1) ?? HARDENED];
    if (branch && index < HARDENED) places.set(nameOf({ branch, index }), { branch, index });
  }
  return places;
}

/** The same wallet, while another thread derives its keys for the PSBT's inputs. `stop` ends that thread's work. */
export function deriveAhead(wallet: Wallet, psbt: Psbt, help: Help): { wallet: Wallet; stop(): void } {
  const hinted = hintedPlaces(wallet, psbt);
  const places = [...hinted.values()];
  const rows = new Map([...hinted.keys()].map((name, row) => [name, row]));
  const keyCount = wallet.publicKeysAt({ branch: 'receive', index: 0 }).length;
  const slots = newSlots(places.length, keyCount * KEY_BYTES);
  help({ kind: 'keys', descriptor: wallet.descriptor, network: wallet.network, places, slots });

  const fill = fillKeys(wallet, places);
  const outputAt: Wallet['outputAt'] = (place) => {
    const row = rows.get(nameOf(place));
    if (row === undefined) return wallet.outputAt(place);
    const slot = answerAt(slots, row, fill);
    const publicKeys: Uint8Array[] = [];
    for (let at = 0; at < slot.length; at += KEY_BYTES) publicKeys.push(slot.slice(at, at + KEY_BYTES));
    return wallet.outputOf(place, publicKeys);
  };
  return { wallet: { ...wallet, outputAt }, stop: () => abandon(slots) };
}
