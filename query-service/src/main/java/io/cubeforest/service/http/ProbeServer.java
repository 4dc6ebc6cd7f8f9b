package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.security.HttpAuthFilter;
import io.cubeforest.service.security.Security;
import io.javalin.Javalin;
import io.javalin.util.JavalinBindException;
import java.net.InetSocketAddress;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Serves only the probes and the metrics, for a command that answers no queries. */
public final class ProbeServer implements AutoCloseable {
    private static final int THREADS_MAX = 16;

    private final Javalin app;

    public ProbeServer(String host, int port, Security security, BooleanSupplier isReady, Supplier<String> metrics) {
        InetSocketAddress address = address(host, port);
        HttpAuthFilter authFilter = security.httpAuthFilter(address);
        this.app = Javalin.create(config -> {
            JettySetup.configure(config, address, security);
            config.jetty.threadPool = new QueuedThreadPool(THREADS_MAX, 2);
            config.routes.before(context -> {
                if (!JettySetup.PROBES.contains(context.path())) {
                    authFilter.check(context, false);
                }
            });
            JettySetup.addProbes(config, isReady, "waiting; 'cubeforest status' says for what", metrics);
        });
        try {
            app.start(address.getAddress().getHostAddress(), port);
        } catch (JavalinBindException e) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE,
                    "cannot listen for HTTP on %s:%d; choose another --http-port or --host".formatted(host, port),
                    e);
        }
    }

    private static InetSocketAddress address(String host, int port) {
        if (port < 0 || port > 0xffff) {
            throw CubeforestException.invalid("--http-port must be 0 to 65535, not " + port);
        }
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw CubeforestException.invalid("cannot find the address of the host '" + host + "'");
        }
        return address;
    }

    public int port() {
        return app.port();
    }

    @Override
    public void close() {
        app.stop();
    }
}
