import { ComError } from 'axgen/runtime';

/** Opens a window, or ends the program with a plain message where its control is not installed. */
export function openOrExit<Window>(control: string, open: () => Window): Window {
  try {
    return open();
  } catch (error) {
    if (!(error instanceof ComError) || error.code !== 'REGDB_E_CLASSNOTREG') throw error;
    console.error(`${control} is not installed for this Node.\n${error.message}`);
    process.exit(1);
  }
}
