/** EMR's API on loopback, with its documented limits, states and throttling. */
import { json } from 'node:stream/consumers';
import { serve } from '../loopback.js';
import { EmrCluster } from './emr-cluster.js';
import { Faults, refuse } from './faults.js';

const PAGE = 50;
/** An account's bucket and its refill each second, by call. */
const LIMITS = { DescribeCluster: [10, 1], ListClusters: [20, 0.5] };
const USUAL_LIMIT = [10, 0.5];

function page(name: string, items, Marker = '0') {
  const end = Number(Marker) + PAGE;
  return { [name]: items.slice(Number(Marker), end), ...(end < items.length && { Marker: String(end) }) };
}

function operations(cloud) {
  const cluster = (id) =>
    cloud.clusters.find(({ Id }) => Id === id) ?? refuse('InvalidRequestException', `Cluster id '${id}' is not valid.`);
  const step = (clusterId, id) =>
    cluster(clusterId).steps.find(({ Id }) => Id === id) ??
    refuse('InvalidRequestException', `Step id '${id}' is not valid.`);
  const summary = ({ Id, Name, Status }) => ({ Id, Name, Status });
  return {
    RunJobFlow(request) {
      for (const field of ['Name', 'Instances', 'ReleaseLabel', 'ServiceRole', 'JobFlowRole', 'Applications']) {
        if (!request[field]) refuse('ValidationException', `${field} is required.`);
      }
      const { IdleTimeout = 60 } = request.AutoTerminationPolicy ?? {};
      if (IdleTimeout < 60 || IdleTimeout > 604_800) refuse('ValidationException', 'IdleTimeout is out of range.');
      cloud.clusters.push(new EmrCluster(request, cloud));
      return { JobFlowId: cloud.clusters.at(-1).Id };
    },
    DescribeCluster({ ClusterId }) {
      const { Id, Status, request } = cluster(ClusterId);
      return { Cluster: { Id, Status, Name: request.Name, LogUri: request.LogUri?.replace('s3:', 's3n:') } };
    },
    ListClusters({ CreatedAfter = 0, Marker }) {
      const found = cloud.clusters.filter(({ created }) => created > CreatedAfter * 1000);
      return page(
        'Clusters',
        found.map(({ Id, Status, request }) => ({ Id, Status, Name: request.Name })),
        Marker,
      );
    },
    TerminateJobFlows({ JobFlowIds }) {
      for (const id of JobFlowIds) cluster(id).terminate('USER_REQUEST', 'Terminated by user request');
    },
    AddJobFlowSteps: ({ JobFlowId, Steps }) => ({ StepIds: cluster(JobFlowId).add(Steps) }),
    DescribeStep: ({ ClusterId, StepId }) => ({ Step: summary(step(ClusterId, StepId)) }),
    ListSteps: ({ ClusterId, Marker }) =>
      page('Steps', cluster(ClusterId).steps.slice(-1000).reverse().map(summary), Marker),
    CancelSteps: ({ ClusterId, StepIds }) => ({
      CancelStepsInfoList: StepIds.map((StepId) => ({
        StepId,
        Status: cluster(ClusterId).cancel(step(ClusterId, StepId)) ? 'SUBMITTED' : 'FAILED',
      })),
    }),
  };
}

/** `speed` is how much faster than EMR's its clock runs, for tests that poll as much faster. */
export async function startEmr(store, node, speed: number) {
  const cloud = {
    store,
    node,
    clusters: [],
    faults: new Faults(),
    isSlowToStart: false,
    logsAreLate: false,
    lateLogs: [],
  };
  const handlers = operations(cloud);
  const buckets = new Map();

  function hasToken(name: string) {
    const [size, refill] = LIMITS[name] ?? USUAL_LIMIT;
    const [before, then] = buckets.get(name) ?? [size, 0];
    const tokens = Math.min(size, before + ((Date.now() - then) / 1000) * refill * speed);
    buckets.set(name, [tokens >= 1 ? tokens - 1 : tokens, Date.now()]);
    return tokens >= 1;
  }

  function answer(name: string, request, fault) {
    try {
      if (fault === 'throttle' || !hasToken(name)) refuse('ThrottlingException', 'Rate exceeded');
      if (fault === 'deny') refuse('AccessDeniedException', `Not authorized to perform: elasticmapreduce:${name}`);
      return [200, handlers[name](request) ?? {}];
    } catch ({ code, message }) {
      return [400, { __type: code, message }];
    }
  }

  const server = await serve(async (incoming, response) => {
    const name = incoming.headers['x-amz-target'].replace('ElasticMapReduce.', '');
    const request = await json(incoming);
    const fault = cloud.faults.arrive(name, request);
    const [status, body] = fault === 'lose-request' ? [] : answer(name, request, fault);
    if (fault?.startsWith('lose-')) response.destroy();
    else response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(body));
  });

  return Object.assign(cloud, {
    endpoint: server.url,
    /** One that stays up. */
    addCluster() {
      const request = { Name: 'shared', LogUri: 's3://bucket/logs/', Instances: { KeepJobFlowAliveWhenNoSteps: true } };
      cloud.clusters.push(new EmrCluster(request, cloud));
      return cloud.clusters.at(-1);
    },
    async stop() {
      for (const cluster of cloud.clusters) cluster.terminate('USER_REQUEST', '');
      await Promise.all([server.stop(), ...cloud.clusters.map(({ life }) => life)]);
    },
  });
}
