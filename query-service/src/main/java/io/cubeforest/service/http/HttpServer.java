package io.cubeforest.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Failures;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.Statement;
import io.cubeforest.service.engine.Ticket;
import io.cubeforest.service.sql.SqlParser;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Locale;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Listens for HTTP: queries as JSON, and the probes. */
public final class HttpServer implements AutoCloseable {
    private static final String JSON = "application/json";

    private final Engine engine;
    private final SqlParser parser;
    private final Javalin app;

    public HttpServer(InetSocketAddress address, Engine engine, SqlParser parser) throws IOException {
        this.engine = engine;
        this.parser = parser;
        this.app = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.threadPool = new QueuedThreadPool(engine.limits().threads());
            config.routes.before(context -> context.header("X-Content-Type-Options", "nosniff"));
            config.routes.get("/healthz", context -> context.result("ok\n"));
            config.routes.get("/readyz", this::readiness);
            config.routes.post("/v1/query", this::query);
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

    private void readiness(Context context) {
        boolean ready = engine.isReady();
        context.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .result(ready ? "ready\n" : "no store to serve\n");
    }

    private void query(Context context) throws IOException {
        context.contentType(JSON);
        try {
            JsonRequest body = JsonRequest.read(context.bodyInputStream());
            Ticket ticket = engine.ticket(body.timeout());
            Statement statement = parser.parse(body.sql()).bind(body.parameters());
            engine.answer(new Request(statement, body.minOffsets()), ticket, new HttpAnswer(context, ticket));
        } catch (RuntimeException | Error e) {
            fail(context, Failures.report(e));
        }
    }

    private static void fail(Context context, CubeforestException failure) {
        if (context.res().isCommitted()) {
            // The status has gone out, so breaking the connection is the only way left to say that rows are missing.
            ServletContextRequest.getServletContextRequest(context.req())
                    .getServletChannel()
                    .getEndPoint()
                    .close(failure);
            return;
        }
        HttpStatus status = switch (failure.kind()) {
            case INVALID, UNSUPPORTED, LIMIT -> HttpStatus.BAD_REQUEST;
            case CANCELLED -> HttpStatus.GATEWAY_TIMEOUT;
            case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE;
            case CONFLICT, UNREADABLE, IO -> HttpStatus.INTERNAL_SERVER_ERROR;
        };
        String body = JsonNodeFactory.instance
                .objectNode()
                .put("error", failure.getMessage())
                .put("kind", failure.kind().name().toLowerCase(Locale.ROOT))
                .toString();
        context.res().resetBuffer();
        context.status(status).result((body + "\n").getBytes(UTF_8));
    }
}
