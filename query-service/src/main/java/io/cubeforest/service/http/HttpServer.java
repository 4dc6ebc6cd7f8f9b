package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.security.HttpAuthFilter;
import io.cubeforest.service.security.Security;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.router.Endpoint;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Listens for HTTP, over TLS if it is asked for. All but the probes needs a token if there is one. */
public final class HttpServer implements AutoCloseable {
    private static final Set<String> PROBES = Set.of("/healthz", "/readyz");
    private static final Set<String> READS = Set.of("GET", "HEAD");
    private static final String METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";
    private static final int PROBE_THREADS_MAX = 16;

    private final Javalin app;

    private HttpServer(InetSocketAddress address, Security security, Consumer<JavalinConfig> setup) throws IOException {
        this.app = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            security.tls()
                    .ifPresent(
                            tls -> config.jetty.addConnector((server, http) -> encrypted(server, http, tls, address)));
            setup.accept(config);
        });
        try {
            app.start(address.getAddress().getHostAddress(), address.getPort());
        } catch (JavalinBindException e) {
            throw new IOException(e);
        }
    }

    /** Serves the probes, the metrics and the routes. */
    public static HttpServer forQueries(
            InetSocketAddress address, Security security, Engine engine, WatchScheduler watches, ServerMetrics metrics)
            throws IOException {
        HttpAuthFilter authFilter = security.httpAuthFilter(address);
        return new HttpServer(address, security, config -> {
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.threadPool = new QueuedThreadPool(engine.limits().threads());
            config.requestLogger.http((context, millis) -> count(context, millis, metrics));
            config.routes.before(context -> admit(context, authFilter));
            addProbes(config, engine::isReady, "no store to serve", metrics::scrape);
            new HttpRoutes(engine, watches).addTo(config);
        });
    }

    /** Serves only the probes and the metrics, for a command that answers no queries. */
    public static HttpServer forProbes(
            String host, int port, Security security, BooleanSupplier isReady, Supplier<String> metrics) {
        if (port < 0 || port > 0xffff) {
            throw CubeforestException.invalid("--http-port must be 0 to 65535, not " + port);
        }
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw CubeforestException.invalid("cannot find the address of the host '" + host + "'");
        }
        HttpAuthFilter authFilter = security.httpAuthFilter(address);
        try {
            return new HttpServer(address, security, config -> {
                config.jetty.threadPool = new QueuedThreadPool(PROBE_THREADS_MAX, 2);
                config.routes.before(context -> {
                    if (!PROBES.contains(context.path())) {
                        authFilter.check(context, false);
                    }
                });
                addProbes(config, isReady, "waiting; 'cubeforest status' says for what", metrics);
            });
        } catch (IOException e) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE,
                    "cannot listen for HTTP on %s:%d; choose another --http-port or --host".formatted(host, port),
                    e);
        }
    }

    public int port() {
        return app.port();
    }

    @Override
    public void close() {
        app.stop();
    }

    private static void admit(Context context, HttpAuthFilter authFilter) {
        context.header("X-Content-Type-Options", "nosniff");
        boolean reads = READS.contains(context.req().getMethod());
        if (!reads || !PROBES.contains(context.path())) {
            authFilter.check(context, reads && HttpRoutes.isPublic(context.path()));
        }
    }

    private static void count(Context context, float millis, ServerMetrics metrics) {
        Endpoint route = context.endpoints().lastHttpEndpoint();
        metrics.record(
                "http", route == null ? "other" : route.path, Integer.toString(HttpErrors.outcome(context)), (long)
                        (millis * 1e6));
    }

    /** Adds the probes and the metrics. While it is not ready, the server says {@code why}. */
    private static void addProbes(JavalinConfig config, BooleanSupplier isReady, String why, Supplier<String> metrics) {
        config.routes.get("/healthz", context -> context.result("ok\n"));
        config.routes.get("/readyz", context -> {
            boolean ready = isReady.getAsBoolean();
            context.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                    .result((ready ? "ready" : why) + "\n");
        });
        config.routes.get(
                "/metrics", context -> context.contentType(METRICS_TYPE).result(metrics.get()));
    }

    private static Connector encrypted(
            Server server, HttpConfiguration http, SSLContext tls, InetSocketAddress address) {
        SslContextFactory.Server ssl = new SslContextFactory.Server();
        ssl.setSslContext(tls);
        // Probes come by address, which a certificate seldom names, so Host is not checked against it.
        http.addCustomizer(new SecureRequestCustomizer(false));
        ServerConnector connector = new ServerConnector(server, ssl, new HttpConnectionFactory(http));
        connector.setHost(address.getAddress().getHostAddress());
        connector.setPort(address.getPort());
        return connector;
    }
}
