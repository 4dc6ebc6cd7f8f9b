package io.cubeforest.service.catalog;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.NAME;
import static io.cubeforest.service.types.SqlType.NAME_ARRAY;
import static io.cubeforest.service.types.SqlType.OID;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.functions.Arguments;
import io.cubeforest.service.functions.Routines;
import io.cubeforest.sql.SqlState;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that tell of the session, or act on it. */
final class SessionFunctions {
    private SessionFunctions() {}

    static void addTo(Routines routines) {
        addFacts(routines);
        addControls(routines);
    }

    private static void addFacts(Routines routines) {
        for (String name : List.of("current_user", "session_user", "current_role", "user")) {
            routines.addStable(name, NAME, call -> session(call).user());
        }
        routines.addStable("current_database", NAME, call -> session(call).database());
        routines.addStable("current_catalog", NAME, call -> session(call).database());
        routines.addStable("current_schema", NAME, call -> "public");
        routines.addStable(
                "current_schemas",
                NAME_ARRAY,
                call -> call.bool(0) ? List.of("pg_catalog", "public") : List.of("public"),
                BOOL);
        routines.addStable(
                "pg_backend_pid", INT4, call -> (long) session(call).client().processId());
        routines.addStable(
                "pg_postmaster_start_time",
                TIMESTAMPTZ,
                call -> Instant.ofEpochMilli(
                        ManagementFactory.getRuntimeMXBean().getStartTime()));
        routines.addStable("pg_is_in_recovery", BOOL, call -> false);
        routines.addStable("pg_my_temp_schema", OID, call -> 0L);
        routines.addStable("pg_is_other_temp_schema", BOOL, call -> false, OID);
        routines.addStable("getdatabaseencoding", NAME, call -> "UTF8");
        routines.addStable("pg_client_encoding", NAME, call -> "UTF8");
        routines.addStable(
                "version", TEXT, call -> "PostgreSQL " + setting(call, "server_version", false) + " (Cubeforest)");
        routines.addStable("current_setting", TEXT, call -> setting(call, call.text(0), false), TEXT);
        routines.addStable("current_setting", TEXT, call -> setting(call, call.text(0), call.bool(1)), TEXT, BOOL);
    }

    private static void addControls(Routines routines) {
        routines.addStable("pg_cancel_backend", BOOL, call -> session(call).cancel((int) call.integer(0), false), INT4);
        routines.addStable(
                "pg_terminate_backend", BOOL, call -> session(call).cancel((int) call.integer(0), true), INT4);
        // Pools call this to reset a session, which can have no locks here.
        routines.addStable("pg_advisory_unlock_all", TEXT, call -> "");
        routines.addStable("pg_sleep", TEXT, SessionFunctions::sleep, FLOAT8);
        routines.addStable("set_config", TEXT, SessionFunctions::setConfig, TEXT, TEXT, BOOL);
    }

    private static @Nullable String setting(Arguments call, String name, boolean mayBeMissing) {
        String value = session(call).settings().get(name);
        if (value == null && !mayBeMissing) {
            throw SqlState.UNDEFINED_OBJECT.error("unrecognized configuration parameter \"" + name + "\"");
        }
        return value;
    }

    private static @Nullable String setConfig(Arguments call) {
        session(call).set(call.text(0), call.text(1), call.bool(2));
        return setting(call, call.text(0), false);
    }

    private static String sleep(Arguments call) {
        session(call).sleep(Duration.ofNanos((long) (call.floating(0) * 1e9)));
        return "";
    }

    private static CatalogSession session(Arguments call) {
        return (CatalogSession) call.session();
    }
}
