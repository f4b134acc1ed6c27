import type { App, Resource } from '../context';

/** The resources that are open, each made on first use. */
export class Resources {
  private readonly open = new Map<Resource<unknown>, unknown>();

  constructor(private readonly app: App) {}

  use<T>(resource: Resource<T>): T {
    if (!this.open.has(resource)) this.open.set(resource, resource.open(this.app));
    return this.open.get(resource) as T;
  }

  /** Newest first, as later ones lean on earlier ones. One that fails to close does not keep the store unlocked. */
  async close(lifetime: Resource<unknown>['lifetime']): Promise<void> {
    for (const [resource, value] of [...this.open].reverse()) {
      if (resource.lifetime !== lifetime) continue;
      this.open.delete(resource);
      try {
        await resource.close?.(value);
      } catch (error) {
        this.app.log.note('closing a resource failed', error);
      }
    }
  }
}
