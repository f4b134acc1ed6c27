/** Bitcoin Core: what `listdescriptors` prints, and what `importdescriptors` takes. */
import { BRANCHES } from '../../../shared/policy';
import { countOf, fieldOf, listOf, textOf } from '../text/json';
import { walletInText } from './descriptor';
import { jsonText, severalWallets, type WalletExport, type WalletReader } from './file';

/** Core's own default for how far past the last used address it watches. */
const LOOKAHEAD = 1000;
const GENESIS_TIME = 1_231_006_505;
const SINGLE_KEY = /^(?:pkh|wpkh|sh\(wpkh|combo|addr|raw|rawtr)\(|^tr\([^,]*$/;

function entriesOf(json: unknown): unknown[] {
  const list = Array.isArray(json) ? json : listOf(fieldOf(json, 'result') ?? json, 'descriptors');
  return list.filter((entry) => textOf(entry, 'desc') !== null);
}

/** Those that pass `test`, unless none does. */
function preferring(entries: unknown[], test: (entry: unknown) => boolean): unknown[] {
  return entries.some(test) ? entries.filter(test) : entries;
}

export const coreReader: WalletReader = {
  recognises: ({ json }) => entriesOf(json).length > 0,
  read({ json }, network) {
    // A cosigner's wallet holds its own single-key descriptors beside the shared ones.
    const shared = preferring(entriesOf(json), (entry) => !SINGLE_KEY.test(textOf(entry, 'desc') ?? ''));
    const entries = preferring(shared, (entry) => fieldOf(entry, 'active') === true);
    const change = entries.filter((entry) => fieldOf(entry, 'internal') === true);
    const receive = entries.filter((entry) => fieldOf(entry, 'internal') !== true);
    if (change.length > 1 || receive.length > 2) throw severalWallets();
    const ordered = [...receive, ...change];
    const nextOf = (entry: unknown): number => countOf(entry, 'next_index', 'next') ?? 0;
    const time = Math.min(...ordered.map((entry) => countOf(entry, 'timestamp') ?? 0));
    return {
      format: 'core',
      wallet: walletInText(ordered.map((entry) => textOf(entry, 'desc')).join('\n\n'), network),
      name: textOf(json, 'wallet_name'),
      birthday: time > GENESIS_TIME && time <= Date.now() / 1000 ? { time } : null,
      nextIndex: { receive: nextOf(ordered[0]), change: nextOf(ordered[1]) },
    };
  },
};

export interface CoreImport {
  desc: string;
  timestamp: number;
  active: true;
  internal: boolean;
  range: [number, number];
  next_index: number;
}

/** One descriptor for each branch, since Core before 29 takes no multipath one. */
export function coreImports({ wallet, birthday, nextIndex }: WalletExport): CoreImport[] {
  return BRANCHES.map((branch) => ({
    desc: wallet.branchDescriptor(branch),
    // Core takes no height here. Zero scans the whole chain, which is slow but misses nothing.
    timestamp: birthday && 'time' in birthday ? birthday.time : 0,
    active: true,
    internal: branch === 'change',
    range: [0, nextIndex[branch] + LOOKAHEAD - 1],
    next_index: nextIndex[branch],
  }));
}

export function writeCore(details: WalletExport): string {
  return jsonText(coreImports(details));
}
