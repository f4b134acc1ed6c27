import type { MethodName } from '../../shared/api';
import type { Method } from '../../shared/api/define';
import type { Area } from './handlers';

type ContractOf<Of extends Area> = Record<Extract<MethodName, `${Of}.${string}`>, Method>;

const daily = async () => (await import('../../shared/api/daily')).dailyMethods;
const devices = async () => (await import('../../shared/api/devices')).deviceMethods;

/** Each area's part of the contract. Making all the schemas would add a tenth to every command's start. */
const CONTRACTS: { [Of in Area]: () => Promise<ContractOf<Of>> } = {
  session: async () => (await import('../../shared/api/session')).sessionMethods,
  node: async () => (await import('../../shared/api/node')).nodeMethods,
  practice: async () => (await import('../../shared/api/practice')).practiceMethods,
  key: async () => (await import('../../shared/api/keys')).keyMethods,
  wallet: async () => (await import('../../shared/api/wallets')).walletMethods,
  setup: async () => (await import('../../shared/api/setup')).setupMethods,
  dispute: async () => (await import('../../shared/api/disputes')).disputeMethods,
  bsms: async () => (await import('../../shared/api/bsms')).bsmsMethods,
  chain: async () => (await import('../../shared/api/chain')).chainMethods,
  coin: async () => (await import('../../shared/api/coins')).coinMethods,
  label: async () => (await import('../../shared/api/labels')).labelMethods,
  spend: async () => (await import('../../shared/api/spend')).spendMethods,
  payment: async () => (await import('../../shared/api/payments')).paymentMethods,
  payjoin: async () => (await import('../../shared/api/payjoin')).payjoinMethods,
  proof: async () => (await import('../../shared/api/proofs')).proofMethods,
  remote: async () => (await import('../../shared/api/remote')).remoteMethods,
  file: async () => (await import('../../shared/api/files')).fileMethods,
  contact: daily,
  price: daily,
  explorer: daily,
  ledger: devices,
  external: devices,
  'core-signer': devices,
};

/** Null for a name that is not in the contract. */
export async function methodNamed(name: string): Promise<Method | null> {
  const area = name.slice(0, name.indexOf('.'));
  if (!Object.hasOwn(CONTRACTS, area)) return null;
  const methods: Partial<Record<string, Method>> = await CONTRACTS[area as Area]();
  return methods[name] ?? null;
}
