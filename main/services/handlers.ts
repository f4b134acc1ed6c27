import type { MethodName, methods } from '../../shared/api';
import type { Handlers } from './context';
import type { Session } from './session/session';

type AreaOf<Name> = Name extends `${infer Area}.${string}` ? Area : never;
export type Area = AreaOf<MethodName>;
type HandlersOf<Of extends Area> = Pick<Handlers<typeof methods, Session>, Extract<MethodName, `${Of}.${string}`>>;

/** Each area's service, loaded on first use so that a command pays only for what it needs. The type leaves no method out. */
export const SERVICES: { [Of in Area]: () => Promise<HandlersOf<Of>> } = {
  session: async () => (await import('./session/handlers')).sessionHandlers,
  node: async () => (await import('./node/handlers')).nodeHandlers,
  practice: async () => (await import('./practice/handlers')).practiceHandlers,
  key: async () => (await import('./wallets/keys')).keyHandlers,
  wallet: async () => ({
    ...(await import('./wallets/handlers')).walletHandlers,
    ...(await import('./books/handlers')).addressHandlers,
    ...(await import('./upkeep/handlers')).deletionHandlers,
  }),
  setup: async () => (await import('./wallets/setup')).setupHandlers,
  dispute: async () => (await import('./wallets/disputes')).disputeHandlers,
  bsms: async () => (await import('./bsms/handlers')).bsmsHandlers,
  chain: async () => ({
    ...(await import('./books/handlers')).historyHandlers,
    ...(await import('./upkeep/handlers')).syncHandlers,
  }),
  coin: async () => (await import('./books/coins')).coinHandlers,
  label: async () => (await import('./books/labels')).labelHandlers,
  contact: async () => (await import('./books/contacts')).contactHandlers,
  price: async () => (await import('./books/price')).priceHandlers,
  explorer: async () => (await import('./books/explorer')).explorerHandlers,
  spend: async () => (await import('./payments/build/handlers')).spendHandlers,
  payment: async () => (await import('./payments/handlers')).paymentHandlers,
  payjoin: async () => (await import('./payjoin/handlers')).payjoinHandlers,
  proof: async () => (await import('./proofs/handlers')).proofHandlers,
  remote: async () => (await import('./remote/handlers')).remoteHandlers,
  file: async () => (await import('./files/handlers')).fileHandlers,
  ledger: async () => (await import('./devices/handlers')).deviceHandlers,
  external: async () => (await import('./devices/handlers')).deviceHandlers,
  'core-signer': async () => (await import('./devices/core-signer/handlers')).coreSignerHandlers,
};
