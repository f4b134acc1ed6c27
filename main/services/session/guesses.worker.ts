import { parentPort, workerData } from 'node:worker_threads';
import { ZxcvbnFactory } from '@zxcvbn-ts/core';
import { adjacencyGraphs, dictionary as common } from '@zxcvbn-ts/language-common';
import { dictionary as english } from '@zxcvbn-ts/language-en';

/** What someone who has stolen this store would try first. */
const OWN_WORDS = ['quorate', 'bitcoin', 'multisig', 'wallet', 'satoshi', 'nakamoto', 'hodl', 'btc', 'sats'];

const estimator = new ZxcvbnFactory({ dictionary: { ...common, ...english }, graphs: adjacencyGraphs });
parentPort?.postMessage(estimator.check(String(workerData).normalize('NFKC'), OWN_WORDS).guesses);
