/** A transaction in a node's mempool. */
export interface WaitingTransaction {
  vsize: number;
  feeSats: number;
  /** The ids of the waiting transactions that it spends from. */
  parents: readonly string[];
}

/** From Bitcoin Core 31 a node bounds each connected cluster; before that, each transaction's ancestors and descendants. */
export interface MempoolLimits {
  of: 'cluster' | 'lineage';
  count: number;
  vsize: number;
}

/** Bitcoin Core's defaults before version 31. No call reports them. */
export const LINEAGE_LIMITS: MempoolLimits = { of: 'lineage', count: 25, vsize: 101_000 };
