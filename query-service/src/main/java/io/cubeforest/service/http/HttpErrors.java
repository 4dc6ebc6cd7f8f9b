package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.Failures;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpStatus;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;

/** Turns failures into statuses. */
final class HttpErrors {
    private HttpErrors() {}

    /** Returns a handler whose failures reach the client as JSON, and whose answers no cache keeps. */
    static Handler reporting(Handler handler) {
        return context -> {
            context.header("Cache-Control", "no-store");
            try {
                handler.handle(context);
            } catch (RuntimeException | Error e) {
                send(context, Failures.report(e));
            }
        };
    }

    static void send(Context context, CubeforestException failure) {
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
        context.res().resetBuffer();
        Json.send(context.status(status), Json.error(failure));
    }
}
