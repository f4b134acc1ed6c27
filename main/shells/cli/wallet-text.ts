import type { PathView, WalletView } from '../../../shared/api/wallets';
import { isoDay } from '../../../shared/words';
import type { Output } from './context';
import { facts, findingsText, paragraphs, table } from './text';

export function pathsText(paths: PathView[]): string {
  return table([['Path', 'Who', 'When'], ...paths.map(({ index, who, when }) => [index, who, when])]);
}

export function showWallet(wallet: WalletView, advice = ''): Output {
  const cosigners = wallet.cosigners.map(({ keyIndex, name, fingerprint, path, confirmedAt, checkedAt, checkDue }) => [
    keyIndex,
    name,
    fingerprint,
    path,
    confirmedAt === null ? 'not yet' : isoDay(confirmedAt),
    `${checkedAt === null ? 'never' : isoDay(checkedAt)}${checkDue ? ' (check due)' : ''}`,
  ]);
  const script = `${wallet.scriptType}${wallet.noKeyPath ? ', no key path' : ''}`;
  return {
    json: wallet,
    text: paragraphs(
      facts({
        Wallet: wallet.name,
        Policy: `${wallet.summary} (${script})`,
        'Wallet id': wallet.shortId,
        'First address': wallet.firstAddress,
      }),
      table([['Cosigner', 'Name', 'Fingerprint', 'Path', 'Confirmed', 'Last signed'], ...cosigners]),
      pathsText(wallet.paths),
      `Descriptor\n${wallet.descriptor}`,
      findingsText(wallet.findings),
      advice,
    ),
  };
}
