package io.cubeforest.service.http;

import io.cubeforest.service.metrics.Metrics;
import io.cubeforest.service.security.Security;
import io.javalin.config.JavalinConfig;
import io.javalin.http.HttpStatus;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** What every HTTP server here has: a quiet start, TLS if it is asked for, the probes and the metrics. */
final class JettySetup {
    static final Set<String> PROBES = Set.of("/healthz", "/readyz");

    private JettySetup() {}

    static void configure(JavalinConfig config, InetSocketAddress address, Security security) {
        config.startup.showJavalinBanner = false;
        config.startup.showOldJavalinVersionWarning = false;
        config.startup.startupWatcherEnabled = false;
        security.tls()
                .ifPresent(tls -> config.jetty.addConnector((server, http) -> encrypted(server, http, tls, address)));
    }

    /** Adds the probes and the metrics. While it is not ready, the server says {@code why}. */
    static void addProbes(JavalinConfig config, BooleanSupplier isReady, String why, Supplier<String> metrics) {
        config.routes.get("/healthz", context -> context.result("ok\n"));
        config.routes.get("/readyz", context -> {
            boolean ready = isReady.getAsBoolean();
            context.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                    .result((ready ? "ready" : why) + "\n");
        });
        config.routes.get(
                "/metrics", context -> context.contentType(Metrics.CONTENT_TYPE).result(metrics.get()));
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
