package io.cubeforest.service.grpc;

import io.cubeforest.query.Column;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends an answer in messages of bounded size, no faster than the client reads. One row is sent only at the end. */
final class ResponseStream implements AnswerSink {
    private static final int MESSAGE_BYTES = 128 * 1024;

    private final ServerCallStreamObserver<ResponseEncoder> call;
    private final QueryContext context;
    private ResponseEncoder message = new ResponseEncoder();
    private boolean hasRows;

    ResponseStream(ServerCallStreamObserver<ResponseEncoder> call, QueryContext context) {
        this.call = call;
        this.context = context;
    }

    @Override
    public void version(SnapshotVersion version) {
        message.addVersion(version);
    }

    @Override
    public void columns(List<Column> columns) {
        message.addColumns(columns);
    }

    @Override
    public void row(List<@Nullable Object> values) {
        if (hasRows && message.size() >= MESSAGE_BYTES) {
            context.await(call::isReady, () -> "the client to read");
            call.onNext(message);
            message = new ResponseEncoder();
        }
        message.addRow(values);
        hasRows = true;
    }

    @Override
    public void end() {
        call.onNext(message);
        call.onCompleted();
    }
}
