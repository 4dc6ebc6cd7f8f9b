package io.cubeforest.cli.serve;

import io.cubeforest.cli.options.IgnoredSchemaOptions;
import io.cubeforest.cli.options.OptionalKafka;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cluster.node.ServingNode;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.progress.Progress;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.security.Security;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that make {@code serve} one node of a cluster. */
final class RouterOptions {
    private static final Pattern ADDRESS = Pattern.compile("([\\w.-]+|\\[[\\w:.%]+])(:\\d{1,5})?");

    @Option(
            names = "--group",
            paramLabel = "GROUP",
            description = "Answer for all shards of this cluster, and offer those in --store. Needs Kafka.")
    private @Nullable String group;

    @Option(
            names = "--advertise",
            paramLabel = "HOST[:PORT]",
            description = "With --group: where other nodes reach this one's gRPC port. Default: --host and --port.")
    private @Nullable String advertised;

    @Mixin
    private OptionalKafka kafka = new OptionalKafka();

    @Mixin
    @SuppressWarnings("UnusedVariable") // Picocli reads it.
    private IgnoredSchemaOptions ignored = new IgnoredSchemaOptions();

    /** Joins the cluster, or returns null for a single store. */
    @Nullable
    ServingNode join(Path store, Limits limits, Security security) {
        NodeDirectory directory = new NodeDirectory(store);
        if (group == null) {
            if (directory.exists() || advertised != null) {
                throw CubeforestException.invalid(
                        "to serve a cluster's node, give --group, --bootstrap-server and --topic");
            }
            return null;
        }
        if (!kafka.isGiven()) {
            throw CubeforestException.invalid(
                    "--group needs --bootstrap-server and --topic, as nodes find each other in Kafka");
        }
        if (advertised != null && !ADDRESS.matcher(advertised).matches()) {
            throw CubeforestException.invalid(
                    "--advertise is a host or host:port, as in node1:7070, not '" + advertised + "'");
        }
        return new ServingNode(
                kafka.clients(),
                new TopicSet(kafka.topics(() -> Progress.NONE)).name(),
                group,
                directory,
                limits,
                security);
    }

    /** Returns the address for other nodes. A server on all interfaces goes by the machine's name. */
    String address(String host, int port) {
        if (advertised != null) {
            return advertised.matches(".*:\\d+") ? advertised : advertised + ":" + port;
        }
        try {
            String name = InetAddress.getByName(host).isAnyLocalAddress()
                    ? InetAddress.getLocalHost().getCanonicalHostName()
                    : host;
            return Wording.address(name, port);
        } catch (UnknownHostException e) {
            throw CubeforestException.invalid("cannot find this machine's name; give --advertise");
        }
    }
}
