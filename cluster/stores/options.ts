interface Patience {
  /** How long a server may stay silent before a request fails. Default: 60. */
  readonly timeoutSeconds?: number;
}

export interface HdfsOptions extends Patience {
  /**
   * The HTTP address of each NameNode, such as `http://namenode:9870`, or of a gateway with its base path, such as
   * `https://knox:8443/gateway/default`. Default: port 9870 of the URI's host.
   */
  readonly nameNodes?: readonly string[];
  /** Default: `HADOOP_USER_NAME`, else the login name. There is no default beside a token or `basicAuth`. */
  readonly user?: string;
  /** For a cluster with Kerberos, in Hadoop's URL-safe form. */
  readonly delegationToken?: string;
  /** For a gateway. It is sent to no other host. */
  readonly basicAuth?: { readonly user: string; readonly password: string };
  /** A PEM file of the certificate authorities to trust, in place of Node's own. */
  readonly caFile?: string;
}

/** Credentials come from the AWS SDK's usual chain. */
export interface S3Options extends Patience {
  /** Default: the SDK's own setting, else the bucket's region is found by asking. */
  readonly region?: string;
  /** An S3-compatible server. Its buckets are addressed by path. */
  readonly endpoint?: string;
}

/** Credentials are Google's application default credentials. */
export interface GcsOptions extends Patience {
  /** A private endpoint or an emulator, without `/storage/v1`. */
  readonly endpoint?: string;
  /** With `endpoint`: looks for no credentials and sends none, as suits an emulator. */
  readonly anonymous?: boolean;
}

export interface StorageOptions {
  readonly hdfs?: HdfsOptions;
  readonly s3?: S3Options;
  readonly gcs?: GcsOptions;
}
