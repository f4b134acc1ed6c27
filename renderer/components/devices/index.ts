export { LedgerKeyReader, UsbKeyReader } from './key-readers';
export { LedgerRegistrationBadge, RegisterLedgerButton } from './register';
export { ExternalSignerSettings } from './settings';
export { ShowAddressButton } from './show-address';
export { DeviceSigner } from './sign';
export { SignMessageButton } from './sign-message';
