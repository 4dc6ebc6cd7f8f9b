package io.cubeforest.service.catalog;

import static io.cubeforest.service.types.SqlType.ANY;
import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT2_ARRAY;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.JSON;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.REGCLASS;
import static io.cubeforest.service.types.SqlType.REGTYPE;
import static io.cubeforest.service.types.SqlType.TEXT;

import io.cubeforest.service.functions.Arguments;
import io.cubeforest.service.functions.Routines;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.functions.Signature;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that tell of the catalog's objects. */
final class ObjectFunctions {
    private static final List<String> SIZE_UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB");

    private ObjectFunctions() {}

    static void addTo(Routines routines) {
        addNames(routines);
        addSizes(routines);
        addPrivileges(routines);
        addDefinitions(routines);
        addUnreached(routines);
    }

    private static void addNames(Routines routines) {
        routines.addStable(
                "to_regclass",
                REGCLASS,
                call -> ObjectNames.find(REGCLASS, call.text(0), session(call)).orElse(null),
                TEXT);
        routines.addStable(
                "to_regtype",
                REGTYPE,
                call -> ObjectNames.find(REGTYPE, call.text(0), session(call)).orElse(null),
                TEXT);
        routines.addStable(
                "pg_encoding_to_char", NAME, call -> call.integer(0) == PgCatalogRows.UTF8 ? "UTF8" : "", INT4);
        routines.addStable(
                "pg_get_userbyid",
                NAME,
                call -> call.integer(0) == PgCatalogRows.OWNER
                        ? session(call).user()
                        : "unknown (OID=" + call.integer(0) + ")",
                OID);
        routines.addStable(
                "pg_table_is_visible",
                BOOL,
                call -> ObjectNames.relation(call.integer(0), session(call))
                        .map(relation -> relation.schema().isVisible())
                        .orElse(null),
                OID);
        for (String kind : List.of("type", "function", "collation", "statistics_obj")) {
            routines.addStable("pg_" + kind + "_is_visible", BOOL, call -> true, OID);
        }
        routines.addSet("pg_partition_ancestors", REGCLASS, call -> Stream.of(), REGCLASS);
        routines.addStable("pg_relation_is_publishable", BOOL, call -> false, REGCLASS);
        routines.addNullable("format_type", TEXT, ObjectFunctions::formatType, OID, INT4);
        routines.addNullable("pg_typeof", REGTYPE, call -> (long) call.type(0).oid(), ANY);
    }

    private static void addSizes(Routines routines) {
        for (String name : List.of("pg_table_size", "pg_relation_size", "pg_total_relation_size")) {
            routines.addStable(
                    name,
                    INT8,
                    call -> call.integer(0) == Relation.CUBE_OID
                            ? session(call).stored().bytes()
                            : 0L,
                    REGCLASS);
        }
        routines.addStable("pg_indexes_size", INT8, call -> 0L, REGCLASS);
        routines.addStable(
                "pg_database_size", INT8, call -> session(call).stored().bytes(), NAME);
        routines.addStable(
                "pg_database_size", INT8, call -> session(call).stored().bytes(), OID);
        routines.addStable("pg_size_pretty", TEXT, call -> prettySize(call.integer(0)), INT8);
    }

    /** Everybody may read everything, and nobody may change anything. */
    private static void addPrivileges(Routines routines) {
        for (SqlType object : List.of(TEXT, OID)) {
            for (String kind : List.of("table", "any_column", "schema", "database")) {
                addPrivilege(routines, "has_" + kind + "_privilege", object, TEXT);
            }
            addPrivilege(routines, "has_column_privilege", object, TEXT, TEXT);
            addPrivilege(routines, "has_column_privilege", object, INT2, TEXT);
            routines.addStable("pg_has_role", BOOL, call -> true, object, TEXT);
            routines.addStable("pg_has_role", BOOL, call -> true, NAME, object, TEXT);
        }
    }

