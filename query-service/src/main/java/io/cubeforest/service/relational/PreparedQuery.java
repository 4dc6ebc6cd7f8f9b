package io.cubeforest.service.relational;

import io.cubeforest.cube.Cube;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.relational.compile.CompiledPlan;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.read.ReadLog;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Statement;
import java.time.ZoneId;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A planned statement, which may be run any number of times, on any thread. */
public final class PreparedQuery {
    private final ParsedStatement parsed;
    private final List<Field> columns;
    private final BiFunction<Cube, ZoneId, Plan> planner;
    private volatile Plan plan;

    PreparedQuery(ParsedStatement parsed, Plan plan, BiFunction<Cube, ZoneId, Plan> planner) {
        this.parsed = parsed;
        this.plan = plan;
        this.planner = planner;
        this.columns = parsed.statement() instanceof Statement.Explain explain
                ? ReadLog.columns(explain.analyze())
                : plan.columns();
    }

    public List<Field> columns() {
        return columns;
    }

    public List<SqlType> parameterTypes() {
        return plan.parameters();
    }

    /** Tells whether {@link #run} needs a source. */
    public boolean readsCube() {
        return plan.cube() != null;
    }

    /**
     * Hands over the rows, all from the one source. If the cube has changed, it is planned again.
     *
     * @param parameters a value of each of the {@link #parameterTypes}
     * @param rows may keep a row, but not change it
     */
    public void run(
            @Nullable RollupSource source,
            Budget budget,
            Session session,
            List<@Nullable Object> parameters,
            Consumer<@Nullable Object[]> rows) {
        CompiledPlan compiled = planFor(source, session.zone()).compiled();
        Execution run = compiled.start(source, budget, session, parsed.literals(), parameters);
        if (parsed.statement() instanceof Statement.Explain explain) {
            compiled.explain(run, explain.analyze(), rows);
        } else {
            compiled.run(run, rows);
        }
    }

    private Plan planFor(@Nullable RollupSource source, ZoneId zone) {
        Plan last = plan;
        if (source == null || last.suits(source::cube, zone)) {
            return last;
        }
        Plan next = planner.apply(source.cube(), zone);
        if (!namesAndTypes(next).equals(namesAndTypes(last))
                || !next.parameters().equals(last.parameters())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("cached plan must not change result type");
        }
        plan = next;
        return next;
    }

    /** The names count, since a rebuild can make two columns of {@code SELECT *} change places. */
    private static List<Field> namesAndTypes(Plan plan) {
        return plan.columns().stream()
                .map(field -> new Field(field.name(), field.type()))
                .toList();
    }
}
