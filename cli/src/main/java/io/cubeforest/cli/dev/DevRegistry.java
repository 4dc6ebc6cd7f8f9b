package io.cubeforest.cli.dev;

import static io.cubeforest.cli.dev.RegistryFile.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.cubeforest.cli.dev.RegistryFile.Version;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The part of Confluent Schema Registry's REST API that serializers use, on loopback and without authentication. */
public final class DevRegistry implements AutoCloseable {
    private static final int BODY_BYTES_MAX = 4 << 20;
    private static final int THREADS = 4;

    private record Request(Matcher path, boolean withDeleted, JsonNode body) {
        /** Returns what the route's n-th wildcard matched, counting from 1. */
        String part(int n) {
            return URLDecoder.decode(path.group(n).replace("+", "%2B"), UTF_8);
        }
    }

    private record Route(Pattern pattern, Function<Request, Object> answer) {}

    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    private final Subjects subjects;
    private final List<Route> routes;

    private DevRegistry(HttpServer server, Subjects subjects) {
        this.server = server;
        this.subjects = subjects;
        this.routes = List.of(
                route("GET ", r -> Map.of()),
                route("GET /associations/resources/*/*", r -> List.of()),
                route("GET /schemas/types", r -> Subjects.TYPES),
                route("GET /schemas/ids/*", r -> subjects.byId(r.part(1))),
                route("GET /schemas/guids/*", r -> subjects.byGuid(r.part(1))),
                route("GET /subjects", r -> subjects.names()),
                route("GET /subjects/*/versions", r -> numbers(subjects.versions(r.part(1), r.withDeleted()))),
                route(
                        "GET /subjects/*/versions/*",
                        r -> subjects.describe(subjects.version(r.part(1), r.part(2), r.withDeleted()))),
                route("POST /subjects/*/versions", r -> subjects.describe(subjects.register(r.part(1), r.body()))),
                route(
                        "POST /subjects/*",
                        r -> subjects.describe(subjects.lookUp(r.part(1), r.body(), r.withDeleted()))),
                route("DELETE /subjects/*", r -> delete(subjects.versions(r.part(1), false))),
                route(
                        "DELETE /subjects/*/versions/*",
                        r -> delete(List.of(subjects.version(r.part(1), r.part(2), false)))
                                .get(0)),
                route("GET /config", r -> Map.of("compatibilityLevel", subjects.compatibility(""))),
                route("GET /config/*", r -> Map.of("compatibilityLevel", subjects.compatibility(r.part(1)))),
                route("PUT /config", r -> configure("", r.body())),
                route("PUT /config/*", r -> configure(r.part(1), r.body())));
    }

    /** Starts on a new or earlier directory, and on any free port if given 0. */
    public static DevRegistry start(Path directory, int port) {
        try {
            Files.createDirectories(directory);
            Subjects subjects = new Subjects(new RegistryFile(directory.resolve("schemas.json")));
            int wanted = port == 0 ? 0 : Ports.claim(port, "the registry");
            HttpServer server = HttpServer.create(Ports.address(wanted), 0);
            DevRegistry registry = new DevRegistry(server, subjects);
            server.createContext("/", registry::handle);
            server.setExecutor(registry.threads);
            server.start();
            return registry;
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot start the registry in " + directory + ": " + e, e);
        }
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String url() {
        return "http://" + Ports.LOOPBACK + ":" + port();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            int status = 200;
            Object answer;
            try {
                answer = answer(exchange);
            } catch (RegistryException e) {
                status = e.status();
                answer = Map.of("error_code", e.code, "message", String.valueOf(e.getMessage()));
            }
            byte[] bytes = JSON.writeValueAsBytes(answer);
            exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    private Object answer(HttpExchange exchange) throws IOException {
        JsonNode body = body(exchange);
        String line =
                exchange.getRequestMethod() + " " + exchange.getRequestURI().getRawPath();
        String query = "&" + exchange.getRequestURI().getQuery() + "&";
        boolean withDeleted = query.toLowerCase(Locale.ROOT).contains("&deleted=true&");
        for (Route route : routes) {
            Matcher path = route.pattern().matcher(line);
            if (path.matches()) {
                synchronized (subjects) {
                    Object answer = route.answer().apply(new Request(path, withDeleted, body));
                    return query.contains("&format=serialized&") && answer instanceof ObjectNode schema
                            ? subjects.serialized(schema)
                            : answer;
                }
            }
        }
        throw new RegistryException(RegistryException.NO_ROUTE, "The development registry does not serve " + line);
    }

    private static JsonNode body(HttpExchange exchange) throws IOException {
        byte[] bytes = exchange.getRequestBody().readNBytes(BODY_BYTES_MAX + 1);
        if (bytes.length > BODY_BYTES_MAX) {
            throw new RegistryException(RegistryException.TOO_LARGE, "A request may have at most 4 MiB");
        }
        try {
            return JSON.readTree(bytes);
        } catch (JsonProcessingException e) {
            throw new RegistryException(RegistryException.BAD_REQUEST, "Not JSON: " + e.getOriginalMessage());
        }
    }

    private List<Integer> delete(List<Version> versions) {
        subjects.delete(versions);
        return numbers(versions);
    }

    private Object configure(String subject, JsonNode body) {
        subjects.setCompatibility(subject, body.path("compatibility").asText());
        return Map.of("compatibility", subjects.compatibility(subject));
    }

    private static List<Integer> numbers(List<Version> versions) {
        return versions.stream().map(Version::version).toList();
    }

    private static Route route(String line, Function<Request, Object> answer) {
        return new Route(Pattern.compile(line.replace("*", "([^/]+)") + "/?"), answer);
    }
}
