import './qr.css';

export { AnimatedQr } from './animated-qr';
export { isImage } from './image-type';
export { QrCode } from './qr-code';
export { scanImage } from './reader';
export { ScanButton } from './scan-button';
export { Scanner } from './scanner';
