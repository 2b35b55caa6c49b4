// Node takes four times as long to load the runtime's modules one by one, so the build joins each entry into one file.
import { defineConfig } from 'rolldown';

export default defineConfig(
  ['runtime/index', 'runtime/remote/child'].map((entry) => ({
    input: `${entry}.ts`,
    external: ['koffi'],
    platform: 'node',
    transform: { target: 'node20' },
    output: { file: `dist/${entry}.js`, sourcemap: true, comments: false, codeSplitting: false },
  })),
);
