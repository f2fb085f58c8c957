/** Holds the job's reports to the schema. Readers let unknown fields pass, so only a test can notice one. */
import { Ajv } from 'ajv';
import { reportJsonSchema } from '../../../scripts/report-json-schema.js';

const closed = (_, part) =>
  part?.type === 'object' && part.properties ? { ...part, additionalProperties: false } : part;
const schema = JSON.parse(JSON.stringify(reportJsonSchema()), closed);
const ajv = new Ajv({ allErrors: true, code: { optimize: false } });

function faultsOf(part, value, place) {
  if (ajv.validate(part, value)) return [];
  return ajv.errors.map(
    ({ instancePath, message, params }) => `${place}${instancePath}: ${params.additionalProperty ?? message}`,
  );
}

/** Each field that the schema lacks or refuses. A result is checked against its own kind alone, for short messages. */
export function strictFaults(report) {
  const { results, ...rest } = JSON.parse(JSON.stringify(report));
  const kinds = schema.properties.results.additionalProperties.oneOf;
  return [
    ...faultsOf(schema, { ...rest, results: {} }, ''),
    ...Object.entries(results).flatMap(([name, result]) => {
      const own = kinds.find(({ properties }) => properties.kind.const === result.kind);
      return faultsOf(own ?? false, result, `/results/${name}`);
    }),
  ];
}
