import { QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import type { ScriptType } from '../../../shared/policy';

export const HARDENED = 0x8000_0000;
/** An extended key holds its depth in one byte. */
const MAX_PATH_STEPS = 255;

export type HardenedMark = 'h' | "'";

/** Null unless `text` is one step, such as `0` or `48h`. */
export function readStep(text: string): number | null {
  const match = /^(\d{1,10})([hH']?)$/.exec(text);
  if (!match || Number(match[1]) >= HARDENED) return null;
  return Number(match[1]) + (match[2] ? HARDENED : 0);
}

export function parsePath(text: string): number[] {
  const trimmed = text.trim();
  if (/^[mM]?\/?$/.test(trimmed)) return [];
  const parts = trimmed.replace(/^[mM]?\//, '').split('/', MAX_PATH_STEPS + 1);
  const steps = parts.map(readStep).filter((step) => step !== null);
  if (steps.length < parts.length || steps.length > MAX_PATH_STEPS) {
    throw new QuorateError(
      'bad-path',
      'The derivation path is not valid. It should look like m/48h/0h/0h/2h, with each number below 2147483648.',
    );
  }
  return steps;
}

/** Each step after a slash, with no `m`. */
export function formatSteps(steps: readonly number[], mark: HardenedMark = 'h'): string {
  return steps.map((step) => (step >= HARDENED ? `/${step - HARDENED}${mark}` : `/${step}`)).join('');
}

export function formatPath(steps: readonly number[], mark: HardenedMark = 'h'): string {
  return `m${formatSteps(steps, mark)}`;
}

const BIP48_SCRIPT_STEP = { 'p2sh-p2wsh': 1, p2wsh: 2, p2tr: 3 };

/** Where signers keep a multisig account: BIP-45 for P2SH, which has no account number, and BIP-48 for the rest. */
export function accountPath(scriptType: ScriptType, network: Network, account = 0): string {
  if (scriptType === 'p2sh') return 'm/45h';
  return `m/48h/${NETWORK_FACTS[network].coinType}h/${account}h/${BIP48_SCRIPT_STEP[scriptType]}h`;
}
