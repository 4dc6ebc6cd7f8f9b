package io.cubeforest.cluster.router;

import io.cubeforest.cluster.node.NodeService;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One statement's requests to some replicas on one node, which share a stream and as far as they can its messages. */
final class NodeCall implements ReadStream.Reader {
    /** A stream has room for one more message than this before any must be read. */
    private static final int PRESSING_MESSAGES = 3;

    /**
     * A shard's response.
     *
     * @param last whether it ends what the shard has been asked
     */
    record Response(ShardCall shard, ReadResponse body, boolean last) {}

    /**
     * The responses that came together.
     *
     * @param last whether they end what the node has been asked
     */
    record Message(NodeCall node, List<Response> responses, boolean last) {}

    /** Hears of a call on its network thread. */
    interface Listener {
        /** Takes a message. It is {@code pressing} if the node may soon have to wait for it to be read. */
        void arrived(Message message, boolean pressing);

        void ended();
    }

    private final NodeClient node;
    private final boolean batches;
    private final Listener listener;
    private final List<ShardCall> shards = new ArrayList<>();
    private final AtomicInteger unanswered = new AtomicInteger();
    private final AtomicInteger messages = new AtomicInteger();
    private @Nullable ReadStream stream;
    private volatile boolean startedWithRequest;

    /** A bit for each shard that has been heard from. It belongs to the network thread. */
    private int heard;

    NodeCall(NodeClient node, Listener listener) {
        this.node = node;
        this.batches = node.batchesReads();
        this.listener = listener;
    }

    boolean hasRoom() {
        return shards.size() < (batches ? NodeService.COPIES_PER_READ_MAX : 1);
    }

    /** Adds one of the node's replicas, before the start. */
    ShardCall add(RemoteReplica replica) {
        ShardCall shard = new ShardCall(replica, this);
        shards.add(shard);
        return shard;
    }

    /** Asks for the snapshots, and without waiting for them sends any first request to all. */
    void start(@Nullable ReadRequest first) {
        startedWithRequest = first != null;
        stream = node.takeStream();
        stream.readBy(this);
        expect(shards.size());
        if (batches) {
            ReadRequest.Builder request = first == null ? ReadRequest.newBuilder() : askingOf(shards, first);
            shards.forEach(
                    shard -> request.addOpenCopies(shard.replica().state().getName()));
            stream().send(request.build());
            return;
        }
        stream()
                .send(ReadRequest.newBuilder()
                        .setOpen(shards.get(0).replica().copyName())
                        .build());
        if (first != null) {
            stream().send(first);
        }
    }

    /** Sends a request to those of the targets that are here. */
    void send(Collection<ShardCall> targets, ReadRequest request) {
        ReadRequest.Builder batched = askingOf(targets, request);
        expect(batched.getAskedCopiesCount());
        stream().send(batches ? batched.build() : request);
    }

    void consumed(Message message) {
        stream().consumed(!message.last());
    }

    boolean isLost() {
        return stream().failure() != null || node.isSilent();
    }

    String whyLost() {
        return Objects.requireNonNullElse(stream().failure(), "is silent");
    }

    /** Ends the call. Unless it is {@code busy} with responses that were not read, its stream may serve another. */
    void close(boolean busy) {
        ReadStream used = stream;
        stream = null;
        if (used != null) {
            used.readBy(null);
            if (busy) {
                used.cancel();
            } else {
                node.giveBack(used);
            }
        }
    }

    @Override
    public void arrived(ReadResponse message) {
        List<Response> responses = new ArrayList<>();
        if (message.hasBatch()) {
            ReadResponse.Batch batch = message.getBatch();
            for (int i = 0; i < batch.getResponsesCount(); i++) {
                responses.add(hear(batch.getCopies(i), batch.getResponses(i)));
            }
        } else {
            responses.add(hear(0, message));
        }
        listener.arrived(
                new Message(this, responses, unanswered.get() == 0), messages.incrementAndGet() >= PRESSING_MESSAGES);
    }

    @Override
    public void ended() {
        listener.ended();
    }

    private Response hear(int copy, ReadResponse response) {
        boolean last = (heard & (1 << copy)) != 0 ? !response.hasPartial() : !startedWithRequest;
        heard |= 1 << copy;
        if (last) {
            unanswered.decrementAndGet();
        }
        return new Response(shards.get(copy), response, last);
    }

    private ReadRequest.Builder askingOf(Collection<ShardCall> targets, ReadRequest request) {
        ReadRequest.Builder asking = request.toBuilder();
        for (int copy = 0; copy < shards.size(); copy++) {
            if (targets.contains(shards.get(copy))) {
                asking.addAskedCopies(copy);
            }
        }
        return asking;
    }

    private void expect(int answers) {
        unanswered.set(answers);
        messages.set(0);
    }

    private ReadStream stream() {
        return Objects.requireNonNull(stream);
    }
}
