/** What has come in from outside and waits its turn. */
import type { OutFile } from '../../shared/api/define';
import { sharedValue } from './value';

export interface Arrival {
  id: string;
  given: File | OutFile;
  /** It came together with one before it. */
  follows: boolean;
}

/** For Import, which takes them one at a time. */
export const arrivals = sharedValue<Arrival[]>([]);

/** Cosigners' keys that came through Import, each for the next empty seat of set-up. */
export const waitingKeys = sharedValue<OutFile[]>([]);

export function importAll(files: readonly (File | OutFile)[]): void {
  arrivals.set([...arrivals.get(), ...files.map((given, at) => ({ id: crypto.randomUUID(), given, follows: at > 0 }))]);
}
