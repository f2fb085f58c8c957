import type { AddJobFlowStepsInput, RunJobFlowInput, StepConfig } from '@aws-sdk/client-emr';
import { wrongOption } from '../../cluster-error.js';
import { confFlags, DEFAULT_EXECUTORS } from '../remote/properties.js';
import { resourceName, type SubmissionRecord } from '../remote/submission-record.js';
import type { NewEmrCluster } from './options.js';

const STEP_CHARACTERS = 10_240;

function step(record: SubmissionRecord): StepConfig {
  const Jar = 'command-runner.jar';
  // In cluster mode, cancelling the step would leave the application running, and its log would lack the driver's.
  const Args = [
    'spark-submit',
    '--deploy-mode',
    'client',
    ...confFlags(record.properties),
    record.script,
    record.settings,
  ];
  const { length } = Jar + Args.join('');
  if (length > STEP_CHARACTERS) {
    throw wrongOption(
      'emr',
      `with these properties the step has ${length} characters, and EMR allows ${STEP_CHARACTERS}`,
    );
  }
  // Any other action would harm the other steps of a shared cluster.
  return { Name: resourceName(record), ActionOnFailure: 'CONTINUE', HadoopJarStep: { Jar, Args } };
}

export function addStepRequest(record: SubmissionRecord, cluster: string): AddJobFlowStepsInput {
  return { JobFlowId: cluster, Steps: [step(record)] };
}

/** The cluster is created with its step and terminates after it, so it needs no further call from this machine. */
export function newClusterRequest(
  record: SubmissionRecord,
  cluster: NewEmrCluster,
  executors = DEFAULT_EXECUTORS,
): RunJobFlowInput {
  const { instanceType: InstanceType = 'm5.xlarge', workers = executors, idleMinutes = 15 } = cluster;
  const { bootstrap } = record;
  return {
    Name: resourceName(record),
    ReleaseLabel: cluster.release ?? 'emr-7.13.0',
    Applications: [{ Name: 'Spark' }],
    LogUri: `${record.outbox}/logs/`,
    ServiceRole: cluster.serviceRole ?? 'EMR_DefaultRole',
    JobFlowRole: cluster.instanceProfile ?? 'EMR_EC2_DefaultRole',
    Instances: {
      InstanceGroups: [
        { InstanceRole: 'MASTER', InstanceType, InstanceCount: 1 },
        { InstanceRole: 'CORE', InstanceType, InstanceCount: workers },
      ],
      Ec2SubnetId: cluster.subnet,
      KeepJobFlowAliveWhenNoSteps: false,
      TerminationProtected: false,
    },
    AutoTerminationPolicy: { IdleTimeout: idleMinutes * 60 },
    BootstrapActions: bootstrap === undefined ? [] : [{ Name: 'Python', ScriptBootstrapAction: { Path: bootstrap } }],
    Steps: [step(record)],
    Tags: Object.entries({ ...cluster.tags, 'recloom-run': record.run }).map(([Key, Value]) => ({ Key, Value })),
  };
}
