/** Dataproc's gRPC API on loopback, built from the client package's own description of it. */
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import protoLoader from '@grpc/proto-loader';
import { packagePath } from '../../../../shared/package-path.js';
import { services } from './dataproc-services.js';
import { Faults, refuse } from './faults.js';

const description = JSON.parse(
  readFileSync(packagePath('node_modules/@google-cloud/dataproc/build/protos/protos.json'), 'utf8'),
);
const definitions = protoLoader.fromJSON(description, { longs: String, enums: String, defaults: true, oneofs: true });

export async function startDataproc(store, node) {
  const cloud = {
    ...{ store, node, jobs: new Map(), clusters: new Map(), batches: new Map(), work: [] },
    ...{ faults: new Faults(), isSlowToStart: false, logsAreLate: false, lateLogs: [] },
  };

  const serving = (name: string, handler) => (call, reply) => {
    const fault = cloud.faults.arrive(name, call.request);
    try {
      if (fault === 'throttle') refuse(grpc.status.RESOURCE_EXHAUSTED, 'Quota exceeded.');
      if (fault === 'deny') refuse(grpc.status.PERMISSION_DENIED, `Not authorized for ${name}.`);
      const answer = fault === 'lose-request' ? undefined : handler(call.request);
      if (fault !== undefined) refuse(grpc.status.UNAVAILABLE, 'Connection dropped');
      reply(null, answer);
    } catch (error) {
      reply(error);
    }
  };

  const server = new grpc.Server();
  for (const [service, handlers] of Object.entries(services(cloud))) {
    const home = service === 'Operations' ? 'google.longrunning' : 'google.cloud.dataproc.v1';
    const served = Object.entries(handlers).map(([name, handler]) => [name, serving(name, handler)]);
    server.addService(definitions[`${home}.${service}`], Object.fromEntries(served));
  }
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', grpc.ServerCredentials.createInsecure());

  return Object.assign(cloud, {
    endpoint: `127.0.0.1:${port}`,
    addCluster: (clusterName: string) => cloud.clusters.set(clusterName, { clusterName, status: { state: 'RUNNING' } }),
    async stop() {
      server.forceShutdown();
      cloud.isSlowToStart = false;
      for (const { stop } of [...cloud.jobs.values(), ...cloud.batches.values()]) stop.abort();
      await Promise.all(cloud.work);
    },
  });
}
