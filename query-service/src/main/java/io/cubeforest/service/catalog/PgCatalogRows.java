package io.cubeforest.service.catalog;

import com.google.common.base.Ascii;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.SqlType;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of {@code pg_catalog}. There are no indexes, constraints, views and so on, so most tables are empty. */
final class PgCatalogRows {
    /** The one role, which is the session's user and owns everything. */
    static final long OWNER = 10;

    static final long DATABASE = 5;
    static final int UTF8 = 6;

    private static final int QUERY_CHARS_SHOWN = 1_023;
    private static final int HEAP = 2;
    private static final int DEFAULT_TABLESPACE = 1663;
    private static final DateTimeFormatter ZONE_ABBREVIATION = DateTimeFormatter.ofPattern("zzz", Locale.US);

    private PgCatalogRows() {}

    static Stream<Row> of(String table, CatalogSession session) {
        return switch (table) {
            case "pg_namespace" ->
                Stream.of(Schema.values())
                        .map(schema -> new Row()
                                .with("oid", schema.oid)
                                .with("nspname", schema.toString())
                                .with("nspowner", OWNER));
            case "pg_class" -> Relation.all(session).map(PgCatalogRows::relation);
            case "pg_attribute" ->
                Relation.all(session)
                        .flatMap(relation -> IntStream.range(
                                        0, relation.columns().size())
                                .mapToObj(index -> attribute(relation, index)));
            case "pg_tables" ->
                Relation.all(session).filter(relation -> !relation.isView()).map(relation -> table(relation, session));
            case "pg_views" ->
                Relation.all(session)
                        .filter(Relation::isView)
                        .map(view -> new Row()
                                .with("schemaname", view.schema().toString())
                                .with("viewname", view.name())
                                .with("viewowner", session.user()));
            case "pg_stat_user_tables", "pg_stat_all_tables" ->
                statistics(session)
                        .map(row -> row.with("n_live_tup", session.stored().events()));
            case "pg_statio_user_tables" -> statistics(session);
            case "pg_stat_activity" -> session.activities().stream().map(activity -> activity(activity, session));
            case "pg_type" -> Stream.of(SqlType.values()).map(PgCatalogRows::type);
            case "pg_proc" -> TypeFacts.FUNCTIONS.stream().map(PgCatalogRows::function);
            case "pg_collation" -> Stream.of(collation(100, "default"), collation(950, "C"), collation(951, "POSIX"));
            case "pg_am" ->
                Stream.of(new Row().with("oid", HEAP).with("amname", "heap").with("amtype", "t"));
            case "pg_tablespace" ->
                Stream.of(new Row()
                        .with("oid", DEFAULT_TABLESPACE)
                        .with("spcname", "pg_default")
                        .with("spcowner", OWNER));
            case "pg_database" -> Stream.of(database(session));
            case "pg_roles" -> Stream.of(role(session));
            case "pg_user" -> Stream.of(user(session));
            case "pg_settings" ->
                session.settings().entrySet().stream()
                        .map(setting -> new Row().with("name", setting.getKey()).with("setting", setting.getValue()));
            case "pg_timezone_names" ->
                ZoneId.getAvailableZoneIds().stream()
                        .sorted()
                        .map(name -> zone(session.now().atZone(ZoneId.of(name))));
            default -> Stream.of();
        };
    }

    private static Row relation(Relation relation) {
        return new Row()
                .with("oid", relation.oid())
                .with("relname", relation.name())
                .with("relnamespace", relation.schema().oid)
                .with("relowner", OWNER)
                .with("relam", relation.isView() ? 0 : HEAP)
                .with("reltuples", -1f)
                .with("relpersistence", "p")
                .with("relkind", relation.isView() ? "v" : "r")
                .with("relnatts", relation.columns().size())
                .with("relispopulated", true)
                .with("relreplident", relation.schema() == Schema.PUBLIC ? "d" : "n");
    }

    private static Row attribute(Relation relation, int index) {
        Relation.Column column = relation.columns().get(index);
        SqlType type = column.type();
        return new Row()
                .with("attrelid", relation.oid())
                .with("attname", column.name())
                .with("atttypid", type.oid())
                .with("attstattarget", -1)
                .with("attlen", type.length())
                .with("attnum", index + 1)
                .with("attndims", type.isArray() ? 1 : 0)
                .with("attcacheoff", -1)
                .with("atttypmod", column.modifier())
                .with("attbyval", TypeFacts.isByValue(type))
                .with("attalign", TypeFacts.alignment(type))
                .with("attstorage", TypeFacts.storage(type))
                .with("attnotnull", column.notNull())
                .with("attislocal", true)
                .with("attcollation", TypeFacts.collation(type));
    }

