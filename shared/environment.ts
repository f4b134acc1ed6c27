/** A process's variables. Shells pass them in, so that tests can give their own. */
export type Environment = Readonly<Record<string, string | undefined>>;
