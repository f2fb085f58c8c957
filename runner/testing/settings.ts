/** Tests have few rows, so the time goes into planning, compiling and starting things, not into the work. */
export const FOR_SMALL_DATA = {
  // No optimising compiler, and room enough that loading Spark's classes sets off no full collection.
  'spark.driver.defaultJavaOptions':
    '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:MetaspaceSize=256m -XX:ReservedCodeCacheSize=160m',

  // Fewer jobs and tasks.
  'spark.sql.shuffle.partitions': 1,
  'spark.sql.files.minPartitionNum': 1,
  'spark.sql.adaptive.enabled': false,
  'spark.sql.autoBroadcastJoinThreshold': -1,

  // Less set-up in each task.
  'spark.sql.codegen.wholeStage': false,
  'spark.buffer.pageSize': '1m',
  'spark.shuffle.compress': false,
  'spark.broadcast.compress': false,

  // Hadoop starts a chmod process for each file and folder that it makes, so: no checksum files, and fewer folders.
  'spark.hadoop.fs.file.impl': 'org.apache.hadoop.fs.RawLocalFileSystem',
  'spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version': 2,
};
