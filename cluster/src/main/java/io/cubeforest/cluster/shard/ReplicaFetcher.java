package io.cubeforest.cluster.shard;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.Chunk;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.service.security.Security;
import io.cubeforest.store.Backup;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Fetches a snapshot of another node's replica. */
final class ReplicaFetcher {

    private static final long SILENCE_SECONDS_MAX = 10;

    private ReplicaFetcher() {}

    /** Makes a store of another node's replica, verifying every checksum. It gives up on a node that falls silent. */
    static void fetch(Security security, String address, String name, Path directory, BooleanSupplier wanted) {
        ManagedChannel channel = security.credentials().channelTo(address).build();
        ScheduledExecutorService watchdog =
                Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "fetch-watchdog"));
        try (Context.CancellableContext call = Context.current().withCancellation()) {
            CopyName request = CopyName.newBuilder().setName(name).build();
            Context outer = call.attach();
            Chunks chunks;
            try {
                chunks = new Chunks(NodeServiceGrpc.newBlockingStub(channel).export(request));
            } finally {
                call.detach(outer);
            }
            var unused = watchdog.scheduleWithFixedDelay(
                    () -> {
                        if (!wanted.getAsBoolean() || chunks.isStalled()) {
                            call.cancel(null);
                        }
                    },
                    0,
                    100,
                    TimeUnit.MILLISECONDS);
            Backup.restore(chunks, directory);
        } catch (StatusRuntimeException e) {
            boolean silent = e.getStatus().getCode() == Status.Code.CANCELLED;
            throw new CubeforestException(
                    Kind.UNAVAILABLE, silent ? "the node does not answer" : String.valueOf(e.getMessage()), e);
        } finally {
            watchdog.shutdownNow();
            channel.shutdownNow();
        }
    }

    private static final class Chunks extends InputStream {
        private final Iterator<Chunk> chunks;
        private ByteBuffer current = ByteBuffer.allocate(0);
        private volatile long waitingSinceNanos;
        private volatile boolean waiting;

        Chunks(Iterator<Chunk> chunks) {
            this.chunks = chunks;
        }

        boolean isStalled() {
            return waiting && System.nanoTime() - waitingSinceNanos > TimeUnit.SECONDS.toNanos(SILENCE_SECONDS_MAX);
        }

        @Override
        public int read() {
            return fill() ? current.get() & 0xff : -1;
        }

        @Override
        public int read(byte[] bytes, int from, int length) {
            if (length > 0 && !fill()) {
                return -1;
            }
            int count = Math.min(length, current.remaining());
            current.get(bytes, from, count);
            return count;
        }

        private boolean fill() {
            waitingSinceNanos = System.nanoTime();
            waiting = true;
            while (!current.hasRemaining() && chunks.hasNext()) {
                current = chunks.next().getData().asReadOnlyByteBuffer();
            }
            waiting = false;
            return current.hasRemaining();
        }
    }
}
