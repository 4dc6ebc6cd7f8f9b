package io.cubeforest.service.postgres;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A client's socket, with a deadline that another thread enforces, since a blocked write has no timeout of its own. */
final class ClientSocket implements AutoCloseable {
    private final Socket plain;
    private final Duration writeTimeout;
    private Socket socket;
    private volatile @Nullable Long deadlineNanos;
    private volatile boolean stopped;

    ClientSocket(Socket accepted, Duration writeTimeout) {
        this.plain = accepted;
        this.socket = accepted;
        this.writeTimeout = writeTimeout;
    }

    /** Returns the stream as it is now, without a buffer: no bytes from before TLS may be read after it. */
    InputStream in() throws IOException {
        plain.setTcpNoDelay(true);
        plain.setKeepAlive(true);
        return socket.getInputStream();
    }

    /** Returns a stream that follows the socket into TLS. */
    OutputStream out() {
        return new OutputStream() {
            @Override
            public void write(int single) throws IOException {
                write(new byte[] {(byte) single}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                Long before = deadlineNanos;
                if (before == null) {
                    closeAfter(writeTimeout);
                }
                socket.getOutputStream().write(bytes, offset, length);
                deadlineNanos = before;
            }
        };
    }

    InetSocketAddress peer() {
        return (InetSocketAddress) plain.getRemoteSocketAddress();
    }

    void startTls(SSLContext context) throws IOException {
        socket = context.getSocketFactory().createSocket(plain, null, true);
    }

    boolean isEncrypted() {
        return !socket.equals(plain);
    }

    /** Sets the deadline, or with null lifts it. */
    void closeAfter(@Nullable Duration time) {
        deadlineNanos = time == null ? null : System.nanoTime() + time.toNanos();
    }

    void closeIfLate() {
        Long deadline = deadlineNanos;
        if (deadline != null && System.nanoTime() - deadline > 0) {
            close();
        }
    }

    /** Ends the input, so that the connection's thread wakes and can still say why. */
    void stopReading() {
        stopped = true;
        try {
            plain.shutdownInput();
        } catch (IOException expected) {
            // It is closed already.
        }
    }

    boolean isStopped() {
        return stopped;
    }

    @Override
    public void close() {
        try {
            plain.close();
        } catch (IOException expected) {
            // Nothing more is to be sent on it.
        }
    }
}
