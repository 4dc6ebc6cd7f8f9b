package io.cubeforest.service.relational;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.service.relational.compile.CompiledPlan;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.tree.Expr;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A compiled statement, with all that it depends on beside its shape.
 *
 * @param cube what it takes the cube to be, or null if it does not read it
 * @param pinned the values of the literals that it was planned for, by their positions
 * @param inCubesZone whether it is for sessions in the cube's time zone, or null if that does not matter
 */
record Plan(
        CompiledPlan compiled,
        int terms,
        List<Field> columns,
        List<SqlType> parameters,
        @Nullable Cube cube,
        Map<Integer, @Nullable Object> pinned,
        @Nullable Boolean inCubesZone) {

    /** Each shard and each rebuild has a cube of its own, and those that are written alike are alike. */
    private static final LoadingCache<Cube, String> TEXTS =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build(CubeFile::format);

    boolean suits(List<Expr.Literal> literals) {
        return pinned.entrySet().stream()
                .allMatch(pin -> Objects.equals(
                        pin.getValue(), literals.get(pin.getKey()).value()));
    }

    /** A null zone stands for the cube's own. */
    boolean suits(Supplier<Cube> current, @Nullable ZoneId zone) {
        if (cube == null) {
            return true;
        }
        Cube other = current.get();
        return (cube.equals(other) || TEXTS.get(cube).equals(TEXTS.get(other)))
                && (inCubesZone == null || inCubesZone == isCubesZone(other, zone));
    }

    static boolean isCubesZone(Cube cube, @Nullable ZoneId zone) {
        return zone == null || zone.getRules().equals(cube.timeZone().getRules());
    }
}
