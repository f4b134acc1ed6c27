import { z } from 'zod';
import { collection, GLOBAL, type Records } from '../../store/records';

const DEFAULT_MINUTES = 10;
const CHECK_EVERY_MS = 5000;

const idleSetting = collection('idle-lock', z.object({ minutes: z.number() }));

export async function readIdleMinutes(store: Records): Promise<number> {
  return (await store.read((reader) => reader.get(idleSetting, GLOBAL, '')))?.minutes ?? DEFAULT_MINUTES;
}

export function writeIdleMinutes(store: Records, minutes: number): Promise<void> {
  return store.write((writer) => writer.put(idleSetting, GLOBAL, '', { minutes }));
}

/** Goes by the wall clock, since timers stand still while a laptop sleeps. */
export class IdleWatch {
  private activeAt = Date.now();
  private timer: NodeJS.Timeout | undefined;
  private check: (() => void) | undefined;

  start(minutes: number, onIdle: () => void): void {
    this.stop();
    if (minutes === 0) return;
    this.activeAt = Date.now();
    this.check = () => {
      if (Date.now() - this.activeAt < minutes * 60_000) return;
      this.stop();
      onIdle();
    };
    this.timer = setInterval(this.check, CHECK_EVERY_MS).unref();
  }

  /** The first touch after a long sleep locks, rather than putting the lock off. */
  touch(): void {
    this.check?.();
    this.activeAt = Date.now();
  }

  stop(): void {
    clearInterval(this.timer);
    this.check = undefined;
  }
}
