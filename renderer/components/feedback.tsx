import { CircleCheck, Info, type LucideIcon, OctagonAlert, TriangleAlert } from 'lucide-react';
import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import type { Finding, Severity } from '../../shared/findings';
import { plainLines } from '../../shared/text';
import { said, t } from '../language';
import { Button } from './button';
import { Row, Stack } from './layout';

export type Tone = 'info' | 'success' | 'warn' | 'danger';

const ICONS: Record<Tone, LucideIcon> = { info: Info, success: CircleCheck, warn: TriangleAlert, danger: OctagonAlert };

interface CalloutProps {
  tone?: Tone;
  title?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Callout({ tone = 'info', title, actions, children }: CalloutProps): ReactElement {
  const Icon = ICONS[tone];
  return (
    <div className={`callout tone-${tone}`} role={tone === 'danger' ? 'alert' : undefined}>
      <Icon aria-hidden />
      <div className="callout-content">
        <div className="callout-text">
          {title && <div className="strong">{title}</div>}
          {children}
        </div>
        {actions && <Row wrap>{actions}</Row>}
      </div>
    </div>
  );
}

interface ErrorNoteProps {
  error: { message: string } | null | undefined;
  onRetry?(): void;
}

export function ErrorNote({ error, onRetry }: ErrorNoteProps): ReactNode {
  const text = useRef<HTMLParagraphElement>(null);
  // In a long form or dialog, the note may appear out of sight of the button that was pressed.
  useEffect(() => void text.current?.closest('.callout')?.scrollIntoView({ block: 'nearest' }), [error?.message]);
  if (!error) return null;
  const retry = onRetry && (
    <Button size="small" onClick={onRetry}>
      {t('Try again')}
    </Button>
  );
  return (
    <Callout tone="danger" actions={retry}>
      <p ref={text} className="lines">
        {plainLines(error.message)}
      </p>
    </Callout>
  );
}

const SEVERITIES: { severity: Severity; tone: Tone; spoken: string }[] = [
  { severity: 'block', tone: 'danger', spoken: `${t('Blocked:')} ` },
  { severity: 'warn', tone: 'warn', spoken: `${t('Warning:')} ` },
  { severity: 'info', tone: 'info', spoken: `${t('Note:')} ` },
];

interface FindingsProps {
  findings: readonly Finding[];
  extra?(finding: Finding): ReactNode;
}

/** The gravest first. */
export function Findings({ findings, extra }: FindingsProps): ReactNode {
  if (findings.length === 0) return null;
  return (
    <Stack gap={2}>
      {SEVERITIES.flatMap(({ severity, tone, spoken }) =>
        findings
          .filter((finding) => finding.severity === severity)
          .map((finding) => (
            <Callout key={`${finding.inputIndex} ${finding.outputIndex} ${finding.message}`} tone={tone}>
              <p>
                <span className="sr-only">{spoken}</span>
                {plainLines(said(finding.message))}
              </p>
              {extra?.(finding)}
            </Callout>
          )),
      )}
    </Stack>
  );
}

interface BadgeProps {
  tone?: Tone | 'neutral' | 'accent';
  icon?: LucideIcon;
  children: ReactNode;
}

export function Badge({ tone = 'neutral', icon: Icon, children }: BadgeProps): ReactElement {
  return (
    <span className={`badge tone-${tone}`}>
      {Icon && <Icon aria-hidden />}
      {children}
    </span>
  );
}

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, action, children }: EmptyStateProps): ReactElement {
  return (
    <div className="empty">
      <span className="tile tone-neutral">
        <Icon aria-hidden />
      </span>
      <div className="empty-title">{title}</div>
      <div className="muted">{children}</div>
      {action && <Row>{action}</Row>}
    </div>
  );
}
