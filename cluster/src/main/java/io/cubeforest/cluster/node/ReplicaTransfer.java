package io.cubeforest.cluster.node;

import com.google.protobuf.ByteString;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.Chunk;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.store.Backup;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Moves a snapshot of a copy from one node to another. */
public final class ReplicaTransfer {
    private static final int CHUNK_BYTES = 256 * 1024;
    private static final long SILENCE_SECONDS_MAX = 10;

    private ReplicaTransfer() {}

    /** Makes a store of another node's copy, verifying every checksum. It gives up on a node that falls silent. */
    public static void fetch(ManagedChannel channel, String name, Path directory, BooleanSupplier wanted) {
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
        }
    }

    static void export(ReplicaReaders copies, String name, FlowControlledStream<Chunk> out) {
        try (ReplicaReaders.Held held = copies.take(name)) {
            Backup.export(held.snapshot(), new BufferedOutputStream(chunked(out), CHUNK_BYTES));
            out.end(Status.OK);
        } catch (IOException | RuntimeException e) {
            out.end(Status.UNAVAILABLE.withDescription(ErrorMapper.report(e).getMessage()));
        }
    }

    private static OutputStream chunked(FlowControlledStream<Chunk> out) {
        return new OutputStream() {
            @Override
            public void write(int value) {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int from, int length) {
                for (int sent = 0; sent < length; sent += CHUNK_BYTES) {
                    ByteString data = ByteString.copyFrom(bytes, from + sent, Math.min(CHUNK_BYTES, length - sent));
                    out.send(Chunk.newBuilder().setData(data).build());
                }
            }
        };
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
