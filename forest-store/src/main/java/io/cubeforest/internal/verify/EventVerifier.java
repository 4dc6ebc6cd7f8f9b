package io.cubeforest.internal.verify;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.descent.RollupReader;
import io.cubeforest.internal.descent.RollupReader.Source;
import io.cubeforest.internal.disk.StorageErrors;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks that the events add up to each leaf of the template. The nodes above are sums of those. */
public final class EventVerifier {
    private EventVerifier() {}

    public static void verify(Forest forest) {
        List<String> measures =
                forest.cube().measures().stream().map(Measure::name).toList();
        for (Node leaf : forest.template().leaves()) {
            Rollup rollup =
                    new Rollup(Filter.ALL, leaf.path().stream().map(Level::name).toList(), measures);
            if (digest(forest, rollup, Source.FOREST) != digest(forest, rollup, Source.EVENTS)) {
                throw StorageErrors.damaged("the store", "its events do not add up to the entries of " + leaf);
            }
        }
    }

    /** Sums the groups' hashes, so that neither their order nor their number matters to memory. */
    private static long digest(Forest forest, Rollup rollup, Source source) {
        long[] sum = {0};
        new RollupReader(forest, rollup, Budget.DEFAULT, source).read(groups -> {
            HashStream64 hash = Hashing.xxh3_64().hashStream();
            for (int group = 0; group < groups.size(); group++) {
                hash.reset().putLong(groups.count(group));
                for (int level = 0; level < rollup.groupBy().size(); level++) {
                    put(hash, groups.value(group, level));
                }
                for (Measure measure : forest.cube().measures()) {
                    hash.putLong(groups.count(group, measure.index()));
                    put(hash, groups.sum(group, measure.index()));
                    put(hash, measure.keepsMin() ? groups.min(group, measure.index()) : null);
                    put(hash, measure.keepsMax() ? groups.max(group, measure.index()) : null);
                }
                sum[0] += hash.getAsLong();
            }
        });
        return sum[0];
    }

    private static void put(HashStream64 hash, @Nullable Object value) {
        hash.putBoolean(value == null).putString(String.valueOf(value));
    }
}
