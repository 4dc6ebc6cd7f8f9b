package io.cubeforest.service;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.Views;
import io.cubeforest.service.engine.Watches;
import io.cubeforest.service.grpc.GrpcServer;
import io.cubeforest.service.http.HttpServer;
import io.cubeforest.service.http.Routes;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.sql.SqlParser;
import io.grpc.BindableService;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Function;

/** A running query service. */
public final class QueryServer implements AutoCloseable {
    /** Where to listen. A port of 0 takes any that is free. */
    public record Ports(String host, int grpc, int http) {}

    @FunctionalInterface
    private interface Listener<T> {
        T listen(InetSocketAddress address) throws IOException;
    }

    private static final int PORT_MAX = 65_535;

    private final Engine engine;
    private final Watches watches;
    private final GrpcServer grpc;
    private final HttpServer http;

    private QueryServer(Engine engine, Watches watches, GrpcServer grpc, HttpServer http) {
        this.engine = engine;
        this.watches = watches;
        this.grpc = grpc;
        this.http = http;
    }

    /** Starts to serve without TLS or a token. The caller closes the views, after the server. */
    public static QueryServer start(Views views, Ports ports, Limits limits) {
        return start(views, ports, limits, Security.NONE, engine -> List.of());
    }

    /**
     * Starts to serve. The caller closes the views, after the server.
     *
     * @param services makes further gRPC services, which share the port, its TLS and its token. Their calls arrive on
     *     network threads, which must not block.
     */
    public static QueryServer start(
            Views views,
            Ports ports,
            Limits limits,
            Security security,
            Function<Engine, List<BindableService>> services) {
        Engine engine = new Engine(views, limits);
        SqlParser parser = new SqlParser();
        Watches watches = new Watches(engine);
        GrpcServer grpc = null;
        try {
            grpc = listen(
                    "gRPC",
                    ports.host(),
                    ports.grpc(),
                    address -> new GrpcServer(address, engine, parser, watches, services.apply(engine)));
            HttpServer http = listen(
                    "HTTP",
                    ports.host(),
                    ports.http(),
                    address -> new HttpServer(address, engine, new Routes(engine, parser, watches)));
            return new QueryServer(engine, watches, grpc, http);
        } catch (RuntimeException e) {
            watches.close();
            if (grpc != null) {
                grpc.close();
            }
            throw e;
        }
    }

    public int grpcPort() {
        return grpc.port();
    }

    public int httpPort() {
        return http.port();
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
        http.close();
        grpc.close();
    }

    private static <T> T listen(String protocol, String host, int port, Listener<T> listener) {
        if (port < 0 || port > PORT_MAX) {
            throw CubeforestException.invalid(
                    "the %s port must be from 0 to %d, not %d".formatted(protocol, PORT_MAX, port));
        }
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw CubeforestException.invalid("cannot find the host '" + host + "'");
        }
        try {
            return listener.listen(address);
        } catch (IOException e) {
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE,
                    "cannot listen for %s on %s:%d: %s".formatted(protocol, host, port, root.getMessage()),
                    e);
        }
    }
}
