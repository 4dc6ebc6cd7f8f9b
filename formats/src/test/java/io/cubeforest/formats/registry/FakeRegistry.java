package io.cubeforest.formats.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** A server on loopback that gives set answers by path, and a registry's 404 for any other. */
public final class FakeRegistry implements AutoCloseable {
    private record Answer(int status, String body) {}

    public final List<String> requests = new CopyOnWriteArrayList<>();
    volatile Map<String, List<String>> lastHeaders = Map.of();
    private final Map<String, Answer> answers = new ConcurrentHashMap<>();
    private final HttpServer server;

    public FakeRegistry() {
        this(null);
    }

    FakeRegistry(SSLContext tls) {
        try {
            InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
            server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (server instanceof HttpsServer secure) {
            secure.setHttpsConfigurator(new HttpsConfigurator(tls));
        }
        server.createContext("/", this::handle);
        server.start();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    public RegistryClient client() {
        return new RegistryClient(RegistrySettings.of(url()));
    }

    /** The path may have a query, or end in a star. A star alone stands for all paths. */
    public void answer(String path, int status, String body) {
        answers.put(path, new Answer(status, body.replace('\'', '"')));
    }

    /** Serves a schema, with more of the answer's keys. */
    public void schema(String path, String schema, String... more) {
        String text = RegistryHttp.JSON.getNodeFactory().textNode(schema).toString();
        answer(
                path,
                200,
                "{" + Stream.of(more).map(key -> key + ",").collect(Collectors.joining()) + "'schema':" + text + "}");
    }

    private Answer answerTo(URI request) {
        String path = request.getPath();
        return Stream.of(path + "?" + request.getQuery(), path, path.replaceFirst("[^/]*$", "*"), "*")
                .map(answers::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(new Answer(404, "{\"error_code\":40403}"));
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            requests.add(exchange.getRequestURI().toString());
            lastHeaders = exchange.getRequestHeaders();
            Answer answer = answerTo(exchange.getRequestURI());
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders().set("Connection", "close");
            exchange.sendResponseHeaders(answer.status(), 0);
            exchange.getResponseBody().write(answer.body().getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
