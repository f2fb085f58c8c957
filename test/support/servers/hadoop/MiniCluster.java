import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * Real HDFS, and YARN if asked, on loopback and in the working folder. Arguments: hdfs, ha or yarn, then settings as
 * name=value. It prints its addresses, obeys one command a line, and ends with its input, so it outlives no test.
 */
public class MiniCluster {
  static final String NAME_SERVICE = "minicluster";
  static MiniDFSCluster.DataNodeProperties stoppedDataNode;

  public static void main(String[] args) {
    try {
      run(args);
    } catch (Throwable error) {
      error.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
    Runtime.getRuntime().halt(0);
  }

  static void run(String[] args) throws Exception {
    boolean ha = args[0].equals("ha");
    Configuration conf = new Configuration();
    for (int i = 1; i < args.length; i++) conf.set(args[i].split("=", 2)[0], args[i].split("=", 2)[1]);

    MiniDFSCluster hdfs = startHdfs(conf, ha);
    Configuration client = clientSettings(hdfs, ha);
    write(client, "core-site.xml");
    MiniYARNCluster yarn = args[0].equals("yarn") ? startYarn(conf, client) : null;

    List<String> nameNodes = new ArrayList<>();
    for (int i = 0; i < hdfs.getNumNameNodes(); i++) {
      nameNodes.add("\"http://127.0.0.1:" + hdfs.getNameNode(i).getHttpAddress().getPort() + "\"");
    }
    String resourceManager = yarn == null ? "null" : "\"http://" + yarn.getConfig().get(YarnConfiguration.RM_WEBAPP_ADDRESS) + "\"";
    System.out.printf(
        "answer {\"uri\": \"%s\", \"nameNodes\": %s, \"resourceManager\": %s}%n",
        client.get("fs.defaultFS"), nameNodes, resourceManager);

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; System.out.println("answer {}")) obey(hdfs, line.split(" "));
    // The NodeManager takes its containers with it.
    if (yarn != null) yarn.stop();
  }

  static MiniDFSCluster startHdfs(Configuration conf, boolean ha) throws Exception {
    conf.set("dfs.replication", "1");
    MiniDFSCluster.Builder builder = new MiniDFSCluster.Builder(conf, new File("hdfs").getAbsoluteFile());
    if (ha) builder.nnTopology(MiniDFSNNTopology.simpleHATopology());
    MiniDFSCluster hdfs = builder.numDataNodes(1).build();
    hdfs.waitActive();
    if (ha) hdfs.transitionToActive(0);
    return hdfs;
  }

  static Configuration clientSettings(MiniDFSCluster hdfs, boolean ha) {
    Configuration client = new Configuration(false);
    client.set("dfs.replication", "1");
    client.set("fs.defaultFS", "hdfs://" + (ha ? NAME_SERVICE : "127.0.0.1:" + hdfs.getNameNodePort()));
    if (!ha) return client;
    client.set("dfs.nameservices", NAME_SERVICE);
    client.set("dfs.ha.namenodes." + NAME_SERVICE, "nn0,nn1");
    for (int i = 0; i < 2; i++) {
      client.set("dfs.namenode.rpc-address." + NAME_SERVICE + ".nn" + i, "127.0.0.1:" + hdfs.getNameNodePort(i));
    }
    client.set(
        "dfs.client.failover.proxy.provider." + NAME_SERVICE,
        "org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider");
    return client;
  }

  static MiniYARNCluster startYarn(Configuration conf, Configuration client) throws Exception {
    conf.set("fs.defaultFS", client.get("fs.defaultFS"));
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(new YarnConfiguration(conf));
    yarn.start();
    if (!yarn.waitForNodeManagersToConnect(60_000)) throw new IllegalStateException("No NodeManager connected.");
    Configuration site = new Configuration(false);
    for (String name : List.of(
        YarnConfiguration.RM_ADDRESS, YarnConfiguration.RM_SCHEDULER_ADDRESS, YarnConfiguration.RM_WEBAPP_ADDRESS)) {
      site.set(name, yarn.getConfig().get(name));
    }
    write(site, "yarn-site.xml");
    return yarn;
  }

  static void obey(MiniDFSCluster hdfs, String[] command) throws Exception {
    int nameNode = Integer.parseInt(command[1]);
    switch (command[0]) {
      case "enter-safe-mode" -> hdfs.getFileSystem(nameNode).setSafeMode(SafeModeAction.ENTER);
      case "leave-safe-mode" -> hdfs.getFileSystem(nameNode).setSafeMode(SafeModeAction.LEAVE);
      case "activate" -> hdfs.transitionToActive(nameNode);
      case "stand-by" -> hdfs.transitionToStandby(nameNode);
      case "shut-down" -> hdfs.shutdownNameNode(nameNode);
      case "go-away" -> {
        stoppedDataNode = hdfs.stopDataNode(0);
        hdfs.shutdownNameNode(nameNode);
      }
      case "come-back" -> {
        hdfs.restartNameNode(nameNode, false);
        hdfs.restartDataNode(stoppedDataNode, true);
        hdfs.waitClusterUp();
      }
      default -> throw new IllegalArgumentException(command[0]);
    }
  }

  static void write(Configuration settings, String name) throws Exception {
    try (OutputStream file = Files.newOutputStream(Files.createDirectories(Path.of("conf")).resolve(name))) {
      settings.writeXml(file);
    }
  }
}
