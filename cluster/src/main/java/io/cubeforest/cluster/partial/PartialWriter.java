package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.rollup.Groups;
import io.cubeforest.schemas.node.v1.Partial;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Packs the share of a shard's groups that was asked for into messages of bounded size. */
public final class PartialWriter implements Consumer<Groups> {
    private static final int MESSAGE_BYTES = 64 * 1024;
    private static final int GROUPS_PER_CHECKPOINT = 4096;

    private final RollupRequest request;
    private final List<Measure> measures;
    private final Runnable checkpoint;
    private final Consumer<Partial> sink;
    private final GroupKeyCodec keys = new GroupKeyCodec();
    private Partial.Builder message = Partial.newBuilder();
    private long keyBytes;

    public PartialWriter(Cube cube, RollupRequest request, Runnable checkpoint, Consumer<Partial> sink) {
        this.request = request;
        this.measures = request.getMeasuresList().stream().map(cube::measure).toList();
        this.checkpoint = checkpoint;
        this.sink = sink;
    }

    @Override
    public void accept(Groups groups) {
        for (int group = 0; group < groups.size(); group++) {
            if ((group + 1) % GROUPS_PER_CHECKPOINT == 0) {
                checkpoint.run();
            }
            ByteString key = keys.encode(
                    groups, group, request.hasScan() ? request.getScan().getKeys() : request.getGroupByCount());
            if (request.getModulus() <= 1 || GroupKeyCodec.hash(key) % request.getModulus() == request.getRemainder()) {
                add(key, groups, group);
            }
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
        for (int index = 0; index < measures.size(); index++) {
            Measure measure = measures.get(index);
            BigInteger sum = unscaled(groups.sum(group, index));
            message.addNumbers(groups.count(group, index))
                    .addNumbers(sum.shiftRight(Long.SIZE).longValueExact())
                    .addNumbers(sum.longValue())
                    .addNumbers(
                            measure.keepsMin()
                                    ? unscaled(groups.min(group, index)).longValueExact()
                                    : 0)
                    .addNumbers(
                            measure.keepsMax()
                                    ? unscaled(groups.max(group, index)).longValueExact()
                                    : 0);
        }
    }

    private static BigInteger unscaled(@Nullable BigDecimal value) {
        return value == null ? BigInteger.ZERO : value.unscaledValue();
    }
}
