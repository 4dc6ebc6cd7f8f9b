package io.cubeforest.service.grpc;

import io.cubeforest.query.Column;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.Row;
import io.cubeforest.service.engine.AnswerSink;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends an answer in messages of bounded size, no faster than the client reads. One row is sent only at the end. */
final class ResponseStream implements AnswerSink {
    private static final int MESSAGE_BYTES = 128 * 1024;
    private static final int ROW_FRAMING_BYTES = 4;

    private final ServerCallStreamObserver<QueryResponse> call;
    private final QueryContext context;
    private QueryResponse.Builder message = QueryResponse.newBuilder();
    private int bytes;

    ResponseStream(ServerCallStreamObserver<QueryResponse> call, QueryContext context) {
        this.call = call;
        this.context = context;
    }

    @Override
    public void version(SnapshotVersion version) {
        message.setSnapshot(ResponseMapper.snapshot(version));
    }

    @Override
    public void columns(List<Column> columns) {
        ResponseMapper.addColumns(message, columns);
    }

    @Override
    public void row(List<@Nullable Object> values) {
        if (bytes >= MESSAGE_BYTES) {
            context.await(call::isReady, () -> "the client to read");
            call.onNext(message.build());
            message = QueryResponse.newBuilder();
            bytes = 0;
        }
        Row row = ResponseMapper.row(values);
        bytes += ROW_FRAMING_BYTES + row.getSerializedSize();
        message.addRows(row);
    }

    @Override
    public void end() {
        call.onNext(message.build());
        call.onCompleted();
    }
}
