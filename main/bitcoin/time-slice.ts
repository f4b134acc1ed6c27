/** Short, because several long loops may each take a slice before a waiting call is answered. */
const SLICE_MS = 8;

/** Lets a long loop give way to the window's other calls. `due` is cheap enough to ask at every step. */
export function timeSlice(): { due(): boolean; rest(): Promise<void> } {
  let since = performance.now();
  return {
    due: () => performance.now() - since > SLICE_MS,
    async rest() {
      await new Promise((resolve) => setImmediate(resolve));
      since = performance.now();
    },
  };
}
