package io.cubeforest.cli.ingest;

import io.cubeforest.cli.options.SecurityOptions;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.service.http.ProbeServer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give ingest an HTTP port. */
final class ProbeOptions {
    @Option(
            names = "--http-port",
            paramLabel = "P",
            description = "Serve /healthz, /readyz and /metrics on this port; 0 takes a free one. Default: none.")
    private @Nullable Integer port;

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    /** Starts the server, if a port was given, and has the report feed its metrics and name its address. */
    @Nullable
    ProbeServer start(SecurityOptions options, IngestReport report, Supplier<IngestMetrics> newMetrics) {
        if (port == null) {
            return null;
        }
        var security = options.security();
        IngestMetrics metrics = newMetrics.get();
        ProbeServer server =
                new ProbeServer(host, port, security, () -> report.isReady() && metrics.isReading(), metrics::scrape);
        report.serves(metrics, Wording.url(security.tls().isPresent(), host, server.port()));
        return server;
    }
}
