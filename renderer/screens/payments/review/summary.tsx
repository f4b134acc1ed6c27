import { hex } from '@scure/base';
import { BookUser } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Review, ReviewOutput } from '../../../../shared/api/payments';
import type { Finding } from '../../../../shared/findings';
import { count } from '../../../../shared/words';
import { Address, Amount, Badge, Card, Code, Fiat, Terms, UserText, useShowMore } from '../../../components';
import { bytesText } from '../../../state/files';
import { formatFeeRate } from '../../../state/numbers';
import { entryOf, isBlocked, isPending, leavingSats, outputsIn, sumOf } from '../status';

const MARKS: Record<string, { tone: 'danger' | 'warn'; words: string }> = {
  'false-change': { tone: 'danger', words: 'Poses as your change' },
  'lookalike-address': { tone: 'warn', words: 'Looks like another address' },
  'duplicate-payment': { tone: 'warn', words: 'In another payment too' },
  'repeated-recipient': { tone: 'warn', words: 'Listed twice' },
  'unknown-script': { tone: 'warn', words: 'Anyone could take it' },
  'dust-output': { tone: 'warn', words: 'Too small to spend' },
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
                <span className="sr-only">In your address book as</span> <UserText>{output.contact}</UserText>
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
          'A script that has no address'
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
    if (incoming) return [review.status === 'conflicted' ? 'Would have received' : 'This wallet receives', -leaving];
    if (paid.length === 0) return ['Moves within this wallet', sumOf(kept)];
    const lapsed =
      entryOf(review)?.state === 'ruled-out' ? 'This version would have paid' : 'This version can still pay';
    const verb = isPending(review) ? 'You are paying' : review.status === 'conflicted' ? lapsed : 'You paid';
    if (isBlocked(review)) return ['This would pay', paidSats];
    if (review.origin === 'payjoin-proposal') return [verb, paidSats - sumOf(foreign)];
    return [paid.length > 1 ? `${verb} ${count(paid.length, 'recipient')}` : verb, paidSats];
  }
  const [words, sats] = headline();
  const payee = incoming
    ? 'Back to the sender'
    : review.origin === 'payjoin-proposal'
      ? 'To the receiver, together with what they put in'
      : 'To';
  const keptNote = incoming
    ? 'Your own coin and the payment, at an address proven to be this wallet’s'
    : 'Change, to an address proven to be this wallet’s';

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
          <Line key={data} term="Public note" note={data && noteOf(data)}>
            {burnt > 0 && <Amount sats={burnt} />}
          </Line>
        ))}
        <Line term="Network fee" note={feeRateSatPerVb !== null && formatFeeRate(feeRateSatPerVb)}>
          {feeSats === null ? <Badge tone="warn">Unknown</Badge> : <Amount sats={feeSats} />}
        </Line>
        {foreign.length > 0 && (
          <Line term="Put in by others" note={`${count(foreign.length, 'coin')} from outside this wallet`}>
            {foreign.some((input) => input.sats === null) ? (
              <Badge tone="warn">Unknown</Badge>
            ) : (
              <Amount sats={sumOf(foreign)} />
            )}
          </Line>
        )}
        {paid.length > 0 && (
          <Line term="Comes back to you" note={kept.length > 0 ? keptNote : 'No change'}>
            <Amount sats={sumOf(kept)} />
          </Line>
        )}
        <Line term={leaving < 0 ? 'The wallet gains in all' : 'Leaves the wallet in all'}>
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
