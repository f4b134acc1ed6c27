/**
 * MuSig2's secret nonces, between its two rounds. Two shares from one nonce give away the key, and anything written
 * down can come back from a backup, unused. So they live in this memory alone, and each is handed out once.
 */
export class SecretNonces {
  /** Truly private, so that no log or error can print them. */
  readonly #secrets = new Map<string, Uint8Array>();

  /** Keeps the very buffer, so that there is no second copy to wipe. */
  keep(name: string, secret: Uint8Array): void {
    this.#secrets.set(name, secret);
  }

  has(name: string): boolean {
    return this.#secrets.has(name);
  }

  /** Forgets it before it is used, so that no failure can leave it here. */
  take(name: string): Uint8Array | undefined {
    const secret = this.#secrets.get(name);
    this.#secrets.delete(name);
    return secret;
  }

  wipe(): void {
    for (const secret of this.#secrets.values()) secret.fill(0);
    this.#secrets.clear();
  }
}
