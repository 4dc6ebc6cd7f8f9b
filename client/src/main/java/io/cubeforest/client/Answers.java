package io.cubeforest.client;

import io.cubeforest.schemas.v1.QueryResponse;
import io.grpc.Context;
import java.util.Iterator;
import java.util.function.Supplier;

/**
 * What a streaming call sends, read by one thread that blocks for each. The server sends no faster than that thread
 * reads. Closing, from any thread, cancels the call, and a read then fails with the status {@code CANCELLED}.
 */
public final class Answers implements Iterator<Answer>, AutoCloseable {
    private final Context.CancellableContext context = Context.current().withCancellation();
    private final Iterator<QueryResponse> messages;
    private QueryResponse head = QueryResponse.getDefaultInstance();

    Answers(Supplier<Iterator<QueryResponse>> call) {
        Context previous = context.attach();
        try {
            this.messages = call.get();
        } finally {
            context.detach(previous);
        }
    }

    @Override
    public boolean hasNext() {
        return messages.hasNext();
    }

    @Override
    public Answer next() {
        QueryResponse message = messages.next();
        if (message.hasSnapshot()) {
            head = message;
        }
        return new Answer(head, Values.rows(message));
    }

    @Override
    public void close() {
        context.cancel(null);
    }
}
