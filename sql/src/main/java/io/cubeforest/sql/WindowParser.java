package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Window;
import io.cubeforest.sql.tree.Window.Side;
import java.util.List;
import java.util.Set;

/** Reads the definition of a window. */
record WindowParser(TokenCursor cursor, ExpressionParser expressions, QueryParser queries) {
    private static final Set<String> UNITS = Keywords.of("ROWS RANGE GROUPS");

    Window window() {
        cursor.expect("(");
        Name base = cursor.peek().isName() && !cursor.sees("PARTITION") && !seesUnit() ? cursor.name() : null;
        List<Expr> partitionBy = cursor.accept("PARTITION", "BY") ? expressions.list() : List.of();
        Window window = new Window(base, partitionBy, queries.orderBy(), seesUnit() ? frame() : null);
        if (!cursor.accept("EXCLUDE", "NO", "OTHERS") && cursor.sees("EXCLUDE")) {
            throw cursor.unsupported("EXCLUDE is not supported");
        }
        cursor.expect(")");
        return window;
    }

    private boolean seesUnit() {
        return UNITS.contains(cursor.peek().key());
    }

    private Window.Frame frame() {
        int at = cursor.position();
        Window.Unit unit = Window.Unit.valueOf(cursor.take().key());
        boolean between = cursor.accept("BETWEEN");
        Window.Bound start = bound();
        if (between) {
            cursor.expect("AND");
        }
        Window.Bound end = between ? bound() : new Window.Bound(Side.CURRENT_ROW, null);
        if (start.side() == Side.UNBOUNDED_FOLLOWING
                || end.side() == Side.UNBOUNDED_PRECEDING
                || start.side().compareTo(end.side()) > 0) {
            throw SqlState.WINDOWING_ERROR.error(at, "a frame cannot start after its end");
        }
        return new Window.Frame(unit, start, end);
    }

    private Window.Bound bound() {
        if (cursor.accept("CURRENT", "ROW")) {
            return new Window.Bound(Side.CURRENT_ROW, null);
        }
        Expr offset = cursor.accept("UNBOUNDED") ? null : expressions.value();
        if (cursor.accept("PRECEDING")) {
            return new Window.Bound(offset == null ? Side.UNBOUNDED_PRECEDING : Side.PRECEDING, offset);
        }
        cursor.expect("FOLLOWING");
        return new Window.Bound(offset == null ? Side.UNBOUNDED_FOLLOWING : Side.FOLLOWING, offset);
    }
}
