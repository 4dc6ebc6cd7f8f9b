package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.CHAR;
import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;
import static io.cubeforest.service.types.SqlType.UNKNOWN;
import static io.cubeforest.service.types.SqlType.VARCHAR;

import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Optional;

/** Which types turn into which without a cast being written. */
public final class Coercion {
    /** Each turns into those after it. */
    private static final List<SqlType> NUMBERS = List.of(INT2, INT4, INT8, NUMERIC, FLOAT4, FLOAT8);

    private static final List<SqlType> MOMENTS = List.of(DATE, TIMESTAMP, TIMESTAMPTZ);

    private Coercion() {}

    public static boolean isImplicit(SqlType from, SqlType to) {
        if (from == to || from == UNKNOWN) {
            return true;
        }
        if (from.isArray() && to.isArray()) {
            return isImplicit(from.element(), to.element());
        }
        if (to == OID || to.isObjectName()) {
            return from.isInteger()
                    || from == OID
                    || (to == OID && from.isObjectName())
                    || (to == SqlType.REGCLASS && (from == TEXT || from == VARCHAR));
        }
        if (to.category() == SqlType.Category.STRING) {
            return (from == NAME || from == CHAR) ? to == TEXT : from.category() == SqlType.Category.STRING;
        }
        return widens(NUMBERS, from, to) || widens(MOMENTS, from, to) || (from == TIME && to == INTERVAL);
    }

    /** Returns the type that values get which must have the same one, as in a CASE or a UNION. */
    public static SqlType common(String construct, List<SqlType> types) {
        SqlType common = candidate(types);
        for (SqlType type : types) {
            if (!fits(type, common)) {
                throw SqlState.DATATYPE_MISMATCH.error(
                        "%s types %s and %s cannot be matched".formatted(construct, common.sqlName(), type.sqlName()));
            }
        }
        return common;
    }

    public static Optional<SqlType> findCommon(List<SqlType> types) {
        SqlType common = candidate(types);
        return types.stream().allMatch(type -> fits(type, common)) ? Optional.of(common) : Optional.empty();
    }

    private static SqlType candidate(List<SqlType> types) {
        SqlType common = UNKNOWN;
        for (SqlType type : types) {
            if (common == UNKNOWN || (!common.isPreferred() && fits(common, type) && !isImplicit(type, common))) {
                common = type;
            }
        }
        return common == UNKNOWN ? TEXT : common;
    }

    private static boolean fits(SqlType from, SqlType to) {
        return from == UNKNOWN || (from.category() == to.category() && isImplicit(from, to));
    }

    private static boolean widens(List<SqlType> order, SqlType from, SqlType to) {
        return order.contains(from) && order.indexOf(from) < order.indexOf(to);
    }
}
