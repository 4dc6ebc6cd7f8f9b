package io.cubeforest.cluster.router;

import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A gRPC call that reads a node's replicas, for one statement at a time. At most six messages are in memory. */
final class ReadStream implements ClientResponseObserver<ReadRequest, ReadResponse> {
    private static final int WINDOW = 6;

    /** Making room wakes a network thread, so it is made for several responses at once. */
    private static final int ACKNOWLEDGED_AT_ONCE = WINDOW / 2;

    /** Hears of the stream on its network thread. */
    interface Reader {
        void arrived(ReadResponse response);

        void ended();
    }

    private @Nullable ClientCallStreamObserver<ReadRequest> call;
    private int unacknowledged;
    private volatile @Nullable Reader reader;
    private volatile @Nullable String failure;

    private ReadStream() {}

    static ReadStream start(NodeServiceGrpc.NodeServiceStub node) {
        ReadStream stream = new ReadStream();
        // The query context holds the client's deadline, which must not end this call as if a node had failed.
        Context.ROOT.run(() -> node.read(stream));
        return stream;
    }

    void readBy(@Nullable Reader next) {
        reader = next;
    }

    void send(ReadRequest request) {
        acknowledgeIfDue();
        call().onNext(request);
    }

    /** Notes that a response has been read. After the last to a request, room is made along with the next request. */
    void consumed(boolean more) {
        unacknowledged++;
        if (more) {
            acknowledgeIfDue();
        }
    }

    /** Says how the call has ended, if it has. */
    @Nullable
    String failure() {
        return failure;
    }

    void complete() {
        call().onCompleted();
    }

    void cancel() {
        call().cancel("the statement has ended", null);
    }

    @Override
    public void beforeStart(ClientCallStreamObserver<ReadRequest> started) {
        call = started;
        started.disableAutoRequestWithInitial(WINDOW);
    }

    @Override
    public void onNext(ReadResponse response) {
        Reader current = reader;
        if (current != null) {
            current.arrived(response);
        }
    }

    @Override
    public void onError(Throwable cause) {
        end("failed with " + Status.fromThrowable(cause).getCode());
    }

    @Override
    public void onCompleted() {
        end("ended the call");
    }

    private void end(String how) {
        failure = how;
        Reader current = reader;
        if (current != null) {
            current.ended();
        }
    }

    private void acknowledgeIfDue() {
        if (unacknowledged >= ACKNOWLEDGED_AT_ONCE) {
            call().request(unacknowledged);
            unacknowledged = 0;
        }
    }

    private ClientCallStreamObserver<ReadRequest> call() {
        return Objects.requireNonNull(call);
    }
}
