import { hex } from '@scure/base';
import { BookUser } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Review, ReviewOutput } from '../../../../shared/api/payments';
import type { Finding } from '../../../../shared/findings';
import { Address, Amount, Badge, Card, Code, Fiat, Terms, UserText, useShowMore } from '../../../components';
import { t } from '../../../language';
import { bytesText } from '../../../state/files';
import { formatFeeRate } from '../../../state/numbers';
import { entryOf, isBlocked, isPending, leavingSats, outputsIn, sumOf } from '../status';

const MARKS: Record<string, { tone: 'danger' | 'warn'; words: string }> = {
  'false-change': { tone: 'danger', words: t('Poses as your change') },
  'lookalike-address': { tone: 'warn', words: t('Looks like another address') },
  'duplicate-payment': { tone: 'warn', words: t('In another payment too') },
  'repeated-recipient': { tone: 'warn', words: t('Listed twice') },
  'unknown-script': { tone: 'warn', words: t('Anyone could take it') },
  'dust-output': { tone: 'warn', words: t('Too small to spend') },
};

function Recipient({
  output,
  findings,
  alone,
}: {
  output: ReviewOutput;
  findings: Finding[];
  alone: boolean;
}): ReactElement {
  const marks = findings.flatMap(({ code }) => MARKS[code] ?? []);
  return (
    <li className="recipient">
      <div className="grow stack gap-1">
        {(output.label || output.contact || marks.length > 0) && (
          <div className="row gap-2 strong" data-wrap>
            {output.contact && (
              <Badge tone="accent" icon={BookUser}>
                <span className="sr-only">{t('In your address book as')}</span> <UserText>{output.contact}</UserText>
              </Badge>
            )}
            {output.label && <UserText>{output.label}</UserText>}
            {marks.map(({ tone, words }) => (
              <Badge key={words} tone={tone}>
                {words}
              </Badge>
            ))}
          </div>
        )}
        {output.address ? (
          <Address
            value={output.address}
            size={alone ? 'large' : undefined}
            differsFrom={findings.find(({ resembles }) => resembles)?.resembles}
          />
        ) : (
          t('A script that has no address')
        )}
      </div>
      {!alone && (
        <span className="strong">
          <Amount sats={output.sats} both />
        </span>
      )}
    </li>
  );
}

function Line({ term, note, children }: { term: string; note?: ReactNode; children: ReactNode }): ReactElement {
  return (
    <div>
      <dt>
        {term}
        {note && <span className="choice-text"> {note}</span>}
      </dt>
      <dd>{children}</dd>
    </div>
  );
}

function noteOf(dataHex: string): ReactElement {
  const text = bytesText(hex.decode(dataHex));
  return /[\p{C}\ufffd]/u.test(text) ? <Code value={dataHex} /> : <UserText>{`“${text}”`}</UserText>;
}

/** Who gets how much, what it costs, and what comes back. */
export function Summary({ review }: { review: Review }): ReactElement {
  const { feeSats, feeRateSatPerVb } = review;
  const incoming = review.origin === 'payjoin-receive';
  const findingsAt = new Map<number | undefined, Finding[]>();
  for (const finding of review.findings) {
    findingsAt.set(finding.outputIndex, [...(findingsAt.get(finding.outputIndex) ?? []).slice(0, 9), finding]);
  }
  // Outputs are shuffled in the transaction. Those with something wrong come first, so that a long batch cannot hide one.
  const paid = review.outputs
    .map((output, index) => ({ output, index, findings: findingsAt.get(index) ?? [] }))
    .filter(({ output }) => output.role === 'payment')
    .sort((a, b) => gravity(b.findings) - gravity(a.findings) || b.output.sats - a.output.sats);
  const [shown, more] = useShowMore(paid, 8);
  const kept = outputsIn(review, 'change', 'self');
  const paidSats = sumOf(outputsIn(review, 'payment'));
  const foreign = review.inputs.filter(({ ours }) => !ours);
  const leaving = leavingSats(review);

  function headline(): [words: string, sats: number] {
    if (incoming)
      return [review.status === 'conflicted' ? t('Would have received') : t('This wallet receives'), -leaving];
    if (paid.length === 0) return [t('Moves within this wallet'), sumOf(kept)];
    const lapsed =
      entryOf(review)?.state === 'ruled-out' ? t('This version would have paid') : t('This version can still pay');
    const verb = isPending(review) ? t('You are paying') : review.status === 'conflicted' ? lapsed : t('You paid');
    if (isBlocked(review)) return [t('This would pay'), paidSats];
    if (review.origin === 'payjoin-proposal') return [verb, paidSats - sumOf(foreign)];
    return [
      paid.length > 1
        ? `${verb} ${t('{paid, plural, one {# recipient} other {# recipients}}', { paid: paid.length })}`
        : verb,
      paidSats,
    ];
  }
  const [words, sats] = headline();
  const payee = incoming
    ? t('Back to the sender')
    : review.origin === 'payjoin-proposal'
      ? t('To the receiver, together with what they put in')
      : t('To');
  const keptNote = incoming
    ? t('Your own coin and the payment, at an address proven to be this wallet’s')
    : t('Change, to an address proven to be this wallet’s');

  return (
    <Card>
      <div>
        <h2 className="summary-heading">{words}</h2>
        <Amount sats={sats} size="large" both />
        <Fiat sats={sats} />
      </div>
      {paid.length > 0 && (
        <div className="stack gap-1">
          <h3 className="summary-heading">{payee}</h3>
          <ul className="list recipients">
            {shown.map(({ output, index, findings }) => (
              <Recipient
                key={index}
                output={output}
                findings={findings}
                alone={paid.length === 1 && foreign.length === 0}
              />
            ))}
          </ul>
          {more}
        </div>
      )}
      <dl className="summary-lines">
        {outputsIn(review, 'data').map(({ data, sats: burnt }) => (
          <Line key={data} term={t('Public note')} note={data && noteOf(data)}>
            {burnt > 0 && <Amount sats={burnt} />}
          </Line>
        ))}
        <Line term={t('Network fee')} note={feeRateSatPerVb !== null && formatFeeRate(feeRateSatPerVb)}>
          {feeSats === null ? <Badge tone="warn">{t('Unknown')}</Badge> : <Amount sats={feeSats} />}
        </Line>
        {foreign.length > 0 && (
          <Line
            term={t('Put in by others')}
            note={t('{foreign, plural, one {# coin} other {# coins}} from outside this wallet', {
              foreign: foreign.length,
            })}
          >
            {foreign.some((input) => input.sats === null) ? (
              <Badge tone="warn">{t('Unknown')}</Badge>
            ) : (
              <Amount sats={sumOf(foreign)} />
            )}
          </Line>
        )}
        {paid.length > 0 && (
          <Line term={t('Comes back to you')} note={kept.length > 0 ? keptNote : t('No change')}>
            <Amount sats={sumOf(kept)} />
          </Line>
        )}
        <Line term={leaving < 0 ? t('The wallet gains in all') : t('Leaves the wallet in all')}>
          <Amount sats={Math.abs(leaving)} />
        </Line>
      </dl>
      <Terms of={['change', 'fee', 'psbt']} />
    </Card>
  );
}

function gravity(findings: Finding[]): number {
  return Math.max(0, ...findings.map(({ severity }) => ({ block: 2, warn: 1, info: 0 })[severity]));
}
