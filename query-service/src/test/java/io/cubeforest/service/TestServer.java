package io.cubeforest.service;

import io.cubeforest.client.CubeforestClient;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.StoreViewProvider;
import io.cubeforest.service.security.Security;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;

/** A real server on free loopback ports, with clients for gRPC and HTTP. */
public final class TestServer implements AutoCloseable {
    public static final Duration PATIENCE = Duration.ofMinutes(2);
    public static final long MEMORY_BYTES = 128 << 20;

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public final QueryServer server;
    public final ManagedChannel channel;
    public final CubeforestClient client;
    private final StoreViewProvider views;

    public TestServer(Path store) {
        this(store, new Limits(PATIENCE, MEMORY_BYTES, 1, 8, 2));
    }

    public TestServer(Path store, Limits limits) {
        this(store, limits, Security.NONE);
    }

    public TestServer(Path store, Limits limits, Security security) {
        views = StoreViewProvider.awaiting(store);
        server = new QueryServer(
                views, new QueryServer.Ports("127.0.0.1", 0, 0, OptionalInt.of(0)), limits, security, List.of());
        channel = Grpc.newChannelBuilder(address(), InsecureChannelCredentials.create())
                .build();
        client = CubeforestClient.on(channel);
    }

    public String address() {
        return "127.0.0.1:" + server.grpcPort();
    }

    public String ask(String sql, Object... parameters) {
        return TestStore.text(client.query(sql, parameters).rows());
    }

    public HttpResponse<String> get(String path) throws IOException, InterruptedException {
        return HTTP.send(request(path).build(), HttpResponse.BodyHandlers.ofString());
    }

    public HttpResponse<String> post(String body) throws IOException, InterruptedException {
        return post("", body);
    }

    public HttpResponse<String> post(String query, String body) throws IOException, InterruptedException {
        return HTTP.send(
                request("/v1/query" + query)
                        .POST(HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.httpPort() + path))
                .timeout(PATIENCE);
    }

    @Override
    public void close() {
        channel.shutdownNow();
        server.close();
        views.close();
    }
}
