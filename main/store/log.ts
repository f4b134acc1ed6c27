export interface Log {
  /** `event` is a fixed phrase. Of an error, only its code and where it was thrown are written. */
  note(event: string, error?: unknown): void;
}
