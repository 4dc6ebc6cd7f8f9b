package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.TimeUnit;

/** Sends no faster than the other node reads, and gives up on one that has stopped. */
final class FlowControlledStream<T> {
    private static final long STALL_SECONDS_MAX = 20;

    private final ServerCallStreamObserver<T> call;
    private boolean cancelled;

    /** Must be made before the call's method returns. */
    FlowControlledStream(StreamObserver<T> observer) {
        this.call = (ServerCallStreamObserver<T>) observer;
        call.setOnReadyHandler(this::wake);
        call.setOnCancelHandler(this::cancel);
    }

    /** Waits for room first, so it is not for a network thread. */
    synchronized void send(T message) {
        awaitRoom();
        call.onNext(message);
    }

    synchronized void awaitRoom() {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STALL_SECONDS_MAX);
        for (requireLive(); !call.isReady(); requireLive()) {
            long left = deadline - System.nanoTime();
            try {
                if (left <= 0) {
                    throw new CubeforestException(Kind.UNAVAILABLE, "the other node has stopped reading");
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                throw new CubeforestException(Kind.UNAVAILABLE, "the node is stopping", e);
            }
        }
    }

    synchronized void sendAtOnce(T message) {
        if (!cancelled) {
            call.onNext(message);
        }
    }

    synchronized void requireLive() {
        if (cancelled) {
            throw new CubeforestException(Kind.CANCELLED, "the other node has given up");
        }
    }

    synchronized void end(Status status) {
        if (!cancelled && status.isOk()) {
            call.onCompleted();
        } else if (!cancelled) {
            call.onError(status.asRuntimeException());
        }
        cancel();
    }

    private synchronized void cancel() {
        cancelled = true;
        notifyAll();
    }

    private synchronized void wake() {
        notifyAll();
    }
}
