import { type Dispatch, type SetStateAction, useEffect, useState } from 'react';

const kept = new Map<string, unknown>();

/** State that outlives its screen, in memory only. With `afresh`, what was kept is dropped for `initial`. */
export function useKept<T>(key: string, initial: () => T, afresh = false): [T, Dispatch<SetStateAction<T>>] {
  const [value, setValue] = useState<T>(() => (!afresh && kept.has(key) ? (kept.get(key) as T) : initial()));
  useEffect(() => void kept.set(key, value), [key, value]);
  return [value, setValue];
}

/** With no key, all of it: nothing typed stays in the window once the store locks. */
export function forgetKept(key?: string): void {
  if (key === undefined) kept.clear();
  else kept.delete(key);
}
