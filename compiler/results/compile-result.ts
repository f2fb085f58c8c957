import type { ResultNode } from '../../dsl/nodes.js';
import type { Context } from '../context.js';
import type { Step } from '../script.js';
import { compileFitted } from '../serving/fitted.js';
import { compileIndexComparison } from '../serving/indexes.js';
import { compileRegressionEvaluation } from './regression.js';
import { compileSearch } from './search.js';
import { compileStage } from './stage.js';
import { compileExport, compileStoredTable } from './tables.js';

/** The step behind a result. */
export function compileResult(node: ResultNode, name: string, context: Context): Step | undefined {
  switch (node.kind) {
    case 'stage':
      return compileStage(node, name, context);
    case 'search':
    case 'regressionSearch':
      return compileSearch(node, context)?.step;
    case 'regressionEvaluation':
      return compileRegressionEvaluation(node, name, context);
    case 'fit':
    case 'loadModel':
      return compileFitted(node, context)?.step;
    case 'indexComparison':
      return compileIndexComparison(node, name, context);
    case 'export':
      return compileExport(node, name, context);
    default:
      return compileStoredTable(node, name, context);
  }
}
