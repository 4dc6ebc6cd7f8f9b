package io.cubeforest.formats.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Sends a request to the first of a registry's servers that answers, in a bounded time. */
final class RegistryHttp {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final Duration ATTEMPT_TIMEOUT = Duration.ofSeconds(10);
    private static final int ROUNDS = 3;
    private static final int FIRST_WAIT_MILLIS = 100;
    private static final int BODY_BYTES_MAX = 8 << 20;

    /**
     * What a registry said.
     *
     * @param doubt describes an answer that is unclear, and is otherwise empty
     */
    record Answer(int status, JsonNode body, String doubt) {
        Answer(int status, JsonNode body) {
            this(status, body, "");
        }

        /** Tells whether this may mean that the thing is missing, but also a wrong URL, missing rights or a fault. */
        boolean isUnclear() {
            return !doubt.isEmpty();
        }

        boolean isFound() {
            return status == 200 && !isUnclear();
        }

        CubeforestException asOutage(String advice) {
            return new CubeforestException(Kind.UNAVAILABLE, doubt + advice);
        }

        String message() {
            String message = body.path("message").asText("");
            return "HTTP " + status
                    + (message.isEmpty() ? "" : ": " + message.substring(0, Math.min(500, message.length())));
        }
    }

    private final RegistrySettings settings;
    private final HttpClient client;
    private volatile int preferred;

    RegistryHttp(RegistrySettings settings) {
        HttpClient.Builder builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
        SSLContext tls = settings.tls();
        this.settings = settings;
        this.client = (tls == null ? builder : builder.sslContext(tls)).build();
    }

    /**
     * Gets a path, or posts to it.
     *
     * @param refusals the statuses that are an answer, besides 200 and a registry's own 404
     * @throws CubeforestException of kind UNAVAILABLE if no server gave one
     */
    Answer send(String path, @Nullable String body, Set<Integer> refusals) {
        Answer answer = exchange(path, body, refusals);
        if (answer.isUnclear()) {
            throw answer.asOutage("");
        }
        return answer;
    }

    /**
     * Gets a path. The answer may be {@linkplain Answer#isUnclear unclear}, if every server gives one such.
     *
     * @throws CubeforestException of kind UNAVAILABLE if the registry is plainly away, or does not know this user
     */
    Answer get(String path) {
        return exchange(path, null, Set.of());
    }

    /** Gets a subject's newest version. */
    Answer latest(String subject) {
        return get("/subjects/" + encode(subject) + "/versions/latest");
    }

    static String encode(String subject) {
        return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }

    /** Each server is tried in up to three rounds, and no round starts after ten seconds. */
    private Answer exchange(String path, @Nullable String body, Set<Integer> refusals) {
        long start = System.nanoTime();
        Map<URI, String> failures = new LinkedHashMap<>();
        Answer unclear = null;
        boolean away = false;
        try {
            boolean mayPass = true;
            for (int round = 0; round < ROUNDS && mayPass; round++) {
                Thread.sleep(round == 0 ? 0 : ThreadLocalRandom.current().nextLong(FIRST_WAIT_MILLIS << round));
                mayPass = false;
                Answer notFound = null;
                int first = preferred;
                for (int i = 0; i < settings.urls().size(); i++) {
                    int server = (first + i) % settings.urls().size();
                    URI url = settings.urls().get(server);
                    try {
                        Answer answer = attempt(URI.create(url + path), body);
                        int status = answer.status();
                        if ((status == 200 && answer.body().isContainerNode()) || refusals.contains(status)) {
                            preferred = server;
                            return answer;
                        }
                        // Another server may be further ahead. A 404 with no code may come from some proxy.
                        if (status == 404 && answer.body().has("error_code")) {
                            notFound = answer;
                        }
                        unclear = answer;
                        away |= isOutage(answer);
                        failures.put(url, describe(answer));
                        mayPass |= status >= 500 || status == 408 || status == 429;
                    } catch (IOException e) {
                        failures.put(url, String.valueOf(e.getMessage()));
                        away = true;
                        mayPass = true;
                    }
                }
                if (notFound != null) {
                    return notFound;
                }
                mayPass &= System.nanoTime() - start < ATTEMPT_TIMEOUT.toNanos();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(Kind.CANCELLED, "interrupted while waiting for the schema registry");
        }
        String failure = failures.entrySet().stream()
                .map(server -> "the schema registry at " + server.getKey() + " " + server.getValue())
                .collect(Collectors.joining("; "));
        if (away || unclear == null) {
            throw new CubeforestException(Kind.UNAVAILABLE, failure);
        }
        return new Answer(unclear.status(), unclear.body(), failure);
    }

    /** Tells an answer that is never about the thing asked for. The codes from 50001 are a registry's own troubles. */
    private static boolean isOutage(Answer answer) {
        int status = answer.status();
        return status > 501
                || Set.of(401, 407, 408, 429).contains(status)
                || answer.body().path("error_code").asInt() > 50_000;
    }

    private static String describe(Answer answer) {
        if (answer.status() == 401 || answer.status() == 403) {
            // Its message is left out, since a gateway may echo what it was sent.
            return "refused access (HTTP " + answer.status() + "); check the password or token";
        }
        return answer.status() < 408
                ? "does not answer as a registry does (HTTP " + answer.status() + "); check the URL"
                : "answered " + answer.message();
    }

    private Answer attempt(URI url, @Nullable String body) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .timeout(ATTEMPT_TIMEOUT)
                .header("Accept", CONTENT_TYPE + ", application/json");
        settings.headers(Kind.UNAVAILABLE).forEach(request::header);
        if (body != null) {
            request.header("Content-Type", CONTENT_TYPE).POST(HttpRequest.BodyPublishers.ofString(body));
        }
        ByteArrayOutputStream received = new ByteArrayOutputStream();
        CompletableFuture<HttpResponse<Void>> response =
                client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArrayConsumer(chunk -> {
                    chunk.ifPresent(received::writeBytes);
                    if (received.size() > BODY_BYTES_MAX) {
                        throw new UncheckedIOException(new IOException("its answer is over 8 MiB"));
                    }
                }));
        try {
            // The request's own timeout ends with the headers, and so would not cover a stalled body.
            int status = response.get(ATTEMPT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .statusCode();
            return new Answer(status, parse(received.toByteArray()));
        } catch (TimeoutException e) {
            throw new IOException("did not answer in " + ATTEMPT_TIMEOUT.toSeconds() + " s", e);
        } catch (ExecutionException e) {
            throw new IOException(
                    e.getCause() instanceof ConnectException
                            ? "cannot be reached"
                            : "failed: "
                                    + Objects.requireNonNullElse(e.getCause(), e)
                                            .getMessage(),
                    e);
        } finally {
            response.cancel(true);
        }
    }

    private static JsonNode parse(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (IOException e) {
            return MissingNode.getInstance();
        }
    }
}
