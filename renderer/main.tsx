import './styles/index.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { must } from '../shared/errors';
import { App } from './app';
import { followChanges, queryClient } from './state/api';
import { followTheme } from './state/preferences';
import { followSession } from './state/session';

followTheme();
followChanges();
followSession();

createRoot(must(document.getElementById('root'))).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
