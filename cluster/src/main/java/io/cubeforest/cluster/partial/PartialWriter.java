package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.rollup.Groups;
import io.cubeforest.schemas.node.v1.Partial;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Packs the share of a shard's groups that was asked for into messages of bounded size. */
public final class PartialWriter implements Consumer<Groups> {
    private static final int MESSAGE_BYTES = 64 * 1024;
    private static final int GROUPS_PER_CHECKPOINT = 4096;

    /** For groups whose values are not decoded. */
    static final int SKIMMED_PER_CHECKPOINT = 4 * GROUPS_PER_CHECKPOINT;

    private final RollupRequest request;
    private final boolean[] minima;
    private final boolean[] maxima;
    private final byte[] buckets;
    private final Runnable checkpoint;
    private final Consumer<Partial> sink;
    private final GroupKeyCodec keys = new GroupKeyCodec();
    private Partial.Builder message = Partial.newBuilder();
    private long keyBytes;
    private long decoded;

    public PartialWriter(Cube cube, RollupRequest request, Runnable checkpoint, Consumer<Partial> sink) {
        this.request = request;
        this.minima = new boolean[request.getMeasuresCount()];
        this.maxima = new boolean[minima.length];
        // An extreme that a removed event may have set takes a scan to find, so none is read in vain.
        boolean all = !request.hasExtremes();
        for (int index = 0; index < minima.length; index++) {
            Measure measure = cube.measure(request.getMeasures(index));
            minima[index] = measure.keepsMin()
                    && (all || request.getExtremes().getMinimaList().contains(measure.name()));
            maxima[index] = measure.keepsMax()
                    && (all || request.getExtremes().getMaximaList().contains(measure.name()));
        }
        this.buckets = request.getBuckets().toByteArray();
        this.checkpoint = checkpoint;
        this.sink = sink;
    }

    @Override
    public void accept(Groups groups) {
        if (buckets.length > 0) {
            write(groups, BoundsWriter.hashes(groups, request.getGroupByCount(), checkpoint));
            return;
        }
        for (int group = 0, size = groups.size(); group < size; group++) {
            offer(groups, group);
        }
    }

    /** Does the same for groups whose hashes are known. */
    public void write(Groups groups, int[] hashes) {
        for (int from = 0; from < hashes.length; from += SKIMMED_PER_CHECKPOINT) {
            if (from > 0) {
                checkpoint.run();
            }
            int to = Math.min(hashes.length, from + SKIMMED_PER_CHECKPOINT);
            for (int group = nextWanted(hashes, from, to); group < to; group = nextWanted(hashes, group + 1, to)) {
                offer(groups, group);
            }
        }
    }

    private int nextWanted(int[] hashes, int from, int to) {
        int group = from;
        while (buckets.length > 0 && group < to && !BucketBounds.holds(buckets, hashes[group])) {
            group++;
        }
        return group;
    }

    private void offer(Groups groups, int group) {
        if (++decoded % GROUPS_PER_CHECKPOINT == 0) {
            checkpoint.run();
        }
        int levels = request.hasScan() ? request.getScan().getKeys() : request.getGroupByCount();
        ByteString key = keys.encode(groups, group, levels);
        if (request.getModulus() <= 1 || GroupKeyCodec.hash(key) % request.getModulus() == request.getRemainder()) {
            add(key, groups, group);
        }
    }

    /** Sends what is left. */
    public void flush() {
        if (message.getKeysCount() > 0) {
            sink.accept(message.build());
            message = Partial.newBuilder();
            keyBytes = 0;
        }
    }

    private void add(ByteString key, Groups groups, int group) {
        message.addKeys(key);
        keyBytes += key.size();
        if (request.hasScan()) {
            ByteString totals =
                    ScanGroups.encode(keys, groups, group, request.getScan().getExtremesList());
            message.addTotals(totals);
            keyBytes += totals.size();
        } else {
            addNumbers(groups, group);
        }
        if (keyBytes + (long) message.getNumbersCount() * Long.BYTES >= MESSAGE_BYTES) {
            flush();
        }
    }

    private void addNumbers(Groups groups, int group) {
        message.addNumbers(groups.count(group));
        for (int index = 0; index < minima.length; index++) {
            BigInteger sum = unscaled(groups.sum(group, index));
            message.addNumbers(groups.count(group, index))
                    .addNumbers(sum.shiftRight(Long.SIZE).longValueExact())
                    .addNumbers(sum.longValue())
                    .addNumbers(
                            minima[index] ? unscaled(groups.min(group, index)).longValueExact() : 0)
                    .addNumbers(
                            maxima[index] ? unscaled(groups.max(group, index)).longValueExact() : 0);
        }
    }

    private static BigInteger unscaled(@Nullable BigDecimal value) {
        return value == null ? BigInteger.ZERO : value.unscaledValue();
    }
}
