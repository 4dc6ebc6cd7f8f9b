package io.cubeforest.internal.batch;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.values.TimeMembers;
import io.cubeforest.internal.values.ValueColumn;
import java.util.List;

/** Makes a key of all that the store keeps of an event, for a cube that has no other. One thread uses it. */
public final class RowHasher {
    private final Cube cube;
    private final CellLayout layout;
    private final List<TimeMembers> times;
    private final List<Dimension> timeDimensions;
    private final HashStream128 stream = Hashing.xxh3_128().hashStream();

    public RowHasher(Cube cube) {
        this.cube = cube;
        this.layout = new CellLayout(cube);
        this.timeDimensions =
                cube.dimensions().stream().filter(Dimension::isTime).toList();
        this.times = timeDimensions.stream()
                .map(time -> new TimeMembers(time.finest()))
                .toList();
    }

    public KeyHash hash(BatchColumns rows, int row) {
        stream.reset();
        for (int i = 0; i < times.size(); i++) {
            stream.putInt(times.get(i).key(rows.hours(timeDimensions.get(i).index())[row]));
        }
        for (Level level : cube.levels()) {
            if (level.unit() == null) {
                put(rows.values(level), row);
            }
        }
        for (Attribute attribute : cube.attributes()) {
            put(rows.values(attribute), row);
        }
        for (Measure measure : cube.measures()) {
            stream.putLong(rows.cells().count(row, measure))
                    .putLong(rows.cells().column(layout.sum(measure))[row]);
        }
        return KeyHash.of(stream.get());
    }

    private void put(ValueColumn values, int row) {
        int length = values.end(row) - values.start(row);
        stream.putInt(length).putBytes(values.bytes(), values.start(row), length);
    }
}
