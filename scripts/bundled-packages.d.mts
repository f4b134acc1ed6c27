import type { Plugin } from 'vite';

export function bundledPackages(): { collect: Plugin; write: Plugin };
