import type { PathView, WalletPreview, WalletView } from '../../../shared/api/wallets';
import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { describeWhen, describeWho, signaturesNeeded, summarisePaths } from '../../../shared/policy-words';
import { walletFindings } from '../../bitcoin/descriptor/findings';
import { policyShapeOf, walletDeviceFindings } from '../../bitcoin/devices/fit';
import type { Wallet } from '../../bitcoin/wallet';
import type { Reader } from '../../store/records';
import { softwareKeyNames } from '../keys/software';
import { disputeFindings, openDisputes } from './disputes';
import {
  type CosignerRecord,
  listWalletRecords,
  namesByKeyIndex,
  type StoredWallet,
  shortIdOf,
  type WalletRecord,
} from './record';
import { successorOf } from './replaced';

/** Six months. */
const CHECK_INTERVAL_MS = 183 * 86_400_000;

/** `names` is by key index. */
function pathViews(wallet: Wallet, names: readonly string[]): PathView[] {
  return wallet.paths.map((path) => {
    const keyIndexes = new Set(path.groups.flatMap((group) => group.keyIndexes));
    return {
      ...path,
      threshold: signaturesNeeded(path),
      fingerprints: [...keyIndexes].map((index) => must(wallet.keys[index]).fingerprint),
      who: describeWho(path, names),
      when: describeWhen(path),
    };
  });
}

/** The stored wallets that have the same addresses as `wallet`. `all` spares reading them again. */
export async function copiesOf(reader: Reader, wallet: Wallet, all?: readonly WalletRecord[]): Promise<WalletRecord[]> {
  return (all ?? (await listWalletRecords(reader))).filter((record) => shortIdOf(record) === wallet.id);
}

function copyFinding({ name }: WalletRecord): Finding {
  return {
    code: 'duplicate-wallet',
    severity: 'warn',
    message: `This is the same wallet as "${name}". Both show the same coins, and may hand out the same address. Use only one.`,
  };
}

/** `stored` is left out for a wallet that is not yet in the store. */
export async function walletPreview(
  reader: Reader,
  wallet: Wallet,
  cosigners: readonly CosignerRecord[],
  stored?: WalletRecord,
  all?: readonly WalletRecord[],
): Promise<WalletPreview> {
  const names = namesByKeyIndex(wallet, cosigners);
  const softwareKeys = await softwareKeyNames(reader, wallet);
  const copies = (await copiesOf(reader, wallet, all)).filter(({ id }) => id !== stored?.id);
  const onDevices = cosigners.filter(({ keyIndex }) => !softwareKeys[keyIndex]);
  const now = Date.now();
  return {
    descriptor: wallet.descriptor,
    shortId: wallet.id,
    scriptType: wallet.scriptType,
    threshold: wallet.multisig?.threshold ?? null,
    summary: summarisePaths(wallet.paths),
    cosigners: cosigners.map((cosigner) => {
      const { fingerprint, path, xpub } = must(wallet.keys[cosigner.keyIndex]);
      const checkDue = now - (cosigner.checkedAt ?? stored?.createdAt ?? now) > CHECK_INTERVAL_MS;
      return { ...cosigner, fingerprint, path, xpub, softwareKey: softwareKeys[cosigner.keyIndex] ?? null, checkDue };
    }),
    noKeyPath: wallet.keys.some(({ unspendable }) => unspendable),
    shape: policyShapeOf(wallet),
    paths: pathViews(wallet, names),
    firstAddress: wallet.addressAt({ branch: 'receive', index: 0 }),
    findings: [
      ...walletFindings(wallet, names),
      ...walletDeviceFindings(wallet, onDevices),
      ...copies.map(copyFinding),
    ],
  };
}

export async function walletView(
  reader: Reader,
  { record, wallet }: StoredWallet,
  all?: readonly WalletRecord[],
): Promise<WalletView> {
  const { id, name, createdAt, descriptorSavedAt } = record;
  const preview = await walletPreview(reader, wallet, record.cosigners, record, all);
  const disputes = await openDisputes(reader, id);
  const findings = [...disputeFindings(record, disputes), ...preview.findings];
  const replaced = record.replaced
    ? { ...record.replaced, walletId: (await successorOf(reader, record))?.id ?? null }
    : null;
  const kitPrintedAt = record.kitPrintedAt ?? null;
  return { id, name, createdAt, descriptorSavedAt, kitPrintedAt, replaced, ...preview, findings, disputes };
}
