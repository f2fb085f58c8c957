/** Every request id is the run's resource name, which makes a repeated request idempotent. */
import type { protos } from '@google-cloud/dataproc';
import { DEFAULT_EXECUTORS } from '../remote/properties.js';
import { resourceName, type SubmissionRecord } from '../remote/submission-record.js';
import type { DataprocOptions, NewDataprocCluster, DataprocServerless } from './options.js';

function pyspark({ script, settings }: SubmissionRecord): { mainPythonFileUri: string; args: string[] } {
  return { mainPythonFileUri: script, args: [settings] };
}

function labels({ run }: SubmissionRecord): Record<string, string> {
  return { 'recloom-run': run };
}

export function clusterName(record: SubmissionRecord, { cluster }: DataprocOptions): string {
  return typeof cluster === 'string' ? cluster : resourceName(record);
}

export function jobRequest(
  record: SubmissionRecord,
  options: DataprocOptions,
): protos.google.cloud.dataproc.v1.ISubmitJobRequest {
  const { project: projectId, region } = options;
  const job = {
    reference: { projectId, jobId: resourceName(record) },
    placement: { clusterName: clusterName(record, options) },
    pysparkJob: { ...pyspark(record), properties: record.properties },
    labels: labels(record),
  };
  return { projectId, region, requestId: resourceName(record), job };
}

export function clusterRequest(
  record: SubmissionRecord,
  { project: projectId, region, executors = DEFAULT_EXECUTORS }: DataprocOptions,
  wanted: NewDataprocCluster,
): protos.google.cloud.dataproc.v1.ICreateClusterRequest {
  const { machineType: machineTypeUri = 'n2-standard-4', workers = Math.max(executors, 2), idleMinutes = 15 } = wanted;
  const { bootstrap } = record;
  const config = {
    gceClusterConfig: { subnetworkUri: wanted.subnetwork, serviceAccount: wanted.serviceAccount },
    masterConfig: { numInstances: 1, machineTypeUri },
    workerConfig: { numInstances: workers, machineTypeUri },
    // Nodes have no way to the internet by default, so pip goes to Google's cache of packages.
    softwareConfig: { imageVersion: wanted.image ?? '2.3', properties: { 'dataproc:pypi.repository': 'google' } },
    initializationActions: bootstrap === undefined ? [] : [{ executableFile: bootstrap }],
    lifecycleConfig: { idleDeleteTtl: { seconds: idleMinutes * 60 } },
  };
  const cluster = { projectId, clusterName: resourceName(record), labels: labels(record), config };
  return { projectId, region, requestId: resourceName(record), cluster };
}

export function batchParent({ project, region }: DataprocOptions): string {
  return `projects/${project}/locations/${region}`;
}

export function batchRequest(
  record: SubmissionRecord,
  options: DataprocOptions,
  { runtime = '2.3', containerImage, subnetwork, serviceAccount, maxHours = 48 }: DataprocServerless,
): protos.google.cloud.dataproc.v1.ICreateBatchRequest {
  // Dataproc's own limit, four hours, would cut a long search short.
  const executionConfig = { subnetworkUri: subnetwork, serviceAccount, ttl: { seconds: maxHours * 3600 } };
  const batch = {
    pysparkBatch: pyspark(record),
    runtimeConfig: { version: runtime, containerImage, properties: record.properties },
    environmentConfig: { executionConfig },
    labels: labels(record),
  };
  return { parent: batchParent(options), batchId: resourceName(record), requestId: resourceName(record), batch };
}
