package io.cubeforest.service.postgres;

import io.cubeforest.service.postgres.message.Message;
import io.cubeforest.service.postgres.message.MessageReader;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.security.Scram;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;

/** What comes before a session: the choice of TLS, the startup message and the password. Or a cancel request. */
record Handshake(Optional<SSLContext> tls, Optional<Scram> scram, Sessions sessions) {
    private static final int MESSAGE_BYTES_MAX = 10_000;
    private static final int VERSION = 3 << 16;
    private static final int CANCEL_REQUEST = 1234 << 16 | 5678;
    private static final int SSL_REQUEST = 1234 << 16 | 5679;
    private static final int GSS_REQUEST = 1234 << 16 | 5680;

    /** Returns the startup message's parameters once the client is let in, or nothing after a cancel request. */
    Optional<Map<String, String>> perform(ClientSocket socket, Replies replies) throws IOException {
        while (true) {
            MessageReader in = new MessageReader(socket.in(), MESSAGE_BYTES_MAX);
            Message message = in.readUntyped();
            int code = message.int32();
            if (code == CANCEL_REQUEST) {
                sessions.cancel(message.int32(), message.int32());
                return Optional.empty();
            } else if (code == SSL_REQUEST && tls.isPresent() && !socket.isEncrypted()) {
                socket.out().write('S');
                socket.startTls(tls.get());
            } else if (code == SSL_REQUEST || code == GSS_REQUEST) {
                socket.out().write('N');
            } else {
                Map<String, String> parameters = parameters(code, message, replies);
                if (tls.isPresent() && !socket.isEncrypted()) {
                    throw SqlState.INVALID_AUTHORIZATION_SPECIFICATION.error(
                            "this server needs TLS; connect with sslmode=verify-full or sslmode=require");
                }
                if (scram.isPresent()) {
                    authenticate(scram.get(), in, replies);
                }
                return Optional.of(parameters);
            }
        }
    }

    private static Map<String, String> parameters(int version, Message startup, Replies replies) {
        if (version >>> 16 != VERSION >>> 16) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("unsupported frontend protocol %d.%d: server supports 3.0"
                    .formatted(version >>> 16, version & 0xffff));
        }
        Map<String, String> parameters = new LinkedHashMap<>();
        List<String> extensions = new ArrayList<>();
        for (String name = startup.string(); !name.isEmpty(); name = startup.string()) {
            String value = startup.string();
            if (name.startsWith("_pq_.")) {
                extensions.add(name);
            } else {
                parameters.put(name, value);
            }
        }
        if (version != VERSION || !extensions.isEmpty()) {
            replies.negotiateProtocolVersion(VERSION, extensions);
        }
        if (parameters.getOrDefault("user", "").isEmpty()) {
            throw SqlState.INVALID_AUTHORIZATION_SPECIFICATION.error("no user name specified in startup packet");
        }
        return parameters;
    }

    private static void authenticate(Scram scram, MessageReader in, Replies replies) throws IOException {
        replies.authenticationSasl(Scram.MECHANISM);
        Message initial = response(in, replies);
        byte[] first = initial.string().equals(Scram.MECHANISM) ? initial.value() : null;
        Scram.Exchange exchange = scram.begin(first == null ? "" : Message.text(first))
                .orElseThrow(() -> SqlState.PROTOCOL_VIOLATION.error("malformed " + Scram.MECHANISM + " message"));
        replies.authenticationSaslContinue(exchange.serverFirst());
        replies.authenticationSaslFinal(
                exchange.finish(Message.text(response(in, replies).rest()))
                        .orElseThrow(() -> SqlState.INVALID_PASSWORD.error(
                                "password authentication failed: the password must be one of the server's tokens")));
    }

    private static Message response(MessageReader in, Replies replies) throws IOException {
        replies.flush();
        if (in.peek() != 'p') {
            throw SqlState.PROTOCOL_VIOLATION.error("expected a SASL response");
        }
        return in.read();
    }
}
