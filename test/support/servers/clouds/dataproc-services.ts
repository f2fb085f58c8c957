/** Dataproc's jobs, clusters, batches and operations, with their documented rules and states. */
import { setTimeout as sleep } from 'node:timers/promises';
import { refuse } from './faults.js';

const [INVALID, NOT_FOUND, EXISTS, NOT_READY] = [3, 5, 6, 9];
const TICK_MS = 40;

function check(what: string, value: string, rule: RegExp) {
  if (!rule.test(value)) refuse(INVALID, `${what} '${value}' must conform to ${rule}`);
}

function checkLabels(labels) {
  for (const pair of Object.entries(labels)) check('Label', pair.join('='), /^[a-z][a-z\d_-]{0,62}=[a-z\d_-]{0,63}$/);
}

function checkTtl(ttl, leastSeconds: number) {
  if (ttl && (ttl.seconds < leastSeconds || ttl.seconds > 14 * 86_400)) refuse(INVALID, 'The TTL is out of range.');
}

function checkBatchSizes(properties) {
  const cores = Number(properties['spark.executor.cores']);
  const perCore =
    (parseInt(properties['spark.executor.memory']) + parseInt(properties['spark.executor.memoryOverhead'])) / cores;
  if (![4, 8, 16].includes(cores) || perCore < 1024 || perCore > 7424) refuse(INVALID, 'Unsupported executor size.');
}

