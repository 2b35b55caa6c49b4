// Under Wine, only the system's own realpath sees Unix links. `require` needs that to find pnpm's packages.
import fs from 'node:fs';

const { native } = fs.realpathSync;
fs.realpathSync = Object.assign(native.bind(fs), { native });
