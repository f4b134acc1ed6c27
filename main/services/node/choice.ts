import type { NodeStatus, SourceKind } from '../../../shared/api/node';
import type { Finding } from '../../../shared/findings';
import type { ChainSource, OpenOptions } from '../../chain/source';

/** A source that the settings name, and that has not been contacted. */
export interface SourceChoice {
  kind: SourceKind;
  address: string;
  /** What is amiss with the settings themselves. */
  findings: Finding[];
  open(options: OpenOptions): Promise<ChainSource>;
  /** Looks at each server's certificate, and sends nothing. */
  untrusted?(signal: AbortSignal): Promise<NodeStatus['certificates']>;
  /** For a source that keeps its connection: uses one of its own, and ends it. */
  tryOut?<T>(options: OpenOptions, work: (source: ChainSource) => Promise<T>): Promise<T>;
}
