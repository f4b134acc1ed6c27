/** Set by the build: the folder that holds the bundled main process, CLI and workers. */
declare const BUNDLE_FOLDER: string;