export function services(cloud) {
  const { jobs, clusters, batches } = cloud;
  const [operations, byRequestId] = [new Map(), new Map()];
  const find = (map, name) => map.get(name) ?? refuse(NOT_FOUND, `Not found: ${name}`);
  const meanwhile = (work) => cloud.work.push(work());

  /** A repeated request id gets the first answer. */
  function once(kind: string, requestId: string, map, name: string, create) {
    check('Request id', requestId, /^[\w-]{0,40}$/);
    if (requestId && byRequestId.has(kind + requestId)) return byRequestId.get(kind + requestId);
    if (map.has(name)) refuse(EXISTS, `Already exists: ${name}`);
    return byRequestId.set(kind + requestId, create()).get(kind + requestId);
  }

  function operation() {
    const name = `operations/${operations.size}`;
    return operations.set(name, { name, done: false }).get(name);
  }

  /** The output is a series of objects, of which an empty one is the last. */
  async function drive({ mainPythonFileUri, args }, properties, output: string, stop: AbortSignal) {
    const flags = Object.entries(properties).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
    const ended = await cloud.node.submit([...flags, mainPythonFileUri, ...args], stop);
    const half = ended.output.length >> 1;
    async function upload() {
      const parts = [ended.output.slice(0, half), ended.output.slice(half), ''];
      for (const index of [1, 0, 2]) await cloud.store.write(`${output}.00000000${index}`, parts[index]);
    }
    if (cloud.logsAreLate) cloud.lateLogs.push(upload);
    else await upload();
    return ended.failed;
  }

  async function runJob(job) {
    await sleep(TICK_MS);
    job.driverOutputResourceUri = `gs://bucket/metainfo/jobs/${job.reference.jobId}/driveroutput`;
    job.status = { state: 'RUNNING' };
    const failed = await drive(job.pysparkJob, job.pysparkJob.properties, job.driverOutputResourceUri, job.stop.signal);
    if (job.stop.signal.aborted) job.status = { state: 'CANCELLED' };
    else job.status = failed ? { state: 'ERROR', details: 'Job failed with message [exit 137]' } : { state: 'DONE' };
  }

  async function startCluster(cluster, creating) {
    do await sleep(TICK_MS);
    while (cloud.isSlowToStart);
    for (const { executableFile } of cluster.config.initializationActions) {
      const { failed, output } = await cloud.node.bootstrap(executableFile);
      if (!failed) continue;
      const log = 'gs://bucket/metainfo/dataproc-initialization-script-0_output';
      await cloud.store.write(log, output);
      creating.error = {
        code: INVALID,
        message: `Initialization action failed. Failed action '${executableFile}', see output in: ${log}`,
      };
    }
    creating.done = true;
    cluster.status.state = creating.error ? 'ERROR' : 'RUNNING';
  }

  async function runBatch(batch) {
    await sleep(TICK_MS);
    Object.assign(batch, {
      state: 'RUNNING',
      runtimeInfo: { outputUri: `gs://bucket/metainfo/${batch.name}/driveroutput` },
    });
    const failed = await drive(
      batch.pysparkBatch,
      batch.runtimeConfig.properties,
      batch.runtimeInfo.outputUri,
      batch.stop.signal,
    );
    if (batch.stop.signal.aborted) batch.state = 'CANCELLED';
    else
      Object.assign(
        batch,
        failed ? { state: 'FAILED', stateMessage: 'Job failed with message [exit 137]' } : { state: 'SUCCEEDED' },
      );
  }

  return {
    JobController: {
      SubmitJob: ({ job, requestId }) =>
        once('job', requestId, jobs, job.reference.jobId, () => {
          check('Job id', job.reference.jobId, /^[\w-]{1,100}$/);
          check('Main file', job.pysparkJob?.mainPythonFileUri, /^gs:.*\.py$/);
          checkLabels(job.labels);
          if (find(clusters, job.placement.clusterName).status.state !== 'RUNNING')
            refuse(NOT_READY, 'The cluster is not running.');
          jobs.set(
            job.reference.jobId,
            Object.assign(job, { status: { state: 'PENDING' }, stop: new AbortController() }),
          );
          meanwhile(() => runJob(job));
          return job;
        }),
      GetJob: ({ jobId }) => find(jobs, jobId),
      CancelJob({ jobId }) {
        const job = find(jobs, jobId);
        if (['DONE', 'ERROR', 'CANCELLED'].includes(job.status.state)) refuse(NOT_READY, 'The job has ended.');
        job.status = { state: 'CANCEL_PENDING' };
        job.stop.abort();
        return job;
      },
    },
    ClusterController: {
      CreateCluster: ({ cluster, requestId }) =>
        once('cluster', requestId, clusters, cluster.clusterName, () => {
          check('Cluster name', cluster.clusterName, /^[a-z]([a-z\d-]{0,49}[a-z\d])?$/);
          checkLabels(cluster.labels);
          checkTtl(cluster.config.lifecycleConfig?.idleDeleteTtl, 300);
          clusters.set(cluster.clusterName, Object.assign(cluster, { status: { state: 'CREATING' } }));
          const creating = operation();
          meanwhile(() => startCluster(cluster, creating));
          return creating;
        }),
      GetCluster: ({ clusterName }) => find(clusters, clusterName),
      DeleteCluster({ clusterName }) {
        const { status } = find(clusters, clusterName);
        if (['CREATING', 'DELETING'].includes(status.state)) refuse(NOT_READY, 'The cluster has pending operations.');
        status.state = 'DELETING';
        meanwhile(() => sleep(TICK_MS).then(() => clusters.delete(clusterName)));
        return operation();
      },
    },
    BatchController: {
      CreateBatch: ({ parent, batchId, batch, requestId }) =>
        once('batch', requestId, batches, `${parent}/batches/${batchId}`, () => {
          check('Batch id', batchId, /^[a-z\d-]{4,63}$/);
          checkLabels(batch.labels);
          checkTtl(batch.environmentConfig?.executionConfig?.ttl, 600);
          checkBatchSizes(batch.runtimeConfig.properties);
          const creating = operation();
          const fresh = {
            name: `${parent}/batches/${batchId}`,
            state: 'PENDING',
            operation: creating.name,
            stop: new AbortController(),
          };
          batches.set(fresh.name, Object.assign(batch, fresh));
          meanwhile(() => runBatch(batch));
          return creating;
        }),
      GetBatch: ({ name }) => find(batches, name),
    },
    Operations: {
      GetOperation: ({ name }) => find(operations, name),
      CancelOperation({ name }) {
        [...batches.values()].find((batch) => batch.operation === name).stop.abort();
        return {};
      },
    },
  };
}
