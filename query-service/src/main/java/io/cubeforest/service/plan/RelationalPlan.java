package io.cubeforest.service.plan;

import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.relational.Planner;
import io.cubeforest.service.relational.PreparedQuery;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextInput;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.SqlException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers through the relational planner, in the cube's time zone. Nothing loads that planner until this is read. */
record RelationalPlan(ParsedStatement parsed, List<@Nullable Object> parameters) implements Plan {
    private static final class Shared {
        static final Planner PLANNER = new Planner(Dialect.NATIVE, () -> Functions.STANDARD);
    }

    @Override
    public void read(RollupSource source, Budget budget, RowSink sink) {
        // Planning is no work for a network thread, whose budget ends at the first checkpoint.
        budget.checkpoint().run();
        try {
            PreparedQuery query = Shared.PLANNER.prepare(
                    parsed, parameters.stream().map(RelationalPlan::type).toList(), source::cube);
            Session session = Session.of(source.cube().timeZone(), Instant.now());
            List<@Nullable Object> values = new ArrayList<>();
            for (Object given : parameters) {
                SqlType type = query.parameterTypes().get(values.size());
                values.add(given == null ? null : TextInput.parse(type, given.toString(), session));
            }
            NativeRows rows = new NativeRows(query.columns(), session, sink);
            query.run(source, budget, session, values, rows::add);
            rows.flush();
        } catch (SqlException e) {
            throw StatementParser.translate(e, parsed.text());
        }
    }

    /** A parameter has the type of the same literal, so text takes that of its use. */
    private static SqlType type(@Nullable Object value) {
        return value instanceof LocalDate
                ? SqlType.DATE
                : value instanceof Integer ? SqlType.INT4 : SqlType.ofLiteral(value);
    }
}
