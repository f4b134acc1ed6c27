appId: org.quorate.desktop
productName: Quorate
directories:
  buildResources: resources
  output: dist
files:
  - out/**
  - LICENSE
  # Only the binaries of the native modules are needed, not what they were built from.
  - "!node_modules/{sqlite3,secp256k1,usb,node-hid}/{src,deps,libusb,hidapi}/**"
  - "!node_modules/sqlite3/build/Release/{obj,obj.target,.deps,*.a}"
# The native modules use N-API, so one binary serves Node and Electron.
npmRebuild: false
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  enableCookieEncryption: true
  grantFileProtocolExtraPrivileges: false
fileAssociations:
  - ext: psbt
    name: PSBT
    description: Partially signed Bitcoin transaction
    mimeType: application/x-bitcoin-psbt
    role: Viewer
protocols:
  - name: Bitcoin payment request
    schemes: [bitcoin]
publish: null
mac:
  target: dmg
  category: public.app-category.finance
  hardenedRuntime: true
  entitlements: resources/entitlements.mac.plist
  entitlementsInherit: resources/entitlements.mac.plist
  extendInfo:
    NSCameraUsageDescription: Quorate uses the camera to read the QR codes of your signing devices.
win:
  target: nsis
nsis:
  oneClick: false
  # File associations need an installation for the whole machine.
  perMachine: true
  include: resources/installer.nsh
linux:
  target: [AppImage, deb]
  category: Office;Finance
  extraResources:
    - from: resources/udev
      to: udev
  executableName: quorate-desktop
  maintainer: The Quorate project
  synopsis: Bitcoin multisig coordinator
deb:
  depends: [libgtk-3-0, libnss3, libxss1, libxtst6, libgbm1, libasound2, libusb-1.0-0, libudev1, xdg-utils]
  fpm:
    - resources/udev/=/usr/lib/udev/rules.d
