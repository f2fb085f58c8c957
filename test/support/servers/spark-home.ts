import { execa } from 'execa';
import { packagePath } from '../../../shared/package-path.js';

export const python = process.env.RECLOOM_PYTHON ?? packagePath('.venv/bin/python');

const findSpark = 'from importlib.util import find_spec; print(find_spec("pyspark").submodule_search_locations[0])';
export const { stdout: sparkHome } = await execa(python, ['-c', findSpark]);
