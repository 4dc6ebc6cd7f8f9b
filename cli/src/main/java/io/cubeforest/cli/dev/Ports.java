package io.cubeforest.cli.dev;

import com.google.common.net.InetAddresses;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.OptionalInt;

/** Finds ports to listen on at 127.0.0.1. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";

    private Ports() {}

    /** Returns a port that is free now. */
    public static int free() {
        return claim(0, "a server");
    }

    public static boolean isFree(int port) {
        return tryBind(port).isPresent();
    }

    /** Returns this port, or any free one for 0, and fails if it is taken. */
    static int claim(int port, String server) {
        if (port < 0 || port > 65_535) {
            throw CubeforestException.invalid("the port for %s must be 0 to 65535, not %d".formatted(server, port));
        }
        return tryBind(port)
                .orElseThrow(() -> new CubeforestException(
                        Kind.UNAVAILABLE,
                        "port %d, wanted for %s, is in use or reserved; choose another, or 0 for any free one"
                                .formatted(port, server)));
    }

    static InetSocketAddress address(int port) {
        return new InetSocketAddress(InetAddresses.forString(LOOPBACK), port);
    }

    private static OptionalInt tryBind(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(address(port));
            return OptionalInt.of(socket.getLocalPort());
        } catch (IOException | IllegalArgumentException e) {
            return OptionalInt.empty();
        }
    }
}
