package io.cubeforest.service.catalog;

import io.cubeforest.service.types.SqlType;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of {@code information_schema}. */
final class InformationSchemaRows {
    private InformationSchemaRows() {}

    static Stream<Row> of(String table, CatalogSession session) {
        return switch (table) {
            case "schemata" ->
                Stream.of(Schema.values())
                        .map(schema -> new Row()
                                .with("catalog_name", session.database())
                                .with("schema_name", schema.toString())
                                .with("schema_owner", session.user()));
            case "tables" ->
                Relation.all(session)
                        .map(relation -> about(relation, session)
                                .with("table_type", relation.isView() ? "VIEW" : "BASE TABLE")
                                .with("is_insertable_into", "NO")
                                .with("is_typed", "NO"));
            case "views" -> Relation.all(session).filter(Relation::isView).map(view -> about(view, session));
            case "table_privileges", "role_table_grants" ->
                Relation.all(session).map(relation -> grant(relation, session).with("with_hierarchy", "YES"));
            case "column_privileges" ->
                Relation.all(session)
                        .flatMap(relation -> relation.columns().stream()
                                .map(column -> grant(relation, session).with("column_name", column.name())));
            case "columns" ->
                Relation.all(session)
                        .flatMap(relation -> IntStream.range(
                                        0, relation.columns().size())
                                .mapToObj(index -> column(relation, index, session)));
            case "character_sets" ->
                Stream.of(new Row()
                        .with("character_set_name", "UTF8")
                        .with("character_repertoire", "UCS")
                        .with("form_of_use", "UTF8")
                        .with("default_collate_catalog", session.database()));
            default -> Stream.of();
        };
    }

    private static Row about(Relation relation, CatalogSession session) {
        return new Row()
                .with("table_catalog", session.database())
                .with("table_schema", relation.schema().toString())
                .with("table_name", relation.name());
    }

    private static Row grant(Relation relation, CatalogSession session) {
        return about(relation, session)
                .with("grantor", session.user())
                .with("grantee", session.user())
                .with("privilege_type", "SELECT")
                .with("is_grantable", "NO");
    }

    private static Row column(Relation relation, int index, CatalogSession session) {
        Relation.Column column = relation.columns().get(index);
        SqlType type = column.type();
        Row row = about(relation, session)
                .with("column_name", column.name())
                .with("ordinal_position", index + 1)
                .with("is_nullable", column.notNull() ? "NO" : "YES")
                .with("data_type", type.isArray() ? "ARRAY" : type.sqlName())
                .with("udt_catalog", session.database())
                .with("udt_schema", Schema.PG_CATALOG.toString())
                .with("udt_name", type.typeName())
                .with("dtd_identifier", Integer.toString(index + 1))
                .with("is_self_referencing", "NO")
                .with("is_identity", "NO")
                .with("identity_cycle", "NO")
                .with("is_generated", "NEVER")
                .with("is_updatable", "NO");
        return switch (type) {
            case INT2, INT4, INT8 -> number(row, type.length() * Byte.SIZE, 2, 0);
            case NUMERIC -> number(row, TypeFacts.precision(column.modifier()), 10, TypeFacts.scale(column.modifier()));
            case TEXT, VARCHAR -> row.with("character_octet_length", 1 << 30);
            case DATE -> row.with("datetime_precision", 0);
            case TIMESTAMPTZ -> row.with("datetime_precision", 6);
            default -> row;
        };
    }

    private static Row number(Row row, int precision, int radix, int scale) {
        return row.with("numeric_precision", precision)
                .with("numeric_precision_radix", radix)
                .with("numeric_scale", scale);
    }
}
