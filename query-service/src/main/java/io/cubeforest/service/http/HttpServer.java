package io.cubeforest.service.http;

import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.metrics.Metrics;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.security.HttpGuard;
import io.cubeforest.service.security.Security;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.router.Endpoint;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Listens for HTTP: the probes, the metrics, and behind the guard the routes. */
public final class HttpServer implements AutoCloseable {
    private static final Set<String> PROBES = Set.of("/healthz", "/readyz");
    private static final Set<String> READS = Set.of("GET", "HEAD");

    private final Engine engine;
    private final HttpGuard guard;
    private final ServerMetrics metrics;
    private final Javalin app;

    public HttpServer(InetSocketAddress address, Security security, Engine engine, Routes routes, ServerMetrics metrics)
            throws IOException {
        this.engine = engine;
        this.guard = security.httpGuard(address);
        this.metrics = metrics;
        this.app = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.threadPool = new QueuedThreadPool(engine.limits().threads());
            security.tls()
                    .ifPresent(
                            tls -> config.jetty.addConnector((server, http) -> encrypted(server, http, tls, address)));
            config.requestLogger.http(this::count);
            config.routes.before(this::admit);
            config.routes.get("/healthz", context -> context.result("ok\n"));
            config.routes.get("/readyz", this::readiness);
            config.routes.get(
                    "/metrics",
                    context -> context.contentType(Metrics.CONTENT_TYPE).result(metrics.scrape()));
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
        if (!reads || !PROBES.contains(context.path())) {
            guard.check(context, reads && Routes.isPublic(context.path()));
        }
    }

    private void count(Context context, float millis) {
        Endpoint route = context.endpoints().lastHttpEndpoint();
        metrics.record("http", route == null ? "other" : route.path, Integer.toString(context.statusCode()), (long)
                (millis * 1e6));
    }

    private void readiness(Context context) {
        boolean ready = engine.isReady();
        context.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .result(ready ? "ready\n" : "no store to serve\n");
    }

    static Connector encrypted(Server server, HttpConfiguration http, SSLContext tls, InetSocketAddress address) {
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
