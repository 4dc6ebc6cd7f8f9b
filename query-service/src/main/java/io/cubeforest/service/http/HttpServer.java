package io.cubeforest.service.http;

import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.security.HttpAuthFilter;
import io.cubeforest.service.security.Security;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.Context;
import io.javalin.router.Endpoint;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Set;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Listens for HTTP: the probes, the metrics, and the routes, which need a token if there is one. */
public final class HttpServer implements AutoCloseable {
    private static final Set<String> READS = Set.of("GET", "HEAD");

    private final HttpAuthFilter authFilter;
    private final ServerMetrics metrics;
    private final Javalin app;

    public HttpServer(
            InetSocketAddress address, Security security, Engine engine, HttpRoutes routes, ServerMetrics metrics)
            throws IOException {
        this.authFilter = security.httpAuthFilter(address);
        this.metrics = metrics;
        this.app = Javalin.create(config -> {
            JettySetup.configure(config, address, security);
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.threadPool = new QueuedThreadPool(engine.limits().threads());
            config.requestLogger.http(this::count);
            config.routes.before(this::admit);
            JettySetup.addProbes(config, engine::isReady, "no store to serve", metrics::scrape);
            routes.addTo(config);
        });
        try {
            app.start(address.getAddress().getHostAddress(), address.getPort());
        } catch (JavalinBindException e) {
            throw new IOException(e);
        }
    }

    public int port() {
        return app.port();
    }

    @Override
    public void close() {
        app.stop();
    }

    private void admit(Context context) {
        context.header("X-Content-Type-Options", "nosniff");
        boolean reads = READS.contains(context.req().getMethod());
        if (!reads || !JettySetup.PROBES.contains(context.path())) {
            authFilter.check(context, reads && HttpRoutes.isPublic(context.path()));
        }
    }

    private void count(Context context, float millis) {
        Endpoint route = context.endpoints().lastHttpEndpoint();
        metrics.record(
                "http", route == null ? "other" : route.path, Integer.toString(HttpErrors.outcome(context)), (long)
                        (millis * 1e6));
    }
}
