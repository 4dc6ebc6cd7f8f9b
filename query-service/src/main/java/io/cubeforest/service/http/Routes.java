package io.cubeforest.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Failures;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.Statement;
import io.cubeforest.service.engine.Ticket;
import io.cubeforest.service.engine.Watches;
import io.cubeforest.service.sql.SqlParser;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.Locale;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;

/** The HTTP API. */
public final class Routes {
    private static final String JSON = "application/json";

    private final Engine engine;
    private final SqlParser parser;

    public Routes(Engine engine, SqlParser parser, Watches watches) {
        this.engine = engine;
        this.parser = parser;
    }

    /** Tells whether a path holds no data, so that a GET of it needs no token. */
    static boolean isPublic(String path) {
        return path.equals("/") || path.startsWith("/console/");
    }

    void addTo(JavalinConfig config) {
        config.routes.post("/v1/query", this::query);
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
