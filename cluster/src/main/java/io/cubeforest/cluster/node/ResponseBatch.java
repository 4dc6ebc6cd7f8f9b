package io.cubeforest.cluster.node;

import io.cubeforest.schemas.node.v1.ReadResponse;
import java.util.function.Consumer;

/**
 * The responses of all replicas to one request, from any threads. They go out together, or once they fill a message,
 * since each message wakes a thread on both nodes.
 */
final class ResponseBatch {
    private static final int MESSAGE_BYTES = 128 * 1024;

    private final FlowControlledStream<ReadResponse> out;
    private final boolean batched;
    private final ReadResponse.Batch.Builder held = ReadResponse.Batch.newBuilder();
    private int heldBytes;
    private int unfinished;

    /**
     * Expects so many replies.
     *
     * @param batched false for a router of an earlier release, which takes one response in a message
     */
    ResponseBatch(FlowControlledStream<ReadResponse> out, boolean batched, int replies) {
        this.out = out;
        this.batched = batched;
        this.unfinished = replies;
    }

    Reply replyOf(int copy) {
        return new Reply(copy, last -> add(copy, last, true));
    }

    private synchronized void add(int copy, ReadResponse response, boolean last) {
        if (!batched) {
            out.sendAtOnce(response);
            return;
        }
        held.addCopies(copy).addResponses(response);
        heldBytes += response.getSerializedSize();
        unfinished -= last ? 1 : 0;
        if (unfinished == 0 || heldBytes >= MESSAGE_BYTES) {
            out.sendAtOnce(ReadResponse.newBuilder().setBatch(held).build());
            held.clear();
            heldBytes = 0;
        }
    }

    /** One replica's responses: any number of parts, and then the last. */
    final class Reply {
        private final int copy;
        private final Consumer<ReadResponse> ending;

        private Reply(int copy, Consumer<ReadResponse> ending) {
            this.copy = copy;
            this.ending = ending;
        }

        /** Returns a reply with the same way for its parts, whose last response goes elsewhere. */
        Reply endingIn(Consumer<ReadResponse> other) {
            return new Reply(copy, other);
        }

        /** Waits for room first, so it is not for a network thread. */
        void send(ReadResponse part) {
            out.awaitRoom();
            sendAtOnce(part);
        }

        void sendAtOnce(ReadResponse part) {
            add(copy, part, false);
        }

        void end(ReadResponse last) {
            ending.accept(last);
        }

        void requireLive() {
            out.requireLive();
        }
    }
}
