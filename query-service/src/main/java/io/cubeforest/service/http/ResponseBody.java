package io.cubeforest.service.http;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.Spool;
import io.javalin.http.Context;
import io.javalin.http.Header;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Sends a body so that a client can tell a part from the whole: in chunks, or with its length. It never ends by the
 * connection's closing, which a failure does too. HTTP/1.0 has no chunks, so there a large body waits in a file.
 */
final class ResponseBody implements AutoCloseable {
    private final HttpServletResponse response;
    private final boolean hasChunks;
    private final QueryContext queryContext;
    private final Spool.Space spools;
    private @Nullable Spool spool;
    private boolean started;

    /** All bodies of a server share {@code spools}. */
    ResponseBody(Context context, QueryContext queryContext, Spool.Space spools) {
        this.response = context.res();
        this.hasChunks = !context.protocol().equals("HTTP/1.0");
        this.queryContext = queryContext;
        this.spools = spools;
    }

    /** Adds a part that more will follow. */
    void write(byte[] part) {
        if (hasChunks) {
            // Unless told, Jetty does without chunks when the client has sent 'Connection: close'.
            sendBlocking(part, Header.TRANSFER_ENCODING, "chunked");
        } else {
            spool = spool == null ? spools.open() : spool;
            spool.append(part);
        }
    }

    void end(byte[] last) {
        if (spool == null) {
            send(last, Header.CONTENT_LENGTH, Integer.toString(last.length));
        } else {
            spool.append(last);
            String length = Integer.toString(spool.size());
            spool.forEachPart(part -> sendBlocking(part, Header.CONTENT_LENGTH, length));
        }
    }

    @Override
    public void close() {
        if (spool != null) {
            spool.close();
        }
    }

    private void sendBlocking(byte[] part, String framing, String value) {
        queryContext.block(() -> send(part, framing, value), () -> "the client to read");
    }

    /** The framing header is set with the first bytes, so that an error's body never goes out under it. */
    private void send(byte[] part, String framing, String value) {
        if (!started) {
            started = true;
            response.setHeader(framing, value);
        }
        try {
            response.getOutputStream().write(part);
        } catch (IOException e) {
            throw new CubeforestException(CubeforestException.Kind.CANCELLED, "the client stopped reading", e);
        }
    }
}
