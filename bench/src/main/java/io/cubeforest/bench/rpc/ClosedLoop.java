package io.cubeforest.bench.rpc;

import io.cubeforest.bench.harness.Timing;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Keeps a fixed number of calls in flight, by starting one as each ends. */
final class ClosedLoop<T> implements StreamObserver<T> {
    /** Starts the call with the given number. */
    interface Call<T> {
        void start(int number, StreamObserver<T> observer);
    }

    private final Call<T> call;
    private final long endNanos;
    private final AtomicInteger started = new AtomicInteger();
    private final AtomicInteger inFlight;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();

    private ClosedLoop(int inFlight, Call<T> call, long endNanos) {
        this.inFlight = new AtomicInteger(inFlight);
        this.call = call;
        this.endNanos = endNanos;
    }

    /** Returns the calls a second, and fails if any call does. */
    static <T> double rate(int inFlight, Duration time, Call<T> call) {
        long start = System.nanoTime();
        ClosedLoop<T> loop = new ClosedLoop<>(inFlight, call, start + time.toNanos());
        for (int i = 0; i < inFlight; i++) {
            call.start(loop.started.getAndIncrement(), loop);
        }
        loop.done.orTimeout(time.toSeconds() + 60, TimeUnit.SECONDS).join();
        return loop.started.get() / Timing.secondsSince(start);
    }

    @Override
    public void onNext(T response) {}

    @Override
    public void onError(Throwable failure) {
        done.completeExceptionally(failure);
    }

    @Override
    public void onCompleted() {
        if (System.nanoTime() < endNanos) {
            call.start(started.getAndIncrement(), this);
        } else if (inFlight.decrementAndGet() == 0) {
            done.complete(true);
        }
    }
}
