type Listener = (id: string) => void;

const byDatabase = new WeakMap<object, Map<string, LocalRevocations>>();

/** Tells this process's stores on one schema of each other's revocations, without the database. */
export class LocalRevocations {
  /** A store is here only while it holds or looks up a token, so an idle one can be collected. */
  readonly listeners: Set<Listener> = new Set();

  static of(database: object, schema: string): LocalRevocations {
    const bySchema = byDatabase.get(database) ?? new Map<string, LocalRevocations>();
    const shared = bySchema.get(schema) ?? new LocalRevocations();
    byDatabase.set(database, bySchema.set(schema, shared));
    return shared;
  }

  announce(id: string): void {
    for (const listener of this.listeners) listener(id);
  }

  /** Runs `work`, with the ids that are revoked from now until it has settled. */
  async during<T>(work: (revoked: ReadonlySet<string>) => Promise<T>): Promise<T> {
    const revoked = new Set<string>();
    const listener = (id: string): void => void revoked.add(id);
    this.listeners.add(listener);
    try {
      return await work(revoked);
    } finally {
      this.listeners.delete(listener);
    }
  }
}