    private static Row table(Relation relation, CatalogSession session) {
        return new Row()
                .with("schemaname", relation.schema().toString())
                .with("tablename", relation.name())
                .with("tableowner", session.user())
                .with("hasindexes", false)
                .with("hasrules", false)
                .with("hastriggers", false)
                .with("rowsecurity", false);
    }

    private static Stream<Row> statistics(CatalogSession session) {
        return session.cube().stream()
                .map(cube -> new Row()
                        .with("relid", Relation.CUBE_OID)
                        .with("schemaname", Schema.PUBLIC.toString())
                        .with("relname", cube.name()));
    }

    private static Row activity(Activity activity, CatalogSession viewer) {
        Activity.Client client = activity.client();
        String query = Ascii.truncate(activity.query(), QUERY_CHARS_SHOWN, "");
        return new Row()
                .with("datid", DATABASE)
                .with("datname", client.database())
                .with("pid", client.processId())
                .with("usesysid", OWNER)
                .with("usename", client.user())
                .with("application_name", activity.application())
                .with("client_addr", client.address())
                .with("client_port", client.port())
                .with("backend_start", client.connectedAt())
                .with("query_start", activity.queryStart())
                .with("state", activity.state())
                .with("query", client.user().equals(viewer.user()) ? query : "<insufficient privilege>")
                .with("backend_type", "client backend");
    }

    private static Row type(SqlType type) {
        boolean pseudo = type.category() == SqlType.Category.PSEUDO || type == SqlType.UNKNOWN;
        return new Row()
                .with("oid", type.oid())
                .with("typname", type.typeName())
                .with("typnamespace", Schema.PG_CATALOG.oid)
                .with("typowner", OWNER)
                .with("typlen", type.length())
                .with("typbyval", TypeFacts.isByValue(type))
                .with("typtype", pseudo ? "p" : "b")
                .with("typcategory", String.valueOf(type.category().letter()))
                .with("typispreferred", type.isPreferred())
                .with("typisdefined", true)
                .with("typdelim", ",")
                .with("typelem", type.isArray() ? type.element().oid() : 0)
                .with("typarray", TypeFacts.arrayOid(type))
                .with("typinput", TypeFacts.functionOid(TypeFacts.function(type, "in")))
                .with("typoutput", TypeFacts.functionOid(TypeFacts.function(type, "out")))
                .with("typreceive", TypeFacts.functionOid(TypeFacts.function(type, "recv")))
                .with("typsend", TypeFacts.functionOid(TypeFacts.function(type, "send")))
                .with("typalign", TypeFacts.alignment(type))
                .with("typstorage", TypeFacts.storage(type))
                .with("typtypmod", -1)
                .with("typcollation", TypeFacts.collation(type));
    }

    private static Row function(String name) {
        return new Row()
                .with("oid", TypeFacts.functionOid(name))
                .with("proname", name)
                .with("pronamespace", Schema.PG_CATALOG.oid)
                .with("proowner", OWNER)
                .with("prokind", "f");
    }

    private static Row collation(int oid, String name) {
        return new Row()
                .with("oid", oid)
                .with("collname", name)
                .with("collnamespace", Schema.PG_CATALOG.oid)
                .with("collowner", OWNER)
                .with("collisdeterministic", true)
                .with("collencoding", -1);
    }

    private static Row database(CatalogSession session) {
        return new Row()
                .with("oid", DATABASE)
                .with("datname", session.database())
                .with("datdba", OWNER)
                .with("encoding", UTF8)
                .with("datlocprovider", "c")
                .with("datallowconn", true)
                .with("datconnlimit", -1)
                .with("dattablespace", DEFAULT_TABLESPACE)
                .with("datcollate", session.settings().get("lc_collate"))
                .with("datctype", session.settings().get("lc_ctype"));
    }

    private static Row role(CatalogSession session) {
        Row role = new Row()
                .with("oid", OWNER)
                .with("rolname", session.user())
                .with("rolinherit", true)
                .with("rolcanlogin", true)
                .with("rolconnlimit", -1);
        Stream.of("rolsuper", "rolcreaterole", "rolcreatedb", "rolreplication", "rolbypassrls")
                .forEach(right -> role.with(right, false));
        return role;
    }

    private static Row user(CatalogSession session) {
        Row user = new Row().with("usesysid", OWNER).with("usename", session.user());
        Stream.of("usecreatedb", "usesuper", "userepl", "usebypassrls").forEach(right -> user.with(right, false));
        return user;
    }

    private static Row zone(ZonedDateTime now) {
        return new Row()
                .with("name", now.getZone().getId())
                .with("abbrev", ZONE_ABBREVIATION.format(now))
                .with("utc_offset", new Interval(0, 0, now.getOffset().getTotalSeconds() * Interval.SECOND))
                .with("is_dst", now.getZone().getRules().isDaylightSavings(now.toInstant()));
    }
}
