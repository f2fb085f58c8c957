export interface Jar {
  readonly group: string;
  readonly name: string;
  readonly version: string;
  readonly classifier?: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface S3Connector {
  readonly jars: readonly Jar[];
  /** The usual chain of the AWS SDK among the jars. Hadoop's own default would ignore profiles. */
  readonly credentialChain: string;
}

/** By Hadoop's version, which hadoop-aws must match exactly. PySpark 4.3 has Hadoop 3.5.0; PySpark 3.5 has 3.3.4. */
export const S3_CONNECTORS: ReadonlyMap<string, S3Connector> = new Map([
  [
    '3.5.0',
    {
      credentialChain: 'software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider',
      jars: [
        {
          group: 'org.apache.hadoop',
          name: 'hadoop-aws',
          version: '3.5.0',
          bytes: 938_071,
          sha256: '66bd9eefb938b1a1657487324b63c13df2d8b17164a1dd24e0ef37b905bc5baa',
        },
        {
          group: 'software.amazon.awssdk',
          name: 'bundle',
          version: '2.35.4',
          bytes: 686_119_507,
          sha256: 'db4b55f24ad1b4e70f17eb1717a4de76a8dadc5a27d764be7c44ff67b2c1c677',
        },
        {
          group: 'software.amazon.s3.analyticsaccelerator',
          name: 'analyticsaccelerator-s3',
          version: '1.3.1',
          bytes: 2_473_459,
          sha256: '4959a9747cbb479c73c3ffbcd479bee5b014f8b2880994585a8693fb9d24675e',
        },
      ],
    },
  ],
  [
    '3.3.4',
    {
      credentialChain: 'com.amazonaws.auth.DefaultAWSCredentialsProviderChain',
      jars: [
        {
          group: 'org.apache.hadoop',
          name: 'hadoop-aws',
          version: '3.3.4',
          bytes: 962_685,
          sha256: '53f9ae03c681a30a50aa17524bd9790ab596b28481858e54efd989a826ed3a4a',
        },
        {
          group: 'com.amazonaws',
          name: 'aws-java-sdk-bundle',
          version: '1.12.262',
          bytes: 280_645_251,
          sha256: '873fe7cf495126619997bec21c44de5d992544aea7e632fdc77adb1a0915bae5',
        },
      ],
    },
  ],
]);

/** None for Hadoop 3.3.4: this connector calls classes that came later. */
export const GCS_CONNECTORS: ReadonlyMap<string, Jar> = new Map([
  [
    '3.5.0',
    {
      group: 'com.google.cloud.bigdataoss',
      name: 'gcs-connector',
      version: '4.0.4',
      classifier: 'shaded',
      bytes: 40_521_713,
      sha256: 'dfb5832738686436e597026a8e4bab01aa22e75ebfb15d37d096981f6599d73c',
    },
  ],
]);
