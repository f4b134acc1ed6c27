/** Devices take short ASCII names, and some keep their wallets by name. */
import { asciiName } from './text';

const TAG_LENGTH = 4;

function letterCount(text: string): number {
  return text.normalize('NFKD').match(/\p{L}/gu)?.length ?? 0;
}

/** The name as far as the device can spell it. One that would lose most of its letters is named by the wallet's id. */
export function spellOnDevice(name: string, walletId: string, maxLength: number): string {
  const latin = asciiName(name, Number.POSITIVE_INFINITY, '');
  const readable = latin !== '' && 2 * letterCount(latin) >= letterCount(name);
  return asciiName(readable ? latin : `Wallet ${walletId} ${latin}`, maxLength);
}

/** Jade stores a space as an underscore, and memory cards ignore case. */
const folded = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]+/g, ' ');

/** The same, ending in a part of the wallet's id where one of `otherNames` would look alike on the device. */
export function nameOnDevice(name: string, walletId: string, maxLength: number, otherNames: readonly string[]): string {
  const spelled = spellOnDevice(name, walletId, maxLength);
  if (!otherNames.some((other) => folded(asciiName(other, maxLength, '')) === folded(spelled))) return spelled;
  return `${asciiName(spelled, maxLength - TAG_LENGTH - 1)} ${walletId.slice(0, TAG_LENGTH)}`;
}
