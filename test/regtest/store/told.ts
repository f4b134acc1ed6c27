import { expect } from 'vitest';

/** What Quorate has acknowledged of one kind of write, by names that the test chose. Undefined means absent. */
export class Told {
  facts = new Map();
  acknowledged = 0;
  /** The step that was under way, which may or may not have been stored. */
  private open = null;

  /** `call` is to make `name` read as `value`. */
  async step(name: string, value, call) {
    this.open = { name, value };
    const answer = await call();
    this.facts.set(name, value);
    this.open = null;
    this.acknowledged++;
    return answer;
  }

  /** For a step that was refused, and so must have changed nothing. */
  withdraw() {
    this.open = null;
  }

  living(): string[] {
    return [...this.facts].filter(([, value]) => value !== undefined).map(([name]) => name);
  }

  check(kind: string, stored) {
    if (this.open && stored[this.open.name] === this.open.value) this.facts.set(this.open.name, this.open.value);
    this.open = null;
    const names = [...this.facts.keys()];
    expect(Object.fromEntries(names.map((name) => [name, stored[name]])), kind).toEqual(Object.fromEntries(this.facts));
  }
}
