package io.cubeforest.service.engine;

import io.cubeforest.service.plan.Statement;
import io.cubeforest.service.plan.StatementParser;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement, and the offsets that the snapshot which answers it must have reached. */
public sealed interface Request {
    Statement parse(StatementParser parser);

    List<Offset> minOffsets();

    /** SQL text, with a value for each {@code ?}. */
    record Sql(String sql, List<@Nullable Object> parameters, List<Offset> minOffsets) implements Request {
        @Override
        public Statement parse(StatementParser parser) {
            return parser.parse(sql).bind(parameters);
        }
    }

    /** A statement that needs no parsing. */
    record Parsed(Statement statement, List<Offset> minOffsets) implements Request {
        @Override
        public Statement parse(StatementParser parser) {
            return statement;
        }
    }
}
