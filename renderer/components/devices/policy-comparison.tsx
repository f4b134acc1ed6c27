import type { ReactElement, ReactNode } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { t } from '../../language';
import { Address, Code, UserText } from '..';

function Item({ title, note, children }: { title: string; note?: ReactNode; children: ReactNode }): ReactElement {
  return (
    <div>
      <dt>
        <span className="strong">{title}</span> {note && <span className="muted">{note}</span>}
      </dt>
      <dd>{children}</dd>
    </div>
  );
}

/** In the order, and under the headings, in which the Ledger shows them. */
export function PolicyComparison({ wallet, items }: { wallet: WalletView; items: string[] }): ReactElement {
  const [name = '', template = '', ...keys] = items;
  return (
    <>
      <p className="muted">
        {t(
          'This is what stops a tampered computer from swapping a key. Where you can, check each key against its own device or backup, and not only against this screen.',
        )}
      </p>
      <dl className="device-compare">
        <Item title={t('Account name')}>
          <Code value={name} />
        </Item>
        <Item title={t('Wallet policy')}>
          <Code value={template} />
        </Item>
        {keys.map((key, position) => {
          const cosigner = wallet.cosigners.find(({ xpub }) => key.endsWith(xpub));
          const xpubAt = key.indexOf(']') + 1;
          const note = cosigner ? <UserText>{cosigner.name}</UserText> : t('Held by nobody: taproot’s key path is off');
          return (
            <Item key={key} title={t('Key @{position}', { position })} note={note}>
              <div>
                <Code value={key.slice(0, xpubAt)} />
              </div>
              <Address value={key.slice(xpubAt)} />
            </Item>
          );
        })}
      </dl>
    </>
  );
}
