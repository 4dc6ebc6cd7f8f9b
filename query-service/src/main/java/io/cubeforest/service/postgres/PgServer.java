package io.cubeforest.service.postgres;

import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.metrics.ServerMetrics;
import io.cubeforest.service.security.Scram;
import io.cubeforest.service.security.Security;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for PostgreSQL's clients. Each connection has a thread, on which its statements run too. */
public final class PgServer implements AutoCloseable {
    /** Leaves room beside a full house of sessions for cancel requests, and for telling the others why not. */
    private static final int SOCKETS_MAX = Sessions.COUNT_MAX + 100;

    private static final Duration TICK = Duration.ofMillis(250);
    private static final Logger LOG = LoggerFactory.getLogger(PgServer.class);

    private final ServerSocket listener;
    private final Backend backend;
    private final Handshake handshake;
    private final Set<ClientSocket> sockets = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool(WorkerPools.daemons("postgres"));
    private final ScheduledExecutorService watchdog =
            Executors.newSingleThreadScheduledExecutor(WorkerPools.daemons("postgres-watchdog"));

    public PgServer(InetSocketAddress address, Security security, Engine engine, ServerMetrics metrics)
            throws IOException {
        Optional<Scram> scram = security.scram(address);
        this.listener = new ServerSocket(address.getPort(), SOCKETS_MAX, address.getAddress());
        this.backend = new Backend(engine, metrics);
        this.handshake = new Handshake(security.tls(), scram, backend.sessions);
        metrics.gauge("cubeforest.postgres.connections", "Sessions on the PostgreSQL port", backend.sessions::count);
        var unused = watchdog.scheduleWithFixedDelay(
                () -> sockets.forEach(ClientSocket::closeIfLate), 0, TICK.toMillis(), TimeUnit.MILLISECONDS);
        threads.execute(this::accept);
        threads.execute(backend::warmUp);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Tells the clients that the server is stopping, and ends their connections. */
    @Override
    public void close() {
        try {
            listener.close();
            synchronized (this) {
                threads.shutdown();
            }
            sockets.forEach(ClientSocket::stopReading);
            threads.awaitTermination(2, TimeUnit.SECONDS);
        } catch (IOException e) {
            LOG.warn("cannot close the PostgreSQL port: {}", e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        sockets.forEach(ClientSocket::close);
        watchdog.shutdown();
        backend.close();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                serve(listener.accept());
            } catch (IOException e) {
                if (!listener.isClosed()) {
                    LOG.warn("cannot accept a PostgreSQL connection: {}", e.getMessage());
                    LockSupport.parkNanos(TICK.toNanos());
                }
            }
        }
    }

    private synchronized void serve(Socket accepted) throws IOException {
        if (threads.isShutdown() || sockets.size() >= SOCKETS_MAX) {
            accepted.close();
            return;
        }
        ClientSocket socket = new ClientSocket(accepted, backend.engine.limits().timeout());
        sockets.add(socket);
        threads.execute(() -> {
            try (socket) {
                new Connection(socket, backend).serve(handshake);
            } finally {
                sockets.remove(socket);
            }
        });
    }
}
