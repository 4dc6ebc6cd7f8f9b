package io.cubeforest.cli.serve;

import io.cubeforest.cli.options.SecurityOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.node.ServingNode;
import io.cubeforest.ingest.live.Maintenance;
import io.cubeforest.ingest.live.TuningTask;
import io.cubeforest.service.QueryServer;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.StoreViewProvider;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.warmup.WarmUp;
import io.grpc.BindableService;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Answers queries over gRPC, HTTP and PostgreSQL's protocol, following the store as it changes.",
        footer = {
            "",
            "Examples:",
            "  cubeforest serve --store data/sales --port 7070 --http-port 7080 --pg-port 7432",
            "  cubeforest serve --store data/sales --host 0.0.0.0 --token-file token \\",
            "      --tls-cert server.pem --tls-key server.key"
        })
public final class ServeCommand extends Subcommand implements Callable<Integer> {
    private static final Duration WARM_UP = Duration.ofSeconds(8);

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store. It need not exist yet.")
    private Path store = Path.of("");

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "The address to listen on (default: ${DEFAULT-VALUE}).")
    private String host = "127.0.0.1";

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The gRPC port; 0 takes a free one (default: ${DEFAULT-VALUE}).")
    private int port = 7070;

    @Option(
            names = "--http-port",
            paramLabel = "P",
            description = "The HTTP port; 0 takes a free one (default: ${DEFAULT-VALUE}).")
    private int httpPort = 7080;

    @Option(
            names = "--pg-port",
            paramLabel = "P",
            description =
                    "The port for PostgreSQL's clients, such as psql and BI tools; 0 takes a free one (default: off).")
    private @Nullable Integer pgPort;

    @Option(
            names = "--query-timeout",
            paramLabel = "TIME",
            description = "The longest that a statement may take (default: 60s).")
    private Duration timeout = Limits.standard().timeout();

    @Option(
            names = "--heavy-queries",
            paramLabel = "N",
            description = "Heavy statements that run at once (default: half the cores, at least 2).")
    private int heavyQueries = Limits.standard().heavyQueries();

    @Option(
            names = "--query-memory",
            paramLabel = "MIB",
            description = "The heap for one statement, in MiB (default: its share of half the heap, up to 1024).")
    private @Nullable Integer memoryMib;

    @Option(
            names = "--warm-up",
            paramLabel = "TIME",
            description = "The longest to run made-up queries before listening, so that the first real ones are quick; "
                    + "0s for not at all (default: 8s, but 0s for a small store with no ingest).")
    private @Nullable Duration warmUp;

    @Mixin
    private SecurityOptions securityOptions = new SecurityOptions();

    @Mixin
    private RouterOptions router = new RouterOptions();

    @Override
    public Integer call() throws InterruptedException {
        Limits standard = Limits.standard();
        long memoryBytes = memoryMib == null ? Limits.memoryBytesFor(heavyQueries) : (long) memoryMib << 20;
        Limits limits = new Limits(timeout, memoryBytes, heavyQueries, standard.waitingRequests(), standard.watchers());
        Security security = securityOptions.security();
        try (ShutdownHook shutdown = ShutdownHook.onSignal(() -> {});
                ServingNode node = router.join(store, limits, security);
                ViewProvider views = node == null ? StoreViewProvider.awaiting(store) : node.views();
                QueryServer server =
                        listen(views, limits, security, node == null ? List.of() : List.of(node.service()), shutdown);
                Maintenance maintenance = new Maintenance()) {
            if (node == null) {
                new TuningTask(store, maintenance, server.tuningMetrics()::tuned).startInReader();
            } else {
                node.announce(router.address(host, server.grpcPort()));
            }
            out().printf(
                            "ready: gRPC on %s, HTTP on %s%s%n",
                            Wording.address(host, server.grpcPort()),
                            Wording.url(security.tls().isPresent(), host, server.httpPort()),
                            pgPort == null
                                    ? ""
                                    : ", PostgreSQL on "
                                            + Wording.address(
                                                    host, server.postgresPort().orElseThrow()))
                    .flush();
            shutdown.await();
            if (node != null) {
                node.leave();
            }
        }
        return 0;
    }

    /** Warms up first, so that neither a client nor a probe meets a cold server. */
    private QueryServer listen(
            ViewProvider views,
            Limits limits,
            Security security,
            List<BindableService> services,
            ShutdownHook shutdown) {
        QueryServer.Ports ports = new QueryServer.Ports(
                host, port, httpPort, pgPort == null ? OptionalInt.empty() : OptionalInt.of(pgPort));
        Duration time = warmUp != null ? warmUp : WarmUp.isWorthwhileFor(store) ? WARM_UP : Duration.ZERO;
        if (!time.isZero()) {
            ports.requireUsable(security);
            WarmUp.run(time, Path.of(System.getProperty("java.io.tmpdir")), shutdown::isSignalled);
        }
        return new QueryServer(views, ports, limits, security, services);
    }
}
