import type { AnySearchNode, FittedNode, ResultNode } from '../../dsl/nodes.js';
import { compileEmbedding } from '../analysis/embedding.js';
import { compileGraph } from '../analysis/graph.js';
import { compileProfile } from '../analysis/profile.js';
import { compileScaling } from '../analysis/scaling.js';
import type { Context } from '../context.js';
import type { Step } from '../script.js';
import { type CompiledFit, compileFitted } from '../serving/fitted.js';
import { compileIndexComparison } from '../serving/indexes.js';
import { compileServed } from '../serving/served.js';
import { compileEvaluation } from './evaluation.js';
import type { CompiledSearch, ResultContext } from './models.js';
import { compileRegressionEvaluation } from './regression.js';
import { compileSearch } from './search.js';
import { checkTargets, compileExport, compileStoredTable } from './tables.js';

/** The step behind each result. */
export function compileResults(
  nodes: ReadonlyMap<string, ResultNode>,
  context: Context,
): Map<string, Step | undefined> {
  const names = new Map([...nodes].map(([name, node]) => [node, name]));
  const searches = new Map<AnySearchNode, CompiledSearch | undefined>();
  const fits = new Map<FittedNode, CompiledFit | undefined>();
  const results: ResultContext = {
    context,
    search(node) {
      const name = names.get(node);
      if (!searches.has(node))
        searches.set(
          node,
          context.for(name, () => compileSearch(node, name, results)),
        );
      return searches.get(node);
    },
    fitted(node) {
      const name = names.get(node);
      if (!fits.has(node))
        fits.set(
          node,
          context.for(name ?? 'model', () => compileFitted(node, name, results)),
        );
      return fits.get(node);
    },
  };
  context.compileServed = (node) => compileServed(node, names.get(node), results);

  function compileResult(name: string, node: ResultNode): Step | undefined {
    switch (node.kind) {
      case 'search':
      case 'regressionSearch':
        return results.search(node)?.step;
      case 'evaluation':
        return compileEvaluation(node, name, results);
      case 'regressionEvaluation':
        return compileRegressionEvaluation(node, name, results);
      case 'fit':
      case 'loadModel':
        return results.fitted(node)?.step;
      case 'indexComparison':
        return compileIndexComparison(node, name, results);
      case 'profile':
        return compileProfile(node, name, context);
      case 'graph':
        return compileGraph(node, name, context);
      case 'embedding':
        return compileEmbedding(node, name, results);
      case 'scaling':
        return compileScaling(node, name, results);
      case 'export':
        return compileExport(node, name, context);
      default:
        return compileStoredTable(node, name, context);
    }
  }

  checkTargets(nodes.values(), context);
  return new Map([...nodes].map(([name, node]) => [name, context.for(name, () => compileResult(name, node))]));
}
