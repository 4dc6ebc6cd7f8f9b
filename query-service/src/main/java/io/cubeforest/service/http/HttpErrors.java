package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.ErrorMapper;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpStatus;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;

/** Turns failures into statuses. */
final class HttpErrors {
    private static final String LATE_STATUS = "cubeforest.late-status";

    private HttpErrors() {}

    /** Returns a handler whose failures reach the client as JSON, and whose answers no cache keeps. */
    static Handler reporting(Handler handler) {
        return context -> {
            context.header("Cache-Control", "no-store");
            try {
                handler.handle(context);
            } catch (RuntimeException | Error e) {
                send(context, ErrorMapper.report(e));
            }
        };
    }

    static void send(Context context, CubeforestException failure) {
        if (context.res().isCommitted()) {
            noteLate(context, failure);
            // The status has gone out, so breaking the connection is the only way left to say that rows are missing.
            ServletContextRequest.getServletContextRequest(context.req())
                    .getServletChannel()
                    .getEndPoint()
                    .close(failure);
            return;
        }
        context.res().resetBuffer();
        Json.send(context.status(status(failure)), Json.error(failure));
    }

    /** Notes a failure that came after the status had gone out. */
    static void noteLate(Context context, CubeforestException failure) {
        context.attribute(LATE_STATUS, status(failure).getCode());
    }

    /** Returns a request's status, or the one that it would have had if its failure had come in time. */
    static int outcome(Context context) {
        Integer late = context.attribute(LATE_STATUS);
        return late == null ? context.statusCode() : late;
    }

    private static HttpStatus status(CubeforestException failure) {
        return switch (failure.kind()) {
            case INVALID, UNSUPPORTED, LIMIT -> HttpStatus.BAD_REQUEST;
            case CANCELLED -> HttpStatus.GATEWAY_TIMEOUT;
            case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE;
            case CONFLICT, UNREADABLE, IO -> HttpStatus.INTERNAL_SERVER_ERROR;
        };
    }
}
