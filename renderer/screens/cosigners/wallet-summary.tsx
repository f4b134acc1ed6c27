import type { ReactElement } from 'react';
import type { WalletPreview } from '../../../shared/api/wallets';
import { Address, Card, Code, Disclosure, Facts, Findings, UserText } from '../../components';
import { said, t } from '../../language';
import { DeviceTile } from './device-tile';
import { PolicyTimeline } from './policy-timeline';
import { SCRIPT_TYPE_WORDS } from './script-types';
import { deviceOf } from './standing';

export function PolicyCard({ wallet }: { wallet: WalletPreview }): ReactElement {
  const shortId = (
    <>
      <Code value={wallet.shortId} />{' '}
      <div className="muted small">{t('Every cosigner’s Quorate shows the same one.')}</div>
    </>
  );
  const addressType = (
    <>
      {SCRIPT_TYPE_WORDS[wallet.scriptType].label}
      {wallet.noKeyPath && (
        <div className="muted small">{t('No key path: no single key can get round these rules.')}</div>
      )}
    </>
  );
  return (
    <Card title={t('Who can spend')}>
      <PolicyTimeline paths={wallet.paths} />
      <div className="well">
        <Facts
          items={[
            [t('Wallet ID'), shortId],
            [t('Address type'), addressType],
            [t('First address'), <Address key="first" value={wallet.firstAddress} />],
          ]}
        />
      </div>
      <Disclosure summary={t('The descriptor: this wallet as one line of text')}>
        <Code value={wallet.descriptor} copy label={t('Copy the descriptor')} />
      </Disclosure>
    </Card>
  );
}

/** A wallet that is about to be created or imported. */
export function WalletSummary({ wallet }: { wallet: WalletPreview }): ReactElement {
  return (
    <>
      <Findings findings={wallet.findings} />
      <PolicyCard wallet={wallet} />
      <Card title={t('Keys')} flush>
        <ul className="list">
          {wallet.cosigners.map((cosigner) => (
            <li key={cosigner.keyIndex} className="list-row">
              <DeviceTile device={deviceOf(cosigner).id} />
              <div className="grow">
                <div className="strong">
                  <UserText>{cosigner.name}</UserText>
                </div>
                <div className="muted small">
                  {t('{title} · fingerprint {fingerprint} · {path}', {
                    title: said(deviceOf(cosigner).title),
                    fingerprint: cosigner.fingerprint,
                    path: cosigner.path,
                  })}
                </div>
              </div>
            </li>
          ))}
        </ul>
      </Card>
    </>
  );
}
