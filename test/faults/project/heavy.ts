import { pipeline, rows, sql } from 'recloom';
import { listens, study } from './study.js';

/** The study, and then a stage that needs 600 MB of the JVM's heap in one piece. */
export default pipeline('heavy', { path: '' }, ({ path }) => ({
  ...study(listens(path)),
  heavy: rows([{ bytes: 600_000_000 }]).filter(sql`length(repeat('x', int(bytes))) > 0`),
}));
