import { CircleHelp } from 'lucide-react';
import { type ReactElement, useId, useState } from 'react';
import { t } from '../language';

export const GLOSSARY = {
  cosigner: {
    question: t('What is a cosigner?'),
    answer: t(
      'One of the keys of a shared wallet, and whoever holds it. It lives on a signing device, or as secret words. A payment needs the signatures of several cosigners, so no single one can take the money, and losing one need not lose it.',
    ),
  },
  descriptor: {
    question: t('What is a descriptor?'),
    answer: t(
      'One line of text that lists all of a wallet’s public keys and its rules. It cannot spend, but without it the keys alone may not find the money. The recovery kit holds a copy.',
    ),
  },
  psbt: {
    question: t('What is a PSBT?'),
    answer: t(
      'A payment that is not fully signed yet, as a file or a QR code. It goes to each cosigner, and comes back with their signature. It holds no secret key.',
    ),
  },
  change: {
    question: t('What is change?'),
    answer: t(
      'A coin is always spent whole, like a banknote. What the recipient and the fee do not take comes back to a new address of your own wallet. Quorate proves that this address is yours.',
    ),
  },
  coin: {
    question: t('What is a coin?'),
    answer: t(
      'Each payment that you receive stays a separate piece, called a coin. Spending several together shows everyone that they have one owner.',
    ),
  },
  fee: {
    question: t('What is a fee rate?'),
    answer: t(
      'Miners charge by the size of a payment, not by its amount. The rate is in sats for each virtual byte (sat/vB). A higher one confirms sooner, and you can raise it later.',
    ),
  },
  address: {
    question: t('What is an address?'),
    answer: t(
      'Where bitcoin is sent, like an account number. A wallet has as many as it needs. A payment to a wrong address cannot be called back.',
    ),
  },
  lock: {
    question: t('What is a time lock?'),
    answer: t(
      'A rule that lets other keys spend a coin once it has not moved for a set time, or after a set date. It is counted in blocks, so its date is an estimate. Waiting loses nothing.',
    ),
  },
} as const;

export type Term = keyof typeof GLOSSARY;

/** The hard words of a screen, each a press away from its meaning. */
export function Terms({ of }: { of: readonly Term[] }): ReactElement {
  const [open, setOpen] = useState<Term | null>(null);
  const answerId = useId();
  return (
    <div className="terms small">
      {of.map((term) => (
        <button
          key={term}
          type="button"
          aria-expanded={open === term}
          aria-controls={open === term ? answerId : undefined}
          onClick={() => setOpen(open === term ? null : term)}
        >
          <CircleHelp aria-hidden />
          {GLOSSARY[term].question}
        </button>
      ))}
      {open && (
        <p id={answerId} className="well">
          {GLOSSARY[open].answer}
        </p>
      )}
    </div>
  );
}
