/**
 * Ledger's libraries take half a second to load, and most runs never see a Ledger, so each is loaded on first use.
 * They are required, not imported, because their ES module builds do not load in Node.
 */

export function managementKit(): typeof import('@ledgerhq/device-management-kit') {
  return require('@ledgerhq/device-management-kit');
}

export function bitcoinKit(): typeof import('@ledgerhq/device-signer-kit-bitcoin') {
  return require('@ledgerhq/device-signer-kit-bitcoin');
}

export function hidKit(): typeof import('@ledgerhq/device-transport-kit-node-hid') {
  return require('@ledgerhq/device-transport-kit-node-hid');
}

export function hid(): typeof import('node-hid') {
  return require('node-hid');
}

/** The kit's transports answer in this library's `Either`. */
export function purify(): typeof import('purify-ts') {
  return require('purify-ts');
}

export function rxjs(): typeof import('rxjs') {
  return require('rxjs');
}
