package io.cubeforest.cluster.node;

import com.google.protobuf.ByteString;
import io.cubeforest.cluster.node.ResponseBatch.Reply;
import io.cubeforest.cluster.partial.BoundsWriter;
import io.cubeforest.cluster.partial.BucketBounds;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;

/**
 * Adds up the bounds of the replicas that were asked together, and has them send the groups of the best buckets, which
 * the router is likely to want next. That runs on the thread of the replica that finishes last.
 */
final class BoundsCombiner {
    private record Bounded(ShardRead read, Reply reply, ReadResponse.Bounds bounds) {}

    private final RollupRequest request;
    private final List<Bounded> bounded = new ArrayList<>();
    private final BucketBounds sum = new BucketBounds();
    private int unfinished;

    BoundsCombiner(RollupRequest request, int replicas) {
        this.request = request;
        this.unfinished = replicas;
    }

    /** Returns the reply to give a replica in place of its own. */
    Reply intercept(ShardRead read, Reply reply) {
        return reply.endingIn(last -> {
            if (!last.hasBounds()) {
                reply.end(last);
            }
            if (add(read, reply, last) && !bounded.isEmpty()) {
                finish();
            }
        });
    }

    /** Tells whether all have now finished. */
    private synchronized boolean add(ShardRead read, Reply reply, ReadResponse last) {
        if (last.hasBounds()) {
            bounded.add(new Bounded(read, reply, last.getBounds()));
        }
        return --unfinished == 0;
    }

    private void finish() {
        // Shards of like size may fall on either side of a power of two, and a repeated bound would lead twice.
        IntSummaryStatistics bytes = bounded.stream()
                .mapToInt(each -> each.bounds().getBuckets().size())
                .summaryStatistics();
        for (Bounded each : bounded) {
            boolean wider = bytes.getMax() == 2 * bytes.getMin()
                    && each.bounds().getBuckets().size() == bytes.getMax();
            sum.add(wider ? BoundsWriter.halved(each.bounds()) : each.bounds());
        }
        ByteString leading = leadingBuckets();
        RollupRequest fetch =
                request.toBuilder().clearRanking().setBuckets(leading).build();
        ByteString all = bounded.size() == 1 ? bounded.get(0).bounds().getBuckets() : sum.encoded();
        for (Bounded each : bounded) {
            ReadResponse.Bounds.Builder bounds = each.bounds().toBuilder().setBuckets(all);
            all = ByteString.EMPTY;
            if (!leading.isEmpty() && !bounds.getWhole() && each.read().sendKept(fetch, each.reply())) {
                bounds.setSentBuckets(leading);
            }
            each.reply().end(ReadResponse.newBuilder().setBounds(bounds).build());
        }
    }

    /** Returns none if ties make them many more than were asked for. */
    private ByteString leadingBuckets() {
        int wanted = request.getRanking().getLeadingBuckets();
        if (wanted <= 0 || !sum.areGroupsHeldBack()) {
            return ByteString.EMPTY;
        }
        ByteString leading = sum.take(sum.leastOfTop(wanted));
        return sum.taken() <= 4L * wanted ? leading : ByteString.EMPTY;
    }
}
