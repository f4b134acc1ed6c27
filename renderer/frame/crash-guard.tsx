import { Bug } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button, EmptyState } from '../components';
import { t } from '../language';
import { navigate } from '../state/navigation';

/** A fault in drawing one screen must not leave a blank window. React has already written it to the console. */
export class CrashGuard extends Component<{ children: ReactNode }, { crashed: boolean }> {
  override state = { crashed: false };

  static getDerivedStateFromError(): { crashed: boolean } {
    return { crashed: true };
  }

  override render(): ReactNode {
    if (!this.state.crashed) return this.props.children;
    const startOver = (): void => {
      navigate({ screen: 'home' });
      this.setState({ crashed: false });
    };
    return (
      <EmptyState
        icon={Bug}
        title={t('This screen could not be shown')}
        action={<Button onClick={startOver}>{t('Go back')}</Button>}
      >
        {t('That is a fault in Quorate. Your wallets and payments are stored, and are not affected.')}
      </EmptyState>
    );
  }
}
