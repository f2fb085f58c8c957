/** Outlines of analyses. */
import type { NamedItem } from '../analysis/graph.js';
import type { ColumnProfile } from '../analysis/profile.js';
import type { EmbeddingResult, GraphResult, ProfileResult, ScalingResult } from '../analysis/results.js';
import { branch, each, fact, fields, figure, type Outline } from './outline.js';
import { protocol } from './scores.js';

const LEADERS = 5;

function distribution(column: ColumnProfile): Record<string, Outline> {
  if (column.kind === 'category' || !column.distribution) return {};
  if (column.kind === 'time') {
    const { min, median, max } = column.distribution.quantiles;
    return { min: fact(min), median: fact(median), max: fact(max) };
  }
  const { mean, sd, quantiles } = column.distribution;
  const { min, median, max } = quantiles;
  return { mean: figure(mean), sd: figure(sd), min: figure(min), median: figure(median), max: figure(max) };
}

export function profile({ rows, columns, interactions }: ProfileResult): Outline {
  const pairs = interactions && {
    users: figure(interactions.users),
    items: figure(interactions.items),
    pairs: figure(interactions.pairs),
    density: figure(interactions.density),
  };
  const outlines = each(columns, (column) => {
    const counts = { type: fact(column.type), nulls: figure(column.nulls), distinct: figure(column.distinct) };
    return { ...fields({ ...counts, ...distribution(column) }, column.type), details: column };
  });
  return { ...fields({ rows: figure(rows), ...pairs, columns: outlines }), details: interactions };
}

function leaders(items: readonly NamedItem[]): Outline {
  return fact(items.slice(0, LEADERS).map(({ item, name }) => name ?? item));
}

export function graph({ users, items, edges, degree, pageRank, components, pairs }: GraphResult): Outline {
  const outline = fields({
    users: figure(users),
    items: figure(items),
    edges: figure(edges),
    components: figure(components.count),
    damping: fact(pageRank.damping),
    topByDegree: leaders(degree),
    topByPageRank: leaders(pageRank.twoWay.unweighted.top),
    pairsBy: fact(pairs?.by ?? null),
  });
  return { ...outline, details: [degree, pageRank, components, pairs] };
}

export function embedding(result: EmbeddingResult): Outline {
  const { labels, explainedVariance } = result;
  const agreement = labels?.agreement ?? undefined;
  const outline = fields({
    side: fact(result.side),
    method: fact(result.method),
    seed: fact(result.seed),
    total: figure(result.total),
    sampled: figure(result.sampled),
    explainedVariance: explainedVariance ? figure(explainedVariance[0] + explainedVariance[1]) : undefined,
    labelsBy: fact(labels?.by ?? null),
    agreement:
      agreement &&
      fields({ plot: figure(agreement.plot), factors: figure(agreement.factors), chance: figure(agreement.chance) }),
  });
  return { ...outline, details: [labels, result.points] };
}

function byFraction<Point extends { readonly fraction: number }>(
  points: readonly Point[],
  outline: (point: Point) => Outline,
): Outline {
  return branch(points.map((point) => [`fraction ${point.fraction}`, outline(point)]));
}

export function scaling({ repeats, sizes, models }: ScalingResult): Outline {
  return fields({
    repeats: fact(repeats),
    sizes: byFraction(sizes, (size) => {
      const counts = { users: figure(size.users), items: figure(size.items), pairs: figure(size.pairs) };
      return fields({ ...counts, protocol: protocol(size.protocol) }, fields(counts).value);
    }),
    models: each(models, ({ params, points, caveats }) => {
      const measured = byFraction(points, ({ engine, metrics }) =>
        fields({ engine: fact(engine), metrics: each(metrics, ({ mean }) => figure(mean)) }),
      );
      return { ...fields({ params: each(params, fact), points: measured }, params), caveats };
    }),
  });
}
