import { useSyncExternalStore } from 'react';

export interface SharedValue<T> {
  get(): T;
  set(next: T): void;
  subscribe(listener: () => void): () => void;
}

/** State that lives outside the component tree, so that plain functions can change it. */
export function sharedValue<T>(initial: T): SharedValue<T> {
  let current = initial;
  const listeners = new Set<() => void>();
  return {
    get: () => current,
    set(next) {
      current = next;
      for (const listener of listeners) listener();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

export function useShared<T>(value: SharedValue<T>): T {
  return useSyncExternalStore(value.subscribe, value.get);
}