    /** Adds it with and without a user in front. */
    private static void addPrivilege(Routines routines, String name, SqlType... parameters) {
        Scalar.Body body = call -> Stream.of(call.text(call.count() - 1).split(",", -1))
                .map(privilege -> privilege.strip().toUpperCase(Locale.ROOT))
                .anyMatch(List.of("SELECT", "USAGE", "CONNECT")::contains);
        routines.addStable(name, BOOL, body, parameters);
        routines.addStable(
                name,
                BOOL,
                body,
                Stream.concat(Stream.of(NAME), Stream.of(parameters)).toArray(SqlType[]::new));
    }

    /** These give the text of comments, defaults, indexes and so on, and null where there is none, as is always so. */
    private static void addDefinitions(Routines routines) {
        Scalar.Body none = call -> null;
        Stream.of(
                        "obj_description",
                        "pg_get_constraintdef",
                        "pg_get_indexdef",
                        "pg_get_viewdef",
                        "pg_get_ruledef",
                        "pg_get_triggerdef",
                        "pg_get_partkeydef",
                        "pg_get_statisticsobjdef_columns",
                        "pg_get_functiondef",
                        "pg_get_function_result",
                        "pg_get_function_arguments",
                        "pg_get_function_identity_arguments")
                .forEach(name -> routines.addStable(name, TEXT, none, OID));
        Stream.of("pg_get_constraintdef", "pg_get_viewdef", "pg_get_ruledef", "pg_get_triggerdef")
                .forEach(name -> routines.addStable(name, TEXT, none, OID, BOOL));
        routines.addStable("obj_description", TEXT, none, OID, NAME);
        routines.addStable("shobj_description", TEXT, none, OID, NAME);
        routines.addStable("col_description", TEXT, none, OID, INT4);
        routines.addStable("pg_get_indexdef", TEXT, none, OID, INT4, BOOL);
        routines.addStable("pg_get_expr", TEXT, none, TEXT, OID);
        routines.addStable("pg_get_expr", TEXT, none, TEXT, OID, BOOL);
        routines.addStable("pg_get_serial_sequence", TEXT, none, TEXT, TEXT);
        routines.addStable("pg_tablespace_location", TEXT, call -> "", OID);
    }

    /** Drivers apply these to indexes and sequences, of which there are none, so they need types but never a value. */
    private static void addUnreached(Routines routines) {
        routines.addSet("information_schema._pg_expandarray", JSON, call -> unsupported("_pg_expandarray"), INT2_ARRAY);
        routines.addStable(".x", INT2, call -> unsupported("a record"), JSON);
        routines.addStable(".n", INT4, call -> unsupported("a record"), JSON);
        routines.add(new Scalar(
                Signature.of("json_build_object", JSON, ANY).asVariadic(),
                false,
                true,
                call -> unsupported("json_build_object")));
    }

    private static Stream<?> unsupported(String what) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error(what + " is not supported");
    }

    private static @Nullable String formatType(Arguments call) {
        if (call.nullable(0) == null) {
            return null;
        }
        int modifier = call.nullable(1) == null ? -1 : (int) call.integer(1);
        return SqlType.ofOid(call.integer(0))
                .map(type -> TypeFacts.spell(type, modifier))
                .orElse(call.integer(0) == 0 ? "-" : "???");
    }

    /** Takes the next unit once the number would reach 10,240. */
    private static String prettySize(long bytes) {
        int unit = 0;
        long size = Math.abs(bytes);
        while (size >= 10 << 10 && unit < SIZE_UNITS.size() - 1) {
            unit++;
            size = ((Math.abs(bytes) >>> (10 * unit - 1)) + 1) / 2;
        }
        return (bytes < 0 ? -size : size) + " " + SIZE_UNITS.get(unit);
    }

    private static CatalogSession session(Arguments call) {
        return (CatalogSession) call.session();
    }
}
