package io.cubeforest.client;

import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.Offset;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.schemas.v1.QueryServiceGrpc.QueryServiceBlockingStub;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks a query service. One client suits any number of threads. A failure is an {@link
 * io.grpc.StatusRuntimeException}, whose description is fit to show a user.
 *
 * <p>A parameter is null, a {@link String}, a {@link Long}, an {@link Integer}, a {@link java.math.BigDecimal} or a
 * {@link java.time.LocalDate}.
 */
public final class CubeforestClient implements AutoCloseable {
    private static final int MESSAGE_BYTES_MAX = 16 << 20;

    private final QueryServiceBlockingStub stub;
    private final @Nullable ManagedChannel owned;
    private final @Nullable Duration timeout;
    private final List<Offset> minOffsets;

    private CubeforestClient(
            QueryServiceBlockingStub stub,
            @Nullable ManagedChannel owned,
            @Nullable Duration timeout,
            List<Offset> minOffsets) {
        this.stub = stub;
        this.owned = owned;
        this.timeout = timeout;
        this.minOffsets = minOffsets;
    }

    /** Returns a client for {@code host:port}, without TLS or a token. It connects when it is first used. */
    public static CubeforestClient connect(String address) {
        return connect(address, Credentials.NONE);
    }

    /** Returns a client for a server that has TLS, a token or both. */
    public static CubeforestClient connect(String address, Credentials credentials) {
        ManagedChannel channel = credentials.channelTo(address).directExecutor().build();
        return new CubeforestClient(stubOn(channel), channel, null, List.of());
    }

    /** Returns a client on a channel that the caller has set up, and will close. */
    public static CubeforestClient on(Channel channel) {
        return new CubeforestClient(stubOn(channel), null, null, List.of());
    }

    /** Returns a request for SQL with one parameter for each {@code ?}. */
    public static QueryRequest sql(String sql, @Nullable Object... parameters) {
        QueryRequest.Builder request = QueryRequest.newBuilder().setSql(Values.wellFormed(sql));
        for (Object parameter : parameters) {
            request.addParameters(Values.encode(parameter));
        }
        return request.build();
    }

    /** Returns a client on this one's connection whose calls, other than watches, have a deadline. */
    public CubeforestClient withTimeout(Duration limit) {
        return new CubeforestClient(stub, null, limit, minOffsets);
    }

    /**
     * Returns a client on this one's connection whose queries wait until a record has been ingested. Give the record's
     * own offset, as its producer was told it. Call this again to add other partitions.
     */
    public CubeforestClient after(String topic, int partition, long offset) {
        if (offset < 0 || offset == Long.MAX_VALUE) {
            throw new IllegalArgumentException("no record has the offset " + offset);
        }
        List<Offset> offsets = new ArrayList<>(minOffsets);
        offsets.add(Offset.newBuilder()
                .setTopic(topic)
                .setPartition(partition)
                .setNextOffset(offset + 1)
                .build());
        return new CubeforestClient(stub, null, timeout, List.copyOf(offsets));
    }

    /** Returns the whole answer to a statement. */
    public Answer query(String sql, @Nullable Object... parameters) {
        return query(sql(sql, parameters));
    }

    /** Returns the whole answer to a request, which may be structured. */
    public Answer query(QueryRequest request) {
        Iterator<QueryResponse> messages = timed().query(awaiting(request));
        QueryResponse first = messages.next();
        List<List<@Nullable Object>> rows = Values.rows(first);
        messages.forEachRemaining(message -> rows.addAll(Values.rows(message)));
        return new Answer(first, rows);
    }

    /** Returns an answer in pages, for one too large to hold. There is at least one, and all share a snapshot. */
    public Answers stream(QueryRequest request) {
        return new Answers(() -> timed().query(awaiting(request)));
    }

    /** Returns the whole answer now, and again each time that it changes, until closed. */
    public Answers watch(QueryRequest request) {
        return new Answers(() -> stub.watch(awaiting(request)));
    }

    /** Returns the cube's dimensions, levels and measures. */
    public DescribeResponse describe() {
        return timed().describe(DescribeRequest.getDefaultInstance());
    }

    /** Ends the connection and its calls if this client came from {@link #connect}, and otherwise does nothing. */
    @Override
    public void close() {
        if (owned != null) {
            owned.shutdownNow();
        }
    }

    private static QueryServiceBlockingStub stubOn(Channel channel) {
        return QueryServiceGrpc.newBlockingStub(channel).withMaxInboundMessageSize(MESSAGE_BYTES_MAX);
    }

    private QueryServiceBlockingStub timed() {
        return timeout == null ? stub : stub.withDeadlineAfter(timeout);
    }

    private QueryRequest awaiting(QueryRequest request) {
        return minOffsets.isEmpty()
                ? request
                : request.toBuilder().addAllMinOffsets(minOffsets).build();
    }
}
