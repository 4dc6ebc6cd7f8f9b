package io.cubeforest.service.postgres;

import com.google.common.collect.Comparators;
import io.cubeforest.cube.Cube;
import io.cubeforest.service.catalog.Activity;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.postgres.message.MessageReader;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.sql.SqlState;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;

/** One connection, from its handshake to its end. */
final class Connection {
    private static final Duration HANDSHAKE_MAX = Duration.ofSeconds(10);

    private final ClientSocket socket;
    private final Backend backend;
    private final Replies replies;

    Connection(ClientSocket socket, Backend backend) {
        this.socket = socket;
        this.backend = backend;
        this.replies = new Replies(socket.out());
    }

    void serve(Handshake handshake) {
        try {
            socket.closeAfter(
                    Comparators.min(HANDSHAKE_MAX, backend.engine.limits().timeout()));
            Optional<Map<String, String>> parameters = handshake.perform(socket, replies);
            socket.closeAfter(null);
            if (parameters.isPresent()) {
                converse(parameters.get());
            }
        } catch (IOException | UncheckedIOException gone) {
            if (socket.isStopped()) {
                end(SqlState.ADMIN_SHUTDOWN.error("terminating connection due to administrator command"));
            }
        } catch (RuntimeException | Error e) {
            backend.metrics.record("postgres", "connection", end(e).code(), 0);
        }
    }

    private void converse(Map<String, String> parameters) throws IOException {
        Settings settings =
                new Settings(parameters, backend.findCube().map(Cube::timeZone).orElse(ZoneOffset.UTC));
        String user = settings.get(Setting.USER);
        String named = parameters.getOrDefault("database", "");
        InetSocketAddress peer = socket.peer();
        Sessions.Member member = backend.sessions.add(id -> new PgSession(
                backend,
                new Activity.Client(
                        id,
                        user,
                        named.isEmpty() ? user : named,
                        peer.getHostString(),
                        peer.getPort(),
                        PgSession.clock()),
                settings,
                socket::stopReading));
        int processId = member.session().client().processId();
        try (PgSession session = member.session()) {
            replies.authenticationOk();
            replies.backendKeyData(processId, member.secret());
            MessageReader in = new MessageReader(new BufferedInputStream(socket.in()), Limits.REQUEST_BYTES_MAX);
            MessageHandler handler = new MessageHandler(session, in, replies);
            handler.ready();
            do {
                socket.closeAfter(session.idleTimeMax());
                in.peek();
                socket.closeAfter(null);
            } while (handler.handleNext());
        } finally {
            backend.sessions.remove(processId);
        }
    }

    private SqlState end(Throwable cause) {
        SqlState state = Errors.send(cause, Replies.Severity.FATAL, "", replies);
        try {
            replies.flush();
        } catch (UncheckedIOException expected) {
            // The client has left without waiting for the reason.
        }
        return state;
    }
}
