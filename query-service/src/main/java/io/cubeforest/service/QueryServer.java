package io.cubeforest.service;

import com.google.common.base.Throwables;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.grpc.GrpcServer;
import io.cubeforest.service.grpc.GrpcTuningService;
import io.cubeforest.service.http.HttpServer;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.metrics.TuningMetrics;
import io.cubeforest.service.postgres.PgServer;
import io.cubeforest.service.security.Security;
import io.grpc.BindableService;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running query service. */
public final class QueryServer implements AutoCloseable {
    /** Where to listen. A port of 0 takes any that is free, and without {@code postgres} that protocol is off. */
    public record Ports(String host, int grpc, int http, OptionalInt postgres) {
        public Ports(String host, int grpc, int http) {
            this(host, grpc, http, OptionalInt.empty());
        }

        /** Fails now as a server on these ports would, for a caller that has long work to do before it starts one. */
        public void requireUsable(Security security) {
            InetSocketAddress address = resolve(security);
            Listener<Integer> trial = at -> {
                try (ServerSocket socket = new ServerSocket(at.getPort(), 1, at.getAddress())) {
                    return socket.getLocalPort();
                }
            };
            listen("gRPC", address, grpc, trial);
            listen("HTTP", address, http, trial);
            postgres.ifPresent(port -> listen("PostgreSQL", address, port, trial));
        }

        private InetSocketAddress resolve(Security security) {
            InetSocketAddress address = new InetSocketAddress(host, 0);
            if (address.isUnresolved()) {
                throw CubeforestException.invalid("cannot find the host '" + host + "'");
            }
            security.requireSafeOn(address);
            return address;
        }
    }

    @FunctionalInterface
    private interface Listener<T> {
        T listen(InetSocketAddress address) throws IOException;
    }

    private static final Logger LOG = LoggerFactory.getLogger(QueryServer.class);
    private static final int PORT_MAX = 65_535;

    private final Engine engine;
    private final WatchScheduler watches;
    private final ServerMetrics metrics;
    private final GrpcServer grpc;
    private final HttpServer http;
    private final @Nullable PgServer postgres;

    /**
     * Starts to serve. The caller closes the views, after the server.
     *
     * @param services further gRPC services, which share the port, its TLS and its token. Their calls arrive on
     *     network threads, which must not block.
     */
    public QueryServer(
            ViewProvider views, Ports ports, Limits limits, Security security, List<BindableService> services) {
        InetSocketAddress host = ports.resolve(security);
        this.engine = new Engine(views, limits);

        this.watches = new WatchScheduler(engine);
        this.metrics = new ServerMetrics(engine);
        Deque<Runnable> undo = new ArrayDeque<>(List.of(watches::close, metrics::close));
        try {
            this.grpc = listen("gRPC", host, ports.grpc(), address -> {
                NettyServerBuilder builder = security.grpcServer(address);
                services.forEach(builder::addService);
                builder.addService(new GrpcTuningService(engine, security.knowsCallers()));
                return new GrpcServer(builder, engine, watches, metrics);
            });
            undo.push(grpc::close);
            this.http = listen(
                    "HTTP",
                    host,
                    ports.http(),
                    address -> HttpServer.forQueries(address, security, engine, watches, metrics));
            undo.push(http::close);
            this.postgres = ports.postgres().isEmpty()
                    ? null
                    : listen(
                            "PostgreSQL",
                            host,
                            ports.postgres().getAsInt(),
                            address -> new PgServer(address, security, engine, metrics));
            if (security.exposesTokensOn(host)) {
                LOG.warn("serving on {} without TLS, so tokens and answers can be read on the network", ports.host());
            }
        } catch (RuntimeException e) {
            undo.forEach(Runnable::run);
            throw e;
        }
    }

    public TuningMetrics tuningMetrics() {
        return metrics.tuning();
    }

    public int grpcPort() {
        return grpc.port();
    }

    public int httpPort() {
        return http.port();
    }

    public OptionalInt postgresPort() {
        return postgres == null ? OptionalInt.empty() : OptionalInt.of(postgres.port());
    }

    /** Ends the watches, gives running calls a few seconds, and then stops them. */
    @Override
    public void close() {
        watches.close();
        try {
            grpc.drain();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        engine.stop();
        if (postgres != null) {
            postgres.close();
        }
        http.close();
        grpc.close();
        metrics.close();
    }

    private static <T> T listen(String protocol, InetSocketAddress host, int port, Listener<T> listener) {
        if (port < 0 || port > PORT_MAX) {
            throw CubeforestException.invalid(
                    "the %s port must be from 0 to %d, not %d".formatted(protocol, PORT_MAX, port));
        }
        try {
            return listener.listen(new InetSocketAddress(host.getAddress(), port));
        } catch (IOException e) {

            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE,
                    "cannot listen for %s on %s:%d: %s"
                            .formatted(
                                    protocol,
                                    host.getHostString(),
                                    port,
                                    Throwables.getRootCause(e).getMessage()),
                    e);
        }
    }
}
