/** Searches and evaluations on real Spark. The suites share one session. */
import { pipeline } from 'recloom';
import { useSpark } from 'recloom/testing';
import { folderWith } from '../support/cli.js';
import { evaluationSuite } from './studies/evaluations.js';
import { hardSettingsSuite } from './studies/hard-settings.js';
import { neighbourSuite } from './studies/neighbours.js';
import { ownReadsSuite } from './studies/own-reads.js';
import { protocolSuite } from './studies/protocols.js';
import { searchSuite } from './studies/searches.js';
import { storedWorkSuite } from './studies/stored-work.js';

const spark = useSpark();
const root = folderWith();

/** Most runs share a root, and so the stages before their trials. */
const runShared = (results) => spark.run(pipeline('shared', results), { root });

protocolSuite(runShared);
searchSuite(runShared);
evaluationSuite(runShared);
neighbourSuite(runShared);
hardSettingsSuite(runShared);
storedWorkSuite(spark);
ownReadsSuite(spark);
